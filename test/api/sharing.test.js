// Arrays over a user's memory, and what happens when that memory goes away.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';

const detach = (buffer) => structuredClone(buffer, { transfer: [buffer] });

test.each([ArrayBuffer, SharedArrayBuffer])('asarray shares a part of a %o both ways', (Memory) => {
  const values = new Float32Array(new Memory(32));
  const a = nd.asarray(values.subarray(2, 6), { shape: [2, 2] });
  a.addInPlace([1, 2]);
  values[5] = 9;
  expect([...values]).toEqual([0, 0, 1, 2, 1, 9, 0, 0]);
  expect(a.get(1, 1)).toBe(9);
  expect([a.data.buffer === values.buffer, a.data.byteOffset, a.data.length]).toEqual([true, 8, 4]);
  expect(a.flags).toEqual({
    cContiguous: true,
    fContiguous: false,
    writable: true,
    exposed: true,
    shared: Memory === SharedArrayBuffer,
  });
});

test('array copies, and asarray returns an array as it is', () => {
  const bytes = Buffer.from([1, 2]);
  const a = nd.array(bytes);
  bytes[0] = 7;
  expect([a.dtype, a.get(0), nd.asarray(bytes).get(0), nd.asarray(a) === a]).toEqual([
    'uint8',
    1,
    7,
    true,
  ]);
});

test('fromBuffer takes negative and zero strides, and overlap makes it read-only', () => {
  const values = Int16Array.of(1, 2, 3, 4);
  const over = (shape, strides, byteOffset) =>
    nd.fromBuffer(values, { dtype: 'int16', shape, strides, byteOffset });
  expect(over([2], [-2], 6).toArray()).toEqual([4, 2]);
  expect(over([2, 3], [1, 1]).toArray()).toEqual([
    [1, 2, 3],
    [2, 3, 4],
  ]);
  expect(
    [over([2], [-2], 6), over([2, 3], [1, 1]), over([5], [0])].map((a) => a.flags.writable),
  ).toEqual([true, false, false]);
});

test('two SharedArrayBuffer objects over one memory count as overlapping', () => {
  const a = nd.arange(1000, { shared: true });
  a.assign(nd.fromBuffer(structuredClone(a.data.buffer)).flip());
  expect(a.toArray()).toEqual(Array.from({ length: 1000 }, (_, k) => 999 - k));
});

const USES = [
  (a) => a.get(0),
  (a) => a.set(0, 1),
  (a) => a.add(1),
  (a) => a.sum(),
  (a) => a.dot(a),
  (a) => a.copy(),
  (a) => a.data,
  (a) => a.toArray(),
  (a) => `${a}`,
  (a) => nd.neg(nd.ones(4), { out: a }),
  (a) => a.flip().fill(0),
];

describe.each(USES.map((use) => [String(use), use]))('%s', (_, use) => {
  test('refuses a detached buffer', () => {
    const a = nd.ones(4);
    const { buffer } = a.data;
    a.get(0);
    detach(buffer);
    assertRefuses(() => use(a), 'ValueError', /detached/);
  });

  test('refuses a shrunk buffer', () => {
    const buffer = new ArrayBuffer(32, { maxByteLength: 64 });
    const a = nd.asarray(new Float64Array(buffer));
    a.get(0);
    buffer.resize(16);
    assertRefuses(() => use(a), 'ValueError', /shrunk/);
  });

  test('refuses a disposed array', () => {
    const base = nd.ones(4);
    const a = base.slice(':');
    a.get(0);
    base.dispose();
    assertRefuses(() => use(a), 'ValueError', /disposed/);
  });
});

test('a buffer that is detached already does not pass for an empty one', () => {
  const values = new Float64Array(4);
  detach(values.buffer);
  for (const make of [
    () => nd.asarray(values),
    () => nd.array([values]),
    () => nd.fromBuffer(values.buffer),
  ])
    assertRefuses(make, 'ValueError', /detached/);
});

test('an option that detaches an operand while it is read gives an error', () => {
  const a = nd.ones(100_000);
  const options = {
    get axis() {
      if (a.flags.exposed === false) detach(a.data.buffer);
      return 0;
    },
  };
  assertRefuses(() => a.sum(options), 'ValueError', /detached/);
});

test('a buffer that lies about its length is caught natively', () => {
  const buffer = Object.defineProperty(new ArrayBuffer(8), 'byteLength', { value: 1e9 });
  const view = Object.defineProperty(new Float64Array(buffer), 'byteLength', { value: 1e9 });
  assertRefuses(() => nd.asarray(view).sum(), 'ValueError', /^sum: .*outside its buffer/);
});
