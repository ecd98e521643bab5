import fc from 'fast-check';
import { expect, test } from 'vitest';

import * as nd from 'ndlane';

import { assertRefuses } from '../support/compare.js';

const { Matrix, KeyedMatrix } = nd;
const turned = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));
const count = (length, from = 0) => Array.from({ length }, (_, k) => from + k);

/** From the rows and two numbers, the arguments of a row method and the rows that it leaves. */
const LINE_EDITS = {
  insert: (rows, i, v) => [
    [i, count(rows[0].length, v)],
    rows.toSpliced(i, 0, count(rows[0].length, v)),
  ],
  append: (rows) => [[], [...rows, rows[0].map(() => -1)]],
  prepend: (rows, _, v) => [[count(rows[0].length, v)], [count(rows[0].length, v), ...rows]],
  remove: (rows, i) => rows.length > 1 && [[i - rows.length], rows.toSpliced(i, 1)],
  swap: (rows, i) => [[i, 0], rows.with(i, rows[0]).with(0, rows[i])],
};
const EDITS = {
  ...Object.fromEntries(
    Object.entries(LINE_EDITS).flatMap(([verb, edit]) => {
      const plural = verb === 'swap' ? 's' : '';
      const onColumns = (rows, i, v) => {
        const made = edit(turned(rows), (i + v) % rows[0].length, v);
        return made && [made[0], turned(made[1])];
      };
      return [
        [`${verb}Row${plural}`, edit],
        [`${verb}Column${plural}`, onColumns],
      ];
    }),
  ),
  set: (rows, i, v) => [
    [[i], '::2', v],
    rows.with(
      i,
      rows[i].map((x, k) => (k % 2 ? x : v)),
    ),
  ],
  retain: (rows, i) => [
    [[i, 0], '::-1'],
    [rows[i].toReversed(), rows[0].toReversed()],
  ],
  resize: (rows, _, v) => [
    [[3, 1 + (v % 4)]],
    count(3).map((r) => count(1 + (v % 4)).map((c) => rows[r]?.[c] ?? -1)),
  ],
  mapInPlace: (rows) => [
    [(x, r, c) => x + r - c],
    rows.map((row, r) => row.map((x, c) => x + r - c)),
  ],
  flipInPlace: (rows, _, v) => [
    [v % 2],
    v % 2 ? rows.map((row) => row.toReversed()) : rows.toReversed(),
  ],
  transposeInPlace: (rows) => [[], turned(rows)],
  addInPlace: (rows, _, v) => [[v], rows.map((row) => row.map((x) => x + v))],
};

test('random edits do to a Matrix, and to copies of a FrozenMatrix, what they do to nested lists', () => {
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(99), fc.nat(99)), {
    maxLength: 25,
    size: 'max',
  });
  fc.assert(
    fc.property(edits, (list) => {
      let rows = [
        [1, 2, 3],
        [4, 5, 6],
      ];
      const matrix = new Matrix(rows, { default: -1 });
      let frozen = matrix.freeze();
      for (const [method, i, v] of list) {
        const [args, next] = EDITS[method](rows, i % rows.length, v) || [];
        if (!args) continue;
        const edited = frozen[method](...args);
        expect(matrix[method](...args)).toBe(matrix);
        expect([matrix.toArray(), edited.toArray(), frozen.toArray()]).toEqual([next, next, rows]);
        [rows, frozen] = [next, edited];
      }
      expect([...matrix.values({ order: 'F' })]).toEqual(turned(rows).flat());
      expect(matrix.equals(frozen)).toBe(true);
    }),
    { seed: 3, numRuns: 200 },
  );
});

test.each([
  [
    () => new Matrix([['a'], ['b', 'c', 'd']], { shape: [3, 2] }),
    [
      ['a', ''],
      ['b', 'c'],
      ['', ''],
    ],
  ],
  [() => new Matrix(Matrix.scalar(1, { default: 7 }), { shape: [1, 2] }), [[1, 7]]],
  [
    () => Matrix.fromFlat([1, 2, 3], { shape: [2, 2] }),
    [
      [1, 2],
      [3, 0],
    ],
  ],
  [
    () => Matrix.diagonal([1n, 2n]),
    [
      [1n, 0n],
      [0n, 2n],
    ],
  ],
  [
    () => Matrix.column(new Set([1, 2])).matmul(Matrix.row([3, 4])),
    [
      [3, 4],
      [6, 8],
    ],
  ],
  [
    () => Matrix.from(nd.eye(2, { dtype: 'bool' })).appendRow(),
    [
      [true, false],
      [false, true],
      [false, false],
    ],
  ],
  [() => new Matrix().appendColumn([1, 2]).set(':', 0, [3, 4]).get('::-1', 0), [[4], [3]]],
  [
    () =>
      new Matrix([
        [2, 0],
        [0, 4],
      ])
        .inv()
        .neg()
        .sub(Matrix.diagonal([1, 1])),
    [
      [-1.5, -0],
      [-0, -1.25],
    ],
  ],
  [
    () =>
      Matrix.row([2n ** 80n, 7n])
        .mul(2n ** 80n)
        .div(2n)
        .toArray()
        .flat(),
    [2n ** 159n, 7n * 2n ** 79n],
  ],
  [() => Matrix.row([1, 2]).toNDArray({ dtype: 'int64' }), [[1n, 2n]]],
])('%s', (make, expected) => expect(make().toArray?.() ?? make()).toEqual(expected));

test("the determinant of bigints is exact: Vandermonde's is the product of the differences", () => {
  const nodes = [0n, 10n ** 9n, -7n, 3n, 10n ** 15n, 2n];
  const product = nodes
    .flatMap((x, i) => nodes.slice(0, i).map((y) => x - y))
    .reduce((a, b) => a * b);
  const matrix = new Matrix(nodes.map((x) => nodes.map((_, power) => x ** BigInt(power))));
  expect([
    matrix.det(),
    matrix.swapColumns(0, 1).det(),
    matrix.set(0, ':', matrix.row(1)).det(),
  ]).toEqual([product, -product, 0n]);
});

test('appending a row touches no other row', () => {
  const matrix = new Matrix();
  for (let k = 0; k < 100_000; k++) matrix.appendRow([k, 1]);
  expect([matrix.shape, matrix.row(-1)]).toEqual([
    [100_000, 2],
    [99_999, 1],
  ]);
});

test('views and blocks write through, until the matrix is resized', () => {
  const matrix = new Matrix([], { shape: [2, 3] });
  expect(matrix.isEmpty()).toBe(true);
  const [, right] = matrix.blocks([], [1]);
  right.view([1, 0], '::-1').mapInPlace((_, row, column) => 1 + 2 * row + column);
  expect([matrix.isEmpty(), matrix.toMap().get(0).get(1)]).toEqual([false, 4]);
  expect(String(matrix)).toBe(
    [
      '┌───┬─────────┐',
      '│   │ 0  1  2 │',
      '├───┼─────────┤',
      '│ 0 │ 0  4  3 │',
      '│ 1 │ 0  2  1 │',
      '└───┴─────────┘',
    ].join('\n'),
  );
  matrix.appendRow().removeRow(-1);
  for (const use of [() => right.get(0, 0), () => right.set(0, 0, 1), () => right.toArray()])
    assertRefuses(use, 'ValueError', /was resized/);
});

test.each([
  [(m) => m.appendRow([1]), 'ShapeError', /^appendRow: a row must have 2 values, got 1/],
  [(m) => m.insertColumn(0, [1, 2]), 'ShapeError', /a column must have 1 values, got 2/],
  [(m) => m.insertRow(3), 'IndexError', /out of range/],
  [(m) => m.appendRow('ab'), 'ValueError', /must be a list/],
  [() => new Matrix([[1], [2, 3]]), 'ShapeError', /row 1 has 2 values/],
  [(m) => m.set(':', ':', [[1], [2]]), 'ShapeError', /cells have shape \[1, 2\]/],
  [(m) => m.view().appendRow(), 'ValueError', /cannot change its shape/],
  [(m) => m.view().transposeInPlace(), 'ValueError', /cannot change its shape/],
  [(m) => m.resize([1e6, 1e6]), 'MemoryError', /too large/],
  [(m) => m.addInPlace(Matrix.row([1, '2'])), 'DTypeError', /got '2' at \[0, 1\]/],
  [(m) => m.addInPlace(m.transpose()), 'ShapeError', /differ/],
  [(m) => m.appendRow([2, 4]).removeRow(1).det(), 'ShapeError', /square/],
  [
    () =>
      new Matrix([
        [1, 2],
        [2, 4],
      ]).inv(),
    'LinAlgError',
    /singular/,
  ],
  [
    () => new KeyedMatrix().set('a', 'all', 1).addRowTotals('all'),
    'ValueError',
    /a column 'all' already/,
  ],
  [() => new KeyedMatrix().set('a', 'x', '1').increment('a', 'x'), 'DTypeError', /got '1'/],
])('%s is refused', (call, code, message) => {
  const matrix = Matrix.row([1, 2]);
  assertRefuses(() => call(matrix), code, message);
  expect(matrix.toArray()).toEqual([[1, 2]]);
});

test('a keyed matrix keeps its order, adds totals, and takes any key', () => {
  const table = new KeyedMatrix()
    .increment('__proto__', 10)
    .increment('b', 'constructor', 4)
    .update('b', 2, (old = 5) => old)
    .increment('b', 10);
  expect([table.has('toString', 10), [...table.getRow('b').keys()]]).toEqual([
    false,
    [10, 'constructor', 2],
  ]);
  expect([...table.getColumn(10)]).toEqual([['__proto__', 1], ['b', 1]]);
table
    .sortColumns()
    .orderRows(['unknown', 'b'])
    .addRowTotals('sum')
    .addColumnTotals('most', (values) => Math.max(...values));
  expect(table.toRecords({ corner: '#' })).toEqual([
    ['#', 2, 10, 'constructor', 'sum'],
    ['b', 5, 1, 4, 10],
    ['__proto__', null, 1, null, 1],
    ['most', 5, 1, 4, 10],
  ]);
  expect([
    table.deleteColumn(10),
    table.deleteRow('most'),
    table.delete('b', 2),
    table.delete('b', 2),
  ]).toEqual([true, true, true, false]);
  expect(table.toMap()).toEqual(
    new Map([
      [
        'b',
        new Map([
          ['constructor', 4],
          ['sum', 10],
        ]),
      ],
      ['__proto__', new Map([['sum', 1]])],
    ]),
  );
  expect(
    table
      .sortRows((a, b) => b.length - a.length)
      .toNDArray({ fill: NaN })
      .toArray(),
  ).toEqual([
    [NaN, 1],
    [4, 10],
  ]);
});
