// Paths that only long inputs take, beside the same job in plain JavaScript.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

function draws(count, below, seed = 1) {
  let state = seed;
  return Array.from({ length: count }, () => (state = (state * 48271) % 2147483647) % below);
}

const expectElements = (array, expected) => {
  const found = array.toTypedArray();
  expect(found.length).toBe(expected.length);
  expect(found.findIndex((value, k) => value !== expected[k])).toBe(-1);
};

describe.each(['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64'])('%s', (dtype) => {
  test('divides by one number as by an array of it', () => {
    const [min, max] = ['min', 'max'].map((end) => BigInt(nd.iinfo(dtype)[end]));
    const spread = draws(500, 1000).map((k) => min + ((max - min) * BigInt(k)) / 1000n);
    const values = [min, min + 1n, max - 1n, max, 0n, 1n, ...spread];
    const a = nd.array(values, { dtype });
    for (const divisor of [2n, 3n, 7n, 64n, 100n, max / 2n, max / 2n + 1n, max / 2n + 2n, max]) {
      const remainders = values.map((value) => ((value % divisor) + divisor) % divisor);
      const b = nd.array(divisor, { dtype });
      expect(a.mod(b).toArray().map(BigInt)).toEqual(remainders);
      expect(a.floorDivide(b).toArray().map(BigInt)).toEqual(values.map((value, k) => (value - remainders[k]) / divisor));
    }
  });
});

test.each([
  ['int8', 300],
  ['uint8', 1e5],
  ['int16', 7e4],
  ['uint16', 6e5],
])('%s × %d is sorted stably both ways', (dtype, count) => {
  const a = nd.array(draws(count, 65536), { dtype: 'int32' }).astype(dtype).flip();
  const values = a.toTypedArray();
  for (const sign of [1, -1]) {
    const order = [...values.keys()].sort((i, j) => sign * (values[i] - values[j]));
    expectElements(nd.argsort(a, { descending: sign < 0 }), order);
    expectElements(nd.sort(a, { descending: sign < 0 }), order.map((k) => values[k]));
  }
});

test('indices are read in pieces, and a bad one stops every write', () => {
  const places = draws(9000, 100).map((k) => k - 50);
  const indices = nd.array(places, { dtype: 'int8' });
  const table = nd.arange(150).reshape([50, 3]);
  const rows = places.map((k) => (k + 50) % 50);
  expectElements(table.pick(indices), rows.flatMap((row) => [3 * row, 3 * row + 1, 3 * row + 2]));
  expectElements(table.T.pick(':', indices), [0, 1, 2].flatMap((k) => rows.map((row) => 3 * row + k)));
  const target = nd.zeros(50);
  expect(() => target.assignAt([[...places, 50]], 1)).toThrow(nd.IndexError);
  expect(target.any()).toBe(false);
});

test('repeat takes a count for each of many slices', () => {
  const counts = draws(5000, 7);
  const positions = counts.flatMap((count, k) => new Array(count).fill(k));
  expectElements(nd.repeat(nd.arange(5000), counts), positions);
  expectElements(
    nd.repeat(nd.arange(20000).reshape([2, 5000, 2]), counts, 1),
    [0, 10000].flatMap((start) => positions.flatMap((k) => [start + 2 * k, start + 2 * k + 1])),
  );
});

test('many narrow columns join, and are cast', () => {
  const whole = nd.arange(2000 * 50).reshape([2000, 50]);
  const columns = nd.split(whole, 50, 1).map((each, k) => (k % 2 ? each.astype('int32') : each));
  expectElements(nd.hstack(columns), whole.toTypedArray());
});

test('130,000 masked arrays join', () => {
  const joined = nd.concatenate(new Array(130000).fill(nd.ma.array([1, null])));
  expect([joined.size, joined.sum().item()]).toEqual([260000, 130000]);
});

test('130,000 conditions select', () => {
  const conditions = Array.from({ length: 130000 }, (_, k) => k >= 1000);
  expect(nd.select(conditions, [...conditions.keys()]).item()).toBe(1000);
});

test('functions that work in pieces meet every element once', () => {
  const values = draws(3e5, 10);
  const a = nd.array(values, { dtype: 'uint8' });
  const counts = new Array(10).fill(0);
  for (const value of values) counts[value]++;
  expectElements(nd.bincount(a), counts);
  expectElements(nd.histogram(a.reshape([2, -1]).T).hist, counts);
  expectElements(nd.digitize(a, [2.5, 6.5]), values.map((value) => Number(value > 2) + Number(value > 6)));
  expectElements(nd.polyval([2, 1], a), values.map((value) => 2 * value + 1));
  expectElements(nd.isclose(a, [[0], [9]], { atol: [[1], [2]] }), [...values.map((value) => Number(value <= 1)), ...values.map((value) => Number(value >= 7))]);
  expectElements(nd.unpackbits(nd.packbits(a.slice('3:')), { count: 3e5 - 3 }), values.slice(3).map(Math.sign));
  const total = values.reduce((sum, value) => sum + value);
  const squares = values.reduce((sum, value) => sum + value * value, 0);
  expect(nd.average(a, { weights: a }).item()).toBe(squares / total);
  expect(nd.trapezoid(a).item()).toBe(total - (values[0] + values.at(-1)) / 2);
  expectElements(
    nd.trapezoid(a.reshape([-1, 2]), { dx: 2 }),
    values.filter((_, k) => k % 2 === 0).map((value, k) => value + values[2 * k + 1]),
  );
  expect(nd.linalg.norm(a).item()).toBeCloseTo(Math.sqrt(squares), 10);
  const other = a.copy();
  other.set(-1, 99);
  expect([nd.allclose(a, a), nd.allclose(a, other), nd.arrayEqual(a, other)]).toEqual([true, false, false]);
});

test.each(['float32', 'float64', 'complex128'])('any byte but 0 of a long mask casts to a 1 of %s', (dtype) => {
  const bytes = Uint8Array.from(draws(1300, 4), (k) => 85 * k);
  const cast = nd.fromBuffer(bytes, { dtype: 'bool' }).astype(dtype);
  expect(nd.real(cast).toArray()).toEqual(Array.from(bytes, (byte) => Math.min(byte, 1)));
});

test.each([1, 2, 3, 4, 5, 7])('rows of %i meet a column and a vector', (width) => {
  const rows = nd.arange(1000 * width).reshape([1000, width]);
  const lists = rows.toArray();
  const column = nd.arange(1000).reshape([1000, 1]);
  expect(rows.mul(column).toArray()).toEqual(lists.map((row, i) => row.map((value) => value * i)));
  const products = lists.map((row) => row.reduce((total, value, k) => total + value * (k + 1), 0));
  for (const dtype of ['float64', 'float32', 'int32']) {
    const vector = nd.arange(1, width + 1).astype(dtype);
    expect(rows.astype(dtype).matmul(vector).toArray()).toEqual(products);
  }
});

test('a histogram of many bytes counts each value once', () => {
  // 0 to 249, 40 times each.
  const bytes = nd.arange(10_000).mod(250).astype('uint8').reshape([100, 100]).T;
  expect(nd.histogram(bytes, { bins: [0, 1, 10.5, 249] }).hist.toArray()).toEqual([40, 400, 9560]);
  const { hist } = nd.histogram(bytes, { bins: 2, range: [200, 300], density: true });
  expect(hist.toArray()).toEqual([0.02, 0]);
});

test.each(['float32', 'float64', 'complex128', 'int32'])('a row by a %s matrix of any width', (dtype) => {
  // With these depths, the matrix is read whole, in bands, and in parts on threads.
  for (const depth of [3, 200, 1500]) {
    for (const width of [2, 7, 25, 65, 127, 301]) {
      const columns = nd.arange(width + 1).slice('1:');
      const matrix = nd.arange(depth).mod(5).slice(':, None').add(nd.arange(width + 1)).astype(dtype);
      const row = nd.full([depth, 2], 2, { dtype }).slice(':', 0);
      const rest = Array.from({ length: depth }, (_, k) => k % 5).reduce((sum, each) => sum + each);
      expectElements(
        row.matmul(matrix.slice(':, 1:')).real(),
        columns.toArray().map((column) => 2 * (rest + depth * column)),
      );
    }
  }
});
