// Nothing that JavaScript does during a job can crash the process, hang it or change the result.
// Each case runs in a process of its own. A hang would end in the test's timeout.
import { expect, test } from 'vitest';

import { inChild, runNode } from '../support/child.js';

test('an input may be transferred, shrunk, disposed, written to or exposed during a job', () => {
  const outcomes = inChild(
    async (nd) => {
      const churn = () => [1, 2, 3].forEach(() => nd.scope(() => void nd.full([n, n], 9)));
      const n = 400;
      const values = () =>
        nd
          .arange(n * n)
          .mod(7)
          .reshape([n, n]);
      const expected = values().matmul(values());
      const resizable = () => {
        const buffer = new ArrayBuffer(8 * n * n, { maxByteLength: 8 * n * n });
        return nd.fromBuffer(buffer, { shape: [n, n] }).assign(values());
      };
      const transfer = (a) => structuredClone(a.data.buffer, { transfer: [a.data.buffer] });
      const hazards = [
        transfer,
        (a) => (a.data.buffer.resizable ? a.data.buffer.resize(0) : a.data.fill(1)),
        (a) => a.dispose(),
        (a) => a.fill(1),
        (a) => a.T.set(0, 1, 5),
        (a) => nd.neg(a, { out: a }),
        (a) =>
          a.toMessage().transfer.map((buffer) => structuredClone(buffer, { transfer: [buffer] })),
      ];
      const outcomes = [];
      for (const make of [
        values,
        resizable,
        () => nd.adopt(values().toTypedArray(), { shape: [n, n] }),
      ]) {
        for (const hazard of hazards) {
          const a = make();
          const pending = [1, 2, 3].map(() => nd.async.matmul(a, a));
          hazard(a);
          churn();
          globalThis.gc();
          for (const result of await Promise.all(pending))
            outcomes.push(nd.arrayEqual(result, expected));
        }
      }
      const [large, small] = [values(), nd.ones(n)];
      const pending = nd.async.matmul(large, small);
      large.fill(2);
      small.fill(3);
      return [
        ...outcomes,
        nd.arrayEqual(await pending, values().sum(1)),
        large.matmul(small).get(0) === 6 * n,
      ];
    },
    { flags: ['--expose-gc'] },
  );
  expect(outcomes).toEqual(Array(65).fill(true));
});

test('private and adopted inputs are not copied', () => {
  const growth = inChild(async (nd) => {
    const corpus = nd.adopt(new Float32Array(2 ** 24).fill(1), { shape: [-1, 64] });
    const before = process.memoryUsage().arrayBuffers;
    const pending = Array.from({ length: 20 }, () => nd.async.nearest(corpus, corpus.slice(0)));
    const during = process.memoryUsage().arrayBuffers;
    await Promise.all(pending);
    return during - before;
  });
  expect(growth).toBeLessThan(2 ** 20);
});

// Run to its end, the first of these would take hours, and the others many seconds.
const ENDLESS = `{
  nearest: (signal) => nd.async.nearest(nd.broadcastTo(nd.ones(512), [2 ** 22, 512]), nd.broadcastTo(nd.ones(512), [2 ** 20, 512]), { signal }),
  fused: (signal) => nd.fuse((a, b) => a.add(b).sin().sum()).async(nd.broadcastTo(1, [2 ** 16, 1]), nd.broadcastTo(1, [2 ** 16]), { signal }),
  matrixPower: (signal) => nd.async.linalg.matrixPower(nd.eye(1500), 2 ** 60, { signal }),
  eig: (signal) => nd.async.linalg.eig(nd.random.randn([2000, 2000]), { signal }),
}`;

test.each([1, 2])('an abort stops a running kernel, with %i threads', (threads) => {
  const outcomes = inChild(
    `async (nd) => {
    const outcomes = [];
    for (const start of Object.values(${ENDLESS})) outcomes.push(await start(AbortSignal.timeout(50)).catch((error) => error.name));
    return [...outcomes, (await nd.async.sort(nd.arange(1e5).flip())).get(5)];
  }`,
    { env: { NDLANE_THREADS: threads } },
  );
  expect(outcomes).toEqual([...Array(4).fill('TimeoutError'), 5]);
});

test('process.exit during a job ends the process', () => {
  expect(
    inChild(`async (nd) => {
    (${ENDLESS}).nearest();
    await new Promise((resolve) => setTimeout(resolve, 50));
    console.log(1);
    process.exit(0);
  }`),
  ).toBe(1);
});

test('a synchronous call and a file read go on beside async ones', () => {
  const outcomes = inChild(`async (nd) => {
    const controller = new AbortController();
    const pending = [1, 2, 3, 4, 5].map(() => (${ENDLESS}).nearest(controller.signal).catch((error) => error.name));
    const { readFile } = await import('node:fs/promises');
    const name = JSON.parse(await readFile('package.json')).name;
    const total = nd.ones([500, 500]).matmul(nd.ones([500, 500])).sum().item();
    controller.abort();
    return [name, total, ...new Set(await Promise.all(pending))];
  }`);
  expect(outcomes).toEqual(['ndlane', 500 ** 3, 'AbortError']);
});

test('1,000 queued jobs all come out right', () => {
  const wrong = inChild(async (nd) => {
    const base = nd.ones([64, 64]);
    const results = await Promise.all(
      Array.from(
        { length: 1000 },
        (_, k) => nd.scope(() => [nd.async.matmul(base.mul(k), base)])[0],
      ),
    );
    return results.filter((result, k) => result.ne(64 * k).any()).length;
  });
  expect(wrong).toBe(0);
});

test('workers may load the addon in turn, run side by side, and be terminated in a job', () => {
  // The main thread never loads it, so that the first worker is the only one that has.
  const script = `
    const { Worker } = require('node:worker_threads');
    const { once } = require('node:events');
    const work = async (endless) => {
      const { parentPort } = require('node:worker_threads');
      const nd = await import('ndlane');
      // The recycler's first request comes here, as V8 prints an error if that is cut off.
      for (let k = 0; k < 4; k++) nd.ones(1e6);
      const a = nd.ones([300, 300]);
      const round = () => Promise.all([nd.async.matmul(a, a), nd.async.fft.ifft2(a), nd.async.linalg.svd(a), a.matmul(a)]);
      const [first, , , second] = await round();
      parentPort.postMessage(first.add(second).mean().item());
      while (endless) await Promise.all([round(), round()]);
    };
    const run = async (endless, delay) => {
      const worker = new Worker('(' + work + ')(' + endless + ')', { eval: true });
      const ended = once(worker, 'exit');
      const [answer] = await once(worker, 'message');
      if (endless) setTimeout(() => worker.terminate(), delay);
      await ended;
      return answer;
    };
    (async () => {
      const answers = [await run(false), await run(true, 5), await run(false)];
      answers.push(...(await Promise.all([0, 1, 3, 7, 12, 20, 31, 50].map((delay) => run(true, delay)))));
      const last = new Worker('(' + work + ')(true)', { eval: true });
      answers.push(...(await once(last, 'message')));
      console.log(answers.join());
      process.exit(0);
    })();`;
  const { status, stdout, stderr } = runNode(['-e', script]);
  expect([status, stderr, stdout.trim()]).toEqual([0, '', Array(12).fill(600).join()]);
});

test('set reaches a small array that an async call has borrowed', () => {
  const outcomes = inChild(async (nd) => {
    // Of several arrays in a slab, most start past its first byte.
    const rows = Array.from({ length: 4 }, () => nd.zeros(1000));
    const products = rows.map((row) => nd.async.matmul(row, nd.ones([1000, 8])));
    for (const row of rows) row.set(3, 7);
    const sums = (await Promise.all(products)).map((product) => product.sum().item());
    return rows.map((row, k) => [row.get(3), row.sum().item(), sums[k]]);
  });
  expect(outcomes).toEqual(new Array(4).fill([7, 7, 0]));
});
