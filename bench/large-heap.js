// Fills the heap with 500 MB of live objects, as the cache of a busy service would.
const BYTES = 500e6;
const PAGE = 10_000;

const pages = (globalThis.largeHeap = []);
for (let id = 0; process.memoryUsage().heapUsed < BYTES;) {
  pages.push(
    Array.from({ length: PAGE }, () => ({ id: id++, name: `user ${id}`, scores: [id, id + 1] })),
  );
}
