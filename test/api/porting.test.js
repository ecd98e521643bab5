// What ported NumPy programs rely on, and records cannot hold: callbacks, memory, writes and refusals.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { testRefusals } from '../support/refusals.js';

const grid = () => nd.arange(6).reshape([2, 3]);
const typed = (dtype, values) => nd.array(values, { dtype });

describe('comparisons as strings', () => {
  test.each([
    ['> 2', [3, 4, 5]],
    ['>=4', [4, 5]],
    [' < 1.5 ', [0, 1]],
    ['<= -1e-3', []],
    ['== +3', [3]],
    ['!= .0', [1, 2, 3, 4, 5]],
    ['< Infinity', [0, 1, 2, 3, 4, 5]],
  ])('%s', (text, picked) => {
    for (const dtype of ['float64', 'uint8']) {
      const a = grid().astype(dtype);
      expect(a.pick(text).toArray()).toEqual(picked);
      a.assignAt(text, 9);
      expect(a.pick('== 9').size).toBe(picked.length);
    }
  });

  test('are exact for 64-bit integers, and pass over masked elements', () => {
    const large = nd.array([2n ** 53n, 2n ** 53n + 1n]);
    expect(large.pick('== 9007199254740993').toArray()).toEqual([2n ** 53n + 1n]);
    expect(nd.ma.array([1, 5, 7], { mask: [false, true, false] }).pick('> 2').toArray()).toEqual([7]);
  });
});

describe('the options where and casting', () => {
  test('out keeps what where leaves out, also when it is an operand', () => {
    const a = nd.array([4, -1, 9]);
    expect(nd.sqrt(a, { out: a, where: a.ge(0) })).toBe(a);
    expect(a.toArray()).toEqual([2, -1, 3]);
    const out = nd.full([2, 3], 7, { dtype: 'float32' });
    nd.div(1, [2, 0, 4], { out, where: [[true, false, true], [false, false, true]] });
    expect(out.toArray()).toEqual([[0.5, 7, 0.25], [7, 7, 0.25]]);
  });

  test('unsafe lets floats into integers', () => {
    const out = typed('int8', [0, 0]);
    expect(nd.mul([1.5, -2.5], 1, { out, casting: 'unsafe' }).toArray()).toEqual([1, -2]);
  });

  test('two results may each overwrite an operand', () => {
    const [a, b] = [nd.array([7, -7]), nd.array([2, 3])];
    nd.divmod(a, b, { out: [a, b] });
    expect([a.toArray(), b.toArray()]).toEqual([[3, -3], [1, 2]]);
  });

  test('a fused function gives the same', () => {
    const f = (a) => nd.log(a, { where: a.gt(1) }).add(nd.maximum.accumulate(a, 1)).mean({ where: a.lt(5) });
    expect(nd.fuse(f)(grid()).item()).toBeCloseTo((10 + Math.log(24)) / 5, 14);
  });
});

describe('the methods of functions', () => {
  test('every function of two arrays has them, under each of its names', () => {
    for (const name of ['add', 'subtract', 'power', 'greater', 'arctan2', 'lcm', 'bitwiseLeftShift', 'safeDiv'])
      expect(Object.keys(nd[name])).toEqual(['reduce', 'accumulate', 'reduceat', 'outer', 'at']);
  });

  test('at takes items as pick does, and values that overlap the target', () => {
    const a = grid();
    nd.mul.at(a, [[1, 1, 0], [2, 2, 1]], 10);
    nd.minimum.at(a, [':', 0], 2);
    expect(a.toArray()).toEqual([[0, 10, 2], [2, 4, 500]]);
    const b = nd.array([1, 2, 4]);
    nd.sub.at(b, [1, 2, 2], b);
    expect(b.toArray()).toEqual([1, 1, -2]);
  });

  test('long and wide arrays give what one step after another does', () => {
    const values = nd.random.defaultRng(1).integers(0, 1000, 120_000).astype('int32');
    for (const shape of [[1, 120_000], [100, 1200], [20_000, 6]]) {
      const a = values.reshape(shape);
      const steps = a.toTypedArray();
      for (let k = shape[1]; k < steps.length; k++) steps[k] ^= steps[k - shape[1]];
      expect(nd.arrayEqual(nd.bitwiseXor.accumulate(a).ravel(), steps)).toBe(true);
      expect(nd.arrayEqual(nd.bitwiseXor.accumulate(a.T, 1).T.ravel(), steps)).toBe(true);
      expect(nd.arrayEqual(nd.bitwiseXor.reduce(a), steps.slice(-shape[1]))).toBe(true);
    }
    const maxima = nd.maximum.reduceat(values, nd.arange(0, 120_000, 3));
    expect(nd.arrayEqual(maxima, values.reshape([-1, 3]).max(1))).toBe(true);
  });
});

describe('callbacks', () => {
  test('applyAlongAxis puts the axes of the results where the lanes were', () => {
    const cube = nd.arange(24).reshape([2, 3, 4]);
    const result = nd.applyAlongAxis((lane) => nd.outer(lane, [1, -1]), 1, cube);
    expect(result.shape).toEqual([2, 3, 2, 4]);
    expect(result.get(1, 2, 1, 3)).toBe(-23);
    const reused = nd.zeros(1);
    expect(nd.applyAlongAxis((lane) => reused.assign(lane.sum()), 0, grid()).toArray()).toEqual([[3, 5, 7]]);
  });

  test('pad hands each lane to a function', () => {
    const mode = (lane, [before, after], axis) => {
      lane.slice(nd.range(0, before)).assign(axis + 7);
      lane.slice(nd.range(lane.size - after, null)).assign(-1);
    };
    expect(nd.pad([[1]], 1, { mode }).toArray()).toEqual([[8, 7, -1], [8, 1, -1], [8, -1, -1]]);
  });

  test('maskIndices, ndenumerate, fromiter and frombuffer', () => {
    expect(nd.maskIndices(3, nd.triu, { k: 1 }).map((each) => each.toArray())).toEqual([[0, 0, 1], [1, 2, 2]]);
    expect([...nd.ndenumerate([[5], [6]])]).toEqual([[[0, 0], 5], [[1, 0], 6]]);
    expect(nd.fromiter(new Set([3, 1, 2]), 'int8', { count: 2 }).toArray()).toEqual([3, 1]);
    expect(nd.frombuffer(Uint8Array.of(9, 9, 1, 1, 2, 0), { dtype: 'uint16', offset: 2 }).toArray()).toEqual([257, 2]);
  });

  test('suppress and linewidth', () => {
    expect(nd.arrayStr([1e-10, 1.5], { suppress: true })).toBe('[0.0, 1.5]');
    expect(nd.arrayStr([1, 2, 3], { linewidth: 8 })).toBe('[1, 2,\n 3]');
  });

  test('printoptions puts the settings back, also after an error', () => {
    const before = nd.getPrintoptions();
    expect(nd.printoptions({ precision: 1 }, () => nd.arrayRepr([0.26]))).toBe('NDArray<float64, [1]> [0.3]');
    expect(() => nd.printoptions({ precision: 1 }, () => nd.zeros(-1))).toThrow(nd.ShapeError);
    expect(nd.getPrintoptions()).toEqual(before);
    nd.setPrintoptions({ threshold: 2, edgeitems: 1 });
    const texts = [nd.arrayStr([1, 2, 3]), nd.array2string([1, 2, 3], { threshold: 3 })];
    nd.setPrintoptions(before);
    expect(texts).toEqual(['[1, ..., 3]', '[1, 2, 3]']);
  });
});

describe('memory', () => {
  test('copy says whether it is shared', () => {
    const a = grid();
    const shares = (result) => nd.sharesMemory(a, result);
    const views = [nd.array(a, { copy: null }), a.astype('float64', { copy: false }), a.reshape([6], { copy: false }), nd.rot90(a), a.mT, nd.trimZeros(a)];
    const copies = [nd.array(a), nd.asarray(a, { copy: true }), nd.asarray(a, { order: 'F' }), a.reshape([6], { copy: true }), nd.positive(a), nd.resize(a, [2, 3]), nd.block(a)];
    expect(views.map(shares)).not.toContain(false);
    expect(copies.map(shares)).not.toContain(true);
  });

  test('require copies only what falls short', () => {
    const a = grid();
    expect(nd.require(a, { dtype: 'float64', requirements: 'CAW' })).toBe(a);
    expect(nd.require(a, { requirements: ['F_CONTIGUOUS'] }).strides).toEqual([1, 2]);
    expect(nd.require(a.readonly(), { requirements: 'W' }).flags.writable).toBe(true);
    expect(nd.sharesMemory(nd.require(a, { requirements: 'O' }), a)).toBe(false);
  });

  test("the orders 'A' and 'K' follow the operand", () => {
    const turned = nd.arange(24).reshape([2, 3, 4]).transpose([1, 0, 2]);
    expect(turned.copy({ order: 'K' }).strides).toEqual([4, 12, 1]);
    expect(nd.einsum('ij->ij', grid().T, { order: 'K' }).strides).toEqual([1, 3]);
    expect(turned.ravel({ order: 'K' }).toArray()).toEqual(nd.arange(24).toArray());
    expect([grid(), grid().T].map((a) => nd.isfortran(nd.zerosLike(a, { order: 'A' })))).toEqual([false, true]);
  });
});

describe('the array API standard', () => {
  test('a descending sort has masked elements last', () => {
    const a = nd.ma.array([1, 9, NaN, -Infinity, 3], { mask: [false, true, false, false, false] });
    expect(nd.sort(a, { descending: true }).toArray()).toEqual([NaN, 3, 1, -Infinity, null]);
    expect(nd.argsort(a, { descending: true }).toArray()).toEqual([2, 4, 0, 3, 1]);
  });

  test('what the library says of itself is so', () => {
    const { capabilities, defaultDtypes, dtypes } = nd.arrayNamespaceInfo();
    expect(Object.values(defaultDtypes())).toEqual([nd.array(1), nd.array({ re: 0, im: 1 }), nd.array(1n), nd.argmax([1])].map((a) => a.dtype));
    const deepest = nd.zeros(Array(capabilities()['max dimensions']).fill(1));
    assertRefuses(() => deepest.slice(nd.newaxis), 'ShapeError', /axes/);
    expect(dtypes({ kind: 'complex floating' })).toEqual({ complex64: 'complex64', complex128: 'complex128' });
    for (const dtype of Object.keys(dtypes())) expect(nd.zeros(1, { dtype: nd[dtype] }).dtype).toBe(dtype);
  });
});

testRefusals({
  ShapeError: [
    [(a) => nd.add(a, 1, { out: a, where: [true, false] }), /^add: /],
    [(a) => a.sum({ where: [true, false] }), /^sum: /],
    [(a) => nd.modf(a, { out: [a, nd.zeros(2)] }), /^modf: the result has shape \[2, 3\]/],
    [(a) => nd.maximum.at(a, [0], [1, 2]), /^maximum\.at: /],
    [(a) => nd.block([[a], a]), /^block: .*one depth/],
    [(a) => nd.block([a, a.T]), /^block: /],
    [(a) => nd.dsplit(a, 1), /^dsplit: expected 3 or more axes/],
    [() => nd.rot90([1]), /^rot90: expected 2 or more axes/],
    [(a) => nd.place(a, [true], [1]), /^place: a mask of shape \[1\]/],
    [(a) => nd.diagIndicesFrom(a), /one length/],
    [(a) => nd.matvec(a, [1, 2]), /^matvec: /],
    [(a) => nd.applyAlongAxis((lane) => lane.pick('> 1'), 1, a), /^applyAlongAxis: ragged/],
    [(a) => nd.formatFloatPositional(a), /expected one number/],
  ],
  IndexError: [
    [(a) => a.pick('> two'), /^pick: cannot read '> two'; expected one of/],
    [(a) => a.assignAt('= 2', 0), /^assignAt: cannot read/],
    [(a) => a.pick(0, '> 2'), /must stand alone/],
    [(a) => nd.maximum.at(a, [0, 2], 9), /^maximum\.at: /],
    [(a) => nd.add.reduceat(a, [0, 2]), /^add\.reduceat: /],
    [(a) => nd.choose([0, -1, 0], a), /^choose: /],
  ],
  DTypeError: [
    [(a) => nd.neg(a, { out: a, where: a }), /^neg: where must be bool/],
    [(a) => nd.add(a, typed('float32', 1), { out: a, casting: 'no' }), /^add: /],
    [(a) => nd.lt.accumulate(a), /^lt\.accumulate: the results are bool/],
    [(a) => nd.select([a], [a]), /^select: condition 0 must be bool/],
    [(a) => nd.packbits(a), /^packbits: /],
    [(a) => nd.bitwiseCount(a), /^bitwiseCount: /],
  ],
  ValueError: [
    [(a) => nd.add(a, 1, { casting: 'any' }), /^add: casting/],
    [(a) => a.max({ where: a.gt(1) }), /^max: where needs an initial value/],
    [(a) => a.var({ ddof: 1, correction: 1 }), /give just one/],
    [(a) => nd.sub.reduce(a, [0, 1]), /^sub\.reduce: the order matters/],
    [(a) => nd.add.outer(a, a, {}, 1), /^add\.outer: /],
    [(a) => nd.gcd.at(a, [0], 1.5), /^gcd\.at: .*whole/],
    [() => nd.pow.accumulate(typed('int8', [2, -1])), /^pow\.accumulate: /],
    [(a) => nd.ldexp(a, 0.5), /^ldexp: the exponents must be whole/],
    [(a) => a.T.reshape([6], { copy: false }), /^reshape: this needs a copy/],
    [(a) => nd.asarray(a, { dtype: 'int8', copy: false }), /^asarray: this needs a copy/],
    [(a) => nd.pad(a, 1, { mode: 'edge', statLength: 1 }), /takes no statLength/],
    [(a) => nd.select([a.gt(0)], [a, a]), /1 conditions need as many choices/],
    [() => nd.geomspace(0, 1), /^geomspace: an end cannot be 0/],
    [(a) => nd.require(a, { requirements: 'CF' }), /^require: .*both orders/],
    [() => nd.mgrid('0:'), /^mgrid: expected a range/],
    [(a) => nd.einsum(a, [0, 52]), /^einsum: a label/],
    [(a) => nd.einsum('ij,ij,ij', a, a, a, { optimize: ['einsum_path', [0, 1]] }), /leaves 2 operands/],
    [(a) => nd.asarrayChkfinite(a.log()), /infinite or NaN/],
    [(a) => nd.cumulativeSum(a), /needs an axis/],
    [() => nd.binaryRepr(-9, { width: 4 }), /does not fit in 4 bits/],
    [() => nd.baseRepr(0.5), /^baseRepr: expected a whole number/],
    [() => nd.formatFloatScientific(1, { unique: false }), /needs a precision/],
  ],
});

test('einsum with the same subscripts follows the shapes, dtypes and path of each call', () => {
  const total = (...given) => nd.einsum('ij,jk,k', ...given).toArray();
  const ones = (i, j, k) => [nd.ones([i, j]), nd.ones([j, k]), nd.ones(k)];
  expect(total(...ones(2, 3, 4))).toEqual([12, 12]);
  expect(total(...ones(1, 3, 5))).toEqual([15]);
  expect(total(...ones(1, 3, 5), { dtype: 'int64', casting: 'unsafe' })).toEqual([15n]);
  const optimize = ['einsum_path', [0, 1], [0, 1]];
  expect(total(...ones(1, 3, 5), { optimize })).toEqual([15]);
  optimize.pop();
  expect(() => total(...ones(1, 3, 5), { optimize })).toThrow(/the path leaves 2 operands/);
  expect(() => total(...ones(1, 3, 5).with(2, nd.ones(4)))).toThrow(nd.ShapeError);
});
