// Values on their way in and out.
import { inspect } from 'node:util';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { DTYPES } from '../support/values.js';

test('JavaScript values give their dtype, and mixed ones promote', () => {
  const z = { re: 1, im: 2 };
  const lists = [
    [1],
    [1n],
    [true],
    [z],
    [],
    [true, 2n],
    [true, 2n, 0.5],
    [1, z],
    [Int8Array.of(1), Uint8Array.of(2)],
    [nd.ones(1, { dtype: 'float32' }), [0.1]],
  ];
  expect(lists.map((list) => nd.array(list).dtype)).toEqual([
    'float64',
    'int64',
    'bool',
    'complex128',
    'float64',
    'int64',
    'float64',
    'complex128',
    'int16',
    'float64',
  ]);
  expect(nd.array([true, 2n, 0.5]).toArray()).toEqual([1, 2, 0.5]);
  expect(nd.array(lists.at(-1)).toArray()).toEqual([[1], [0.1]]);
});

test.each(DTYPES)('%s elements are set and read in a view', (dtype) => {
  const a = nd.zeros([2, 3], { dtype }).T.flip(0);
  const one =
    dtype === 'bool'
      ? true
      : /int64/.test(dtype)
        ? 1n
        : /complex/.test(dtype)
          ? { re: 1, im: 0 }
          : 1;
  a.set(-1, 1, one);
  expect([
    a.get(2, 1),
    a.get(2, 1),
    a.at(-1, -1),
    a.slice(2, 1).item(),
    a.toArray()[2][1],
    a.slice(2).get(1),
  ]).toEqual(Array(6).fill(one));
  expect([+a.slice(2, 1), a.sum().toNumber(), a.at(3, 0), a.at(0, -3)]).toEqual([
    1,
    1,
    undefined,
    undefined,
  ]);
  expect([a.shape, a.strides, a.ndim, a.size, a.nbytes / a.itemsize, a.toBytes().length]).toEqual([
    [3, 2],
    [-1, 3],
    2,
    6,
    6,
    a.nbytes,
  ]);
});

test('data has the documented form for bool, halves and complex numbers', () => {
  const dataOf = (dtype) => nd.ones(1, { dtype }).data;
  expect(['bool', 'float16', 'bfloat16', 'complex64'].map(dataOf)).toEqual([
    Uint8Array.of(1),
    Uint16Array.of(0x3c00),
    Uint16Array.of(0x3f80),
    Float32Array.of(1, 0),
  ]);
});

test('shapes cannot be changed from outside', () => {
  const shape = [2, 3];
  const a = nd.zeros(shape);
  shape[0] = 9;
  expect(() => (a.shape[0] = 9)).toThrow(TypeError);
  expect(a.shape).toEqual([2, 3]);
});

test('views write through, and copies do not', () => {
  const views = [
    (a) => a.reshape([3, 2]),
    (a) => a.T.reshape([3, 1, 2]),
    (a) => a.ravel(),
    (a) => a.expandDims(0).squeeze(),
    (a) => a.flip(),
    (a) => a.slice(nd.range(0), '...'),
    nd.ascontiguousarray,
  ];
  const copies = [
    (a) => a.T.ravel(),
    (a) => a.copy(),
    (a) => a.astype('float64'),
    nd.array,
    (a) => nd.concatenate([a]),
    (a) => a.clip(null, null),
  ];
  const written = (make) => {
    const a = nd.zeros([2, 3]);
    make(a).fill(1);
    return a.sum().item();
  };
  expect(views.map(written)).toEqual(views.map(() => 6));
  expect(copies.map(written)).toEqual(copies.map(() => 0));
});

test('assignment broadcasts, casts and chains', () => {
  const a = nd.zeros([2, 2], { dtype: 'int16' });
  expect(
    a
      .assign([[[1.9, -2.9]]])
      .mulInPlace(3)
      .modInPlace(5)
      .powInPlace(2)
      .subInPlace([[0], [1]].map((row) => Int8Array.from(row))),
  ).toBe(a);
  expect(a.toArray()).toEqual([
    [9, 16],
    [8, 15],
  ]);
  nd.copyto(a, -1, { where: [true, false] });
  expect(a.toArray()).toEqual([
    [-1, 16],
    [-1, 15],
  ]);
  expect(nd.ones(2).divInPlace(4).toArray()).toEqual([0.25, 0.25]);
});

test('arrays come from functions, iterables and the Fibonacci sequence', () => {
  expect(nd.fromFunction([2, 2], (i, j) => 10 * i + j).toArray()).toEqual([
    [0, 1],
    [10, 11],
  ]);
  expect(nd.fromIterable(Array(1000).keys(), { dtype: 'int16' }).sum().item()).toBe(499500n);
  expect(nd.fromIterable(new Set([true, 5n, 7n]), { count: 2 }).toArray()).toEqual([1n, 5n]);
  expect(nd.fibonacci(7).toArray()).toEqual([0, 1, 1, 2, 3, 5, 8]);
  expect(nd.fibonacci(93, { dtype: 'int64' }).get(92)).toBe(7540113804746346429n);
  expect(nd.fibonacci(1478).slice('-2:').lt(Infinity).toArray()).toEqual([true, false]);
  expect(nd.linspace(-1e308, 1e308, 3).toArray()).toEqual([-1e308, 0, 1e308]);
  expect([nd.iinfo('int8'), nd.iinfo('uint64').max, nd.finfo('bfloat16').eps]).toEqual([
    { dtype: 'int8', bits: 8, min: -128, max: 127 },
    2n ** 64n - 1n,
    2 ** -7,
  ]);
});

test('every creation function takes dtype, order and shared', () => {
  const calls = [
    [
      'array',
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['zeros', [2, 2]],
    ['ones', [2, 2]],
    ['empty', [2, 2]],
    ['full', [2, 2], 1],
    ['emptyLike', nd.eye(2)],
    ['eye', 2],
    ['diag', [1, 2]],
    ['arange', 3],
    ['linspace', 0, 1, 2],
    ['logspace', 0, 1, 2],
    ['fromFunction', [2, 2], () => 1],
    ['fromIterable', [1]],
    ['fibonacci', 3],
  ];
  for (const [name, ...args] of calls) {
    const a = nd[name](...args, { dtype: 'int16', order: 'F', shared: true });
    expect([name, a.dtype, a.flags.fContiguous, a.flags.shared, a.toArray()]).toEqual([
      name,
      'int16',
      true,
      true,
      nd[name](...args).toArray(),
    ]);
  }
});

test("NumPy's long names are the same functions", () => {
  const names = {
    subtract: 'sub',
    multiply: 'mul',
    divide: 'div',
    remainder: 'mod',
    power: 'pow',
    negative: 'neg',
    absolute: 'abs',
    equal: 'eq',
    notEqual: 'ne',
    less: 'lt',
    lessEqual: 'le',
    greater: 'gt',
    greaterEqual: 'ge',
    arccos: 'acos',
    variance: 'var',
  };
  for (const [long, short] of Object.entries(names)) expect(nd[long]).toBe(nd[short]);
});

test('arrays print aligned', () => {
  expect(
    String(
      nd.array([
        [1, -22.5],
        [NaN, -0],
      ]),
    ),
  ).toBe('[[  1.0, -22.5],\n [  NaN,  -0.0]]');
  expect(nd.array([1 / 3, 2]).toString({ precision: 2 })).toBe('[0.33, 2.00]');
  expect(String(nd.array([0.1, 100.7], { dtype: 'float32' }))).toBe('[  0.1, 100.7]');
  expect(String(nd.array([1.5e-9, 2e20]))).toBe('[1.5e-09, 2.0e+20]');
  expect(
    String(
      nd.array([
        { re: 1, im: -2 },
        { re: 0.5, im: 3 },
      ]),
    ),
  ).toBe('[1.0-2i, 0.5+3i]');
  expect(String(nd.arange(4n).reshape([2, 1, 2]))).toBe('[[[0, 1]],\n\n [[2, 3]]]');
  expect([nd.array(true), nd.zeros([0, 2])].map((a) => inspect(a))).toEqual([
    'NDArray<bool, []> true',
    'NDArray<float64, [0, 2]> []',
  ]);
});

test('long axes are elided, and long rows wrap', () => {
  expect(String(nd.arange(2000))).toBe('[   0,    1,    2, ..., 1997, 1998, 1999]');
  expect(String(nd.zeros([100, 100])).split('\n')).toHaveLength(7);
  expect(
    Math.max(
      ...String(nd.arange(100))
        .split('\n')
        .map((line) => line.length),
    ),
  ).toBeLessThanOrEqual(80);
  expect(String(nd.broadcastTo(1, Array(30).fill(2))).length).toBeLessThan(100_000);
});
