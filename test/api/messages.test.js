// Arrays as JSON and as messages between threads.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { DTYPES, noise } from '../support/values.js';

test.each(DTYPES)('%s comes back from JSON and from a message', (dtype) => {
  const special = nd.array([NaN, Infinity, -Infinity, -0, 0.1, 2 ** 63, -1]).astype(dtype);
  for (const a of [special, noise([2, 3], dtype).T, noise([0, 2], dtype), noise([], dtype)]) {
    assertMatches(nd.fromJSON(JSON.stringify(a)), a);
    assertMatches(nd.fromJSON(a.toJSON()), a);
    const { message, transfer } = a.slice('...').toMessage();
    assertMatches(nd.fromMessage(structuredClone(message, { transfer })), a);
  }
});

test('version 1 of the JSON form is written as documented, and opens', () => {
  const forms = [
    ['{"version":1,"dtype":"float32","shape":[1,3],"data":[0.5,"NaN","-0"]}', [[0.5, NaN, -0]]],
    ['{"version":1,"dtype":"uint64","shape":[],"data":["18446744073709551615"]}', 2n ** 64n - 1n],
    [
      '{"version":1,"dtype":"complex128","shape":[1],"data":[1,"-Infinity"]}',
      [{ re: 1, im: -Infinity }],
    ],
    ['{"version":1,"dtype":"bool","shape":[2],"data":[true,false]}', [true, false]],
  ];
  for (const [text, values] of forms) {
    expect(nd.fromJSON(text).toArray()).toEqual(values);
    expect(JSON.stringify(nd.array(values, { dtype: JSON.parse(text).dtype }))).toBe(text);
  }
});

test.each([
  [{ version: 2 }, /version 2 is unknown/],
  [{ dtype: 'float' }, /unknown dtype/],
  [{ shape: [1e9] }, /needs a list of 1000000000/],
  [{ data: [1, null] }, /null at data\[1\]/],
  [{ data: [1, 0.5] }, /0.5 at data\[1\]/],
  [{ data: [1, 300] }, /300 is out of range/],
])('a damaged form is refused: %j', (damage, message) => {
  assertRefuses(
    () => nd.fromJSON({ version: 1, dtype: 'int8', shape: [2], data: [1, 2], ...damage }),
    'FormatError',
    message,
  );
});

test('what is no form at all is refused', () => {
  for (const text of ['{', '[1, 2]', 'null'])
    assertRefuses(() => nd.fromJSON(text), 'FormatError', /^fromJSON: /);
  const { message } = nd.ones(2).toMessage();
  assertRefuses(
    () => nd.fromMessage({ ...message, strides: [5] }),
    'FormatError',
    /^fromMessage: .*outside/,
  );
});

test('a worker takes over one array and shares another', async () => {
  const worker = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
    import(workerData).then((nd) => parentPort.once('message', (messages) => {
      const [moved, shared] = messages.map((message) => nd.fromMessage(message));
      shared.fill(7);
      const { message, transfer } = moved.addInPlace(1).toMessage();
      parentPort.postMessage(message, transfer);
    }));`,
    { eval: true, workerData: new URL('../../dist/bundle/index.js', import.meta.url).href },
  );
  const [moved, neighbour, shared] = [nd.arange(3), nd.ones(3), nd.zeros(4, { shared: true })];
  const parcels = [moved, shared.slice('::-2')].map((array) => nd.toMessage(array));
  expect(parcels[0].message.buffer.byteLength).toBe(moved.nbytes);
  worker.postMessage(
    parcels.map(({ message }) => message),
    parcels.flatMap(({ transfer }) => transfer),
  );
  const [answer] = await once(worker, 'message');
  expect(nd.fromMessage(answer).toArray()).toEqual([1, 2, 3]);
  expect([shared.toArray(), neighbour.toArray()]).toEqual([
    [0, 7, 0, 7],
    [1, 1, 1],
  ]);
  assertRefuses(() => moved.sum(), 'ValueError', /detached/);
});

test('adopt takes a whole buffer over, and leaves any other alone', () => {
  const values = Float32Array.of(1, 2, 3, 4);
  assertRefuses(() => nd.adopt(values.subarray(1)), 'ValueError', /whole ArrayBuffer/);
  assertRefuses(() => nd.adopt(values, { shape: [3] }), 'ShapeError', /^adopt: /);
  const a = nd.adopt(values, { shape: [2, 2] });
  expect([a.toArray(), a.flags.exposed, values.length]).toEqual([
    [
      [1, 2],
      [3, 4],
    ],
    false,
    0,
  ]);
});
