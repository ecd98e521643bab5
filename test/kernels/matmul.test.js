// Every path of GEMM against the definition. The values are whole, so every sum is exact.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { relaid } from '../support/layouts.js';
import { noise, wholes } from '../support/values.js';

function byDefinition(a, b) {
  const [[rows, depth], [, columns]] = [a.shape, b.shape];
  const [x, y] = [a, b].map((array) => array.astype('complex128').data);
  const sums = new Float64Array(2 * rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < depth; k++) {
      const re = x[2 * (i * depth + k)];
      const im = x[2 * (i * depth + k) + 1];
      for (
        let j = 0, to = 2 * i * columns, from = 2 * k * columns;
        j < columns;
        j++, to += 2, from += 2
      ) {
        sums[to] += re * y[from] - im * y[from + 1];
        sums[to + 1] += re * y[from + 1] + im * y[from];
      }
    }
  }
  return nd.fromBuffer(sums, { dtype: 'complex128', shape: [rows, columns] }).astype(a.dtype);
}

const EXACT = { anyZero: true };
const columnMajor = (array) => array.copy({ order: 'F' });

function check(dtype, rows, depth, columns) {
  const [a, b] = [wholes([rows, depth], dtype, 1), wholes([depth, columns], dtype, 2)];
  const expected = byDefinition(a, b);
  const label = `${rows}×${depth}×${columns}`;
  for (const left of [a, columnMajor(a)]) {
    for (const right of [b, columnMajor(b)])
      assertMatches(left.matmul(right), expected, EXACT, label);
  }
  assertMatches(
    a.matmul(b, { out: nd.ones([rows, columns], { dtype, order: 'F' }) }),
    expected,
    EXACT,
    label,
  );
  assertMatches(a.flip(1).matmul(b.flip(0)), expected, EXACT, label);
}

const DTYPES = ['float32', 'float64', 'complex64', 'complex128', 'int32', 'int64'];

test.each(DTYPES)('%s, around the edges of the register tile', (dtype) => {
  for (const rows of [1, 2, 3, 4, 5, 6, 7, 8, 9, 17]) {
    for (const columns of [1, 2, 3, 4, 5, 8, 9, 15, 16, 17, 24, 25, 33, 47, 48, 49])
      check(dtype, rows, 1 + ((rows * columns) % 13), columns);
  }
});

test.each(DTYPES)('%s, on the blocked, skinny, vector and deep paths', (dtype) => {
  const shapes = [
    [97, 513, 101],
    [200, 257, 50],
    [20, 530, 600],
    [16, 100, 777],
    [30, 70, 131],
    [500, 90, 5],
    [1, 301, 700],
    [700, 301, 1],
    [1100, 3, 130],
    [3, 20_001, 5],
    [1, 70_001, 1],
    [400, 1, 300],
    [70, 45, 650],
  ];
  for (const shape of shapes) check(dtype, ...shape);
});

test.each([
  [300, 4, 4],
  [200, 16, 16],
  [5, 70, 90],
  [1000, 1, 3],
])('a stack of %i matrices of %i×%i', (count, rows, depth) => {
  const [a, b] = [
    wholes([count, rows, depth], 'float32', 1),
    wholes([count, depth, rows], 'float32', 2),
  ];
  const each = (right) =>
    nd.stack(Array.from({ length: count }, (_, k) => byDefinition(a.slice(k), right(k))));
  assertMatches(
    a.matmul(b),
    each((k) => b.slice(k)),
    EXACT,
  );
  assertMatches(
    relaid(a, 'gapped').matmul(b.slice(0)),
    each(() => b.slice(0)),
    EXACT,
  );
  assertMatches(
    a.matmul(b.slice(0)),
    each(() => b.slice(0)),
    EXACT,
  );
});

test('an operand may be broadcast, or be the output', () => {
  const a = wholes([40, 40], 'float32');
  const row = nd.broadcastTo(a.slice(0), [40, 40]);
  assertMatches(row.matmul(row.T), byDefinition(row, row.T), EXACT);
  const expected = byDefinition(a, a.T);
  expect(a.matmul(a.T, { out: a })).toBe(a);
  assertMatches(a, expected, EXACT);
});

test.each(['float32', 'float64'])('%s by its own transpose, of which half is mirrored', (dtype) => {
  for (const rows of [1, 319, 320, 701]) {
    const a = wholes([rows, 67], dtype, 3);
    const expected = byDefinition(a, a.T);
    for (const each of [a, columnMajor(a)]) assertMatches(each.matmul(each.T), expected, EXACT);
    const rough = noise([rows, 67], dtype);
    expect(nd.arrayEqual(rough.matmul(rough.T), rough.matmul(rough.copy().T))).toBe(true);
  }
});
