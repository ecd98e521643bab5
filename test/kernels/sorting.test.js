// Sorting and selection, against the typed arrays' own sort, on the inputs that trouble algorithms.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { noise, seeded } from '../support/values.js';

const PATTERNS = {
  random: (u) => 2e6 * (u - 0.5),
  sorted: (_, k) => k,
  reversed: (_, k) => -k,
  'all equal': () => 7,
  'organ pipe': (_, k, n) => Math.min(k, n - k),
  sawtooth: (_, k) => k % 17,
  'two values': (u) => (u < 0.01 ? -1e9 : 1),
  'one outlier': (u, k) => (k === 1 ? 2e9 : 1000 * u),
  'every size': (u, k) => (k % 2 ? -1 : 1) * 2 ** (200 * u - 170),
  'not finite': (u, k) => [NaN, Infinity, -Infinity, -0, 0, u, -u][k % 7],
};
const TYPED = [Float32Array, Float64Array, Int32Array, Uint8Array];
// On both sides of each change of method.
const LENGTHS = [
  1, 2, 7, 16, 17, 32, 33, 64, 65, 127, 129, 256, 257, 1023, 1025, 9000, 70_001, 300_007,
];

/** NaN last, and both zeros equal. */
const compare = (a, b) =>
  Number(a > b || (a !== a && b === b)) - Number(a < b || (a === a && b !== b));

describe.each(Object.keys(PATTERNS))('%s input', (pattern) => {
  test.each(TYPED)('%o', (Typed) => {
    for (const n of LENGTHS) {
      const next = seeded(n);
      const values = new Typed(n).map((_, k) => PATTERNS[pattern](next(), k, n));
      const sorted = values.toSorted();
      const label = `length ${n}`;
      assertMatches(nd.sort(values), nd.asarray(sorted), { anyZero: true }, label);

      const order = nd.argsort(values).data;
      const inOrder = (at, k) =>
        k === 0 || (compare(values[order[k - 1]], values[at]) || order[k - 1] - at) < 0;
      expect(order.length === n && order.every(inOrder), label).toBe(true);

      const kth = Math.floor(n / 3);
      for (const parted of [
        nd.partition(values, kth).data,
        nd.take(values, nd.argpartition(values, kth)).data,
      ]) {
        expect(
          parted.every((value, k) => compare(value, sorted[kth]) * Math.sign(k - kth) >= 0),
          label,
        ).toBe(true);
        expect(compare(parted[kth], sorted[kth]), label).toBe(0);
        assertMatches(nd.sort(parted), nd.asarray(sorted), { anyZero: true }, label);
      }

      const count = Math.min(n, 40);
      expect(nd.topk(values, count, { largest: false }).indices.data, label).toEqual(
        order.slice(0, count),
      );
      assertMatches(
        nd.topk(values, count).values,
        nd.asarray(sorted.slice(-count).reverse()),
        { anyZero: true },
        label,
      );

      const middle =
        sorted[n - 1] !== sorted[n - 1] ? NaN : (sorted[(n - 1) >> 1] + sorted[n >> 1]) / 2;
      expect(
        compare(nd.median(values).item(), Typed === Float32Array ? Math.fround(middle) : middle),
        label,
      ).toBe(0);
    }
  });
});

test.each([
  [3, 50_000],
  [700, 300],
  [20_000, 5],
])('each lane of a %i × %i table is sorted by itself', (...shape) => {
  const table = noise(shape, 'float32');
  const rows = nd.array(table.toArray().map((row) => Float32Array.from(row).sort()));
  assertMatches(nd.sort(table), rows);
  assertMatches(nd.sort(table.T.copy(), 0).T, rows);
  assertMatches(nd.takeAlongAxis(table, table.T.copy().argsort(0).T), rows);
  assertMatches(table.topk(2).values, rows.slice(':, :-3:-1'));
});

test.each([
  ['close together', (u) => Math.floor(300 * u) - 150],
  ['far apart', (u) => (Math.floor(300 * u) - 150) * 14_000_000],
])('isin finds integers that lie %s', (_, value) => {
  const next = seeded(5);
  const values = new Int32Array(100_003).map(() => value(next()));
  const members = new Int32Array(60).map(() => value(0.2 + 0.6 * next()));
  const known = new Set(members);
  const expected = nd.array(Array.from(values, (each) => known.has(each)));
  for (const dtype of ['int32', 'int64', 'float64'])
    assertMatches(nd.isin(nd.array(values, { dtype }), nd.array(members, { dtype })), expected);
});
