// A similarity search over 100,000 vectors of 384 floats, on loopback.
//
//   node examples/search-service/main.js [port]
//   curl localhost:8080/search -d '{ "like": 7, "k": 3 }'
//   curl localhost:8080/search -d '{ "vector": [0.1, …], "k": 3 }'
import { createServer } from 'node:http';

import * as nd from 'ndlane';

const [COUNT, WIDTH] = [100_000, 384];
const [MOST_RESULTS, MOST_BYTES] = [100, 64 * 1024];

// Random stand-ins for embeddings. No code outside ndlane has their memory, so jobs borrow it.
// For vectors in a typed array of your own, nd.adopt does the same. float16 halves what is read.
const corpus = nd.scope(() =>
  nd.random
    .defaultRng(1)
    .standardNormal({ size: [COUNT, WIDTH], dtype: 'float32' })
    .astype('float16'),
);

class Refusal extends Error {
  constructor(message, status = 400) {
    super(message);
    this.status = status;
  }
}

async function readJson(request) {
  const chunks = [];
  let bytes = 0;
  for await (const chunk of request) if ((bytes += chunk.length) <= MOST_BYTES) chunks.push(chunk);
  if (bytes > MOST_BYTES) throw new Refusal(`the body is longer than ${MOST_BYTES} bytes`);
  try {
    return JSON.parse(Buffer.concat(chunks));
  } catch {
    throw new Refusal('the body is not JSON');
  }
}

function readQuery({ vector, like }) {
  if (like !== undefined) {
    if (Number.isInteger(like) && like >= 0 && like < COUNT) return corpus.slice(like);
    throw new Refusal(`like must be an id from 0 to ${COUNT - 1}`);
  }
  const numbers = Array.isArray(vector) && vector.length === WIDTH && vector.every(Number.isFinite);
  if (!numbers) throw new Refusal(`vector must be a list of ${WIDTH} numbers`);
  const query = nd.array(vector, { dtype: 'float32' });
  const size = nd.linalg.norm(query).item();
  if (size > 0 && size < Infinity) return query.div(size);
  throw new Refusal('vector must not be zero, or past the range of float32');
}

async function search(request, signal) {
  if (request.method !== 'POST' || request.url !== '/search')
    throw new Refusal('use POST /search', 404);
  const body = (await readJson(request)) ?? {};
  const { k = 10 } = body;
  if (!Number.isInteger(k) || k < 1 || k > MOST_RESULTS)
    throw new Refusal(`k must be a whole number from 1 to ${MOST_RESULTS}`);
  const { indices, distances } = await nd.async.nearest(corpus, readQuery(body), {
    k,
    metric: 'cosine',
    signal,
  });
  return { ids: indices.toArray(), distances: distances.toArray() };
}

const server = createServer(async (request, response) => {
  // A client that hangs up stops its search.
  const controller = new AbortController();
  response.on('close', () => controller.abort());
  const reply = (status, body) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  try {
    reply(200, await search(request, controller.signal));
  } catch (error) {
    // A full queue is a MemoryError.
    reply(error.status ?? (error instanceof nd.MemoryError ? 503 : 500), { error: error.message });
  }
});

server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
