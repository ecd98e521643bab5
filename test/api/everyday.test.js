// length, expect, view, readonly, the settings of printing, and sizes that stand bare.
import { inspect } from 'node:util';

import * as nd from 'ndlane';
import { afterEach, describe, expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { DTYPES } from '../support/values.js';

test('length is that of the first axis', () => {
  const arrays = [nd.zeros([4, 2]), nd.zeros([0]), nd.array(1), nd.views.roll(nd.ones([3]), 1)];
  expect(arrays.map((a) => a.length)).toEqual([4, 0, undefined, 3]);
});

test('expect gives the array itself, or says what it is', () => {
  const a = nd.zeros([2, 3], { dtype: 'float32' });
  for (const given of [['float32', [2, 3]], [null, [null, 3]], ['float32', null], ['float32']])
    expect(a.expect(...given)).toBe(a);
  assertRefuses(() => a.expect('float64', null), 'DTypeError', /expected float64, got float32/);
  assertRefuses(() => a.expect(null, [null, 4]), 'ShapeError', /\[null, 4\], got \[2, 3\]/);
  assertRefuses(() => a.expect(null, [null]), 'ShapeError', /expected shape \[null\]/);
  assertRefuses(() => a.expect(null, [-1, 3]), 'ValueError', /a length must be/);
  assertRefuses(() => a.expect([2, 3]), 'DTypeError', /unknown dtype/);
});

test('a 0-d array serves as a number', () => {
  const a = nd.array([5, 9, 7]);
  const [top, two] = [a.argmax(), nd.array(2n)];
  expect([a.get(top), a.at(two.add(1)), a.slice(top).item()]).toEqual([9, undefined, 9]);
  expect(a.slice(nd.range(top, 3n)).toArray()).toEqual([9, 7]);
  expect([nd.zeros([two, top]).shape, a.topk(two).values.toArray()]).toEqual([[2, 1], [9, 7]]);
  expect(nd.linspace(a.min(), a.max(), 3).toArray()).toEqual([5, 7, 9]);
  for (const target of [a.copy(), nd.ma.array(a.copy()), nd.views.roll(a.copy(), 0)]) {
    target.set(top, 0);
    expect(target.toArray()).toEqual([5, 0, 7]);
  }
  for (const index of [nd.array(true), nd.array(0.5), nd.array([1])])
    assertRefuses(() => a.get(index), 'IndexError', /whole number/);
});

describe('view', () => {
  const bytes = () => nd.arange(96, { dtype: 'uint8' }).reshape([3, 32]);

  test.each(DTYPES.filter((dtype) => dtype !== 'bool'))('as %s has the same bytes', (dtype) => {
    const source = bytes().slice('::-2, 16:');
    const view = source.view(dtype);
    expect(view.shape).toEqual([2, 16 / view.itemsize]);
    expect(view.toBytes()).toEqual(source.toBytes());
    expect(view.view('uint8')).toEqual(source);
    view.slice(0).fill(0);
    expect(source.sum(1).toArray()).toEqual([0n, 376n]);
  });

  test('reads the bits of IEEE 754, in any layout if the size stays', () => {
    const a = nd.array([[1, 2], [-2, 0.5]], { dtype: 'float32' });
    expect(a.T.view('uint32').toArray()).toEqual([[0x3f800000, 0xc0000000], [0x40000000, 0x3f000000]]);
    expect(a.view('complex64').get(1, 0)).toEqual({ re: -2, im: 0.5 });
    expect(nd.array(1).view('int64').item()).toBe(0x3ff0000000000000n);
    expect(nd.zeros([0, 3]).view('int8').shape).toEqual([0, 24]);
  });

  test('of a caller’s memory, shared or not', () => {
    for (const Buffer of [ArrayBuffer, SharedArrayBuffer]) {
      const own = new Uint8Array(new Buffer(16), 4, 8);
      const view = nd.asarray(own).view('uint32').addInPlace(0x0102);
      expect([...own]).toEqual([2, 1, 0, 0, 2, 1, 0, 0]);
      expect([view.data.byteOffset, view.get(1)]).toEqual([4, 258]);
      assertRefuses(() => view.view('float64'), 'ValueError', /not aligned/);
    }
  });

  test('refuses what no view can express', () => {
    assertRefuses(() => bytes().slice(':, :3').view('int16'), 'ShapeError', /whole number/);
    assertRefuses(() => nd.array(1).view('int8'), 'ShapeError', /shape \[\]/);
    assertRefuses(() => bytes().slice(':, ::2').view('int16'), 'ValueError', /contiguous/);
    assertRefuses(() => bytes().slice(':, 1:3').view('int16'), 'ValueError', /not aligned/);
    assertRefuses(() => nd.zeros([2, 3], { dtype: 'int8' }).slice(':, :2').view('int16'), 'ValueError', /not aligned/);
  });

  test('works on each layer, or refuses by name', () => {
    const a = nd.array([1, -1], { dtype: 'int8' });
    expect(a.named('k').view('uint8')).toEqual(nd.array([1, 255], { dtype: 'uint8' }).named('k'));
    expect(nd.fuse((x) => x.neg().view('uint8').add(1))(a).toArray()).toEqual([0, 2]);
    expect(nd.fuse((x) => x.view('uint16'))(a).toArray()).toEqual([0xff01]);
    const lazy = nd.views.roll(a, 1).view('uint8');
    expect([lazy.toArray(), lazy.flags.writable]).toEqual([[255, 1], false]);
    assertRefuses(() => nd.ma.array(a).view('uint8'), 'ValueError', /^view: .*masked/);
    expect(() => nd.grad((x) => x.view('float32').sum())([1])).toThrow(/view/);
  });
});

test('readonly refuses every write, and follows those to its source', () => {
  for (const a of [nd.ones([2, 2]), nd.ma.array(nd.ones([2, 2])), nd.views.roll(nd.ones([2, 2]), 1)]) {
    const view = a.readonly();
    for (const write of [
      () => view.set(0, 0, 5),
      () => view.T.slice(0).fill(5),
      () => view.addInPlace(1),
      () => view.assignAt([[0]], 5),
      () => nd.neg(a, { out: view }),
    ])
      assertRefuses(write, 'ValueError', /read-only/);
    a.set(0, 0, 7);
    expect([view.toArray(), view.flags.writable]).toEqual([[[7, 1], [1, 1]], false]);
  }
  expect(nd.ones([2]).readonly().view('int8').flags.writable).toBe(false);
  expect(nd.grad((x) => x.readonly().square().sum())([3]).toArray()).toEqual([6]);
});

describe('printing', () => {
  afterEach(() => nd.configure({ print: { precision: 8, threshold: 1000, edgeitems: 3 } }));

  test('follows the settings, which toString can override', () => {
    nd.configure({ print: { precision: 2 } });
    nd.configure({ print: { threshold: 4, edgeitems: 1 } });
    const a = nd.arange(5).div(3);
    expect([`${a}`, inspect(a)]).toEqual(['[0.00, ..., 1.33]', 'NDArray<float64, [5]> [0.00, ..., 1.33]']);
    expect(a.toString({ precision: 1, threshold: 5 })).toBe('[0.0, 0.3, 0.7, 1.0, 1.3]');
  });

  test('shows everything without a threshold, up to a limit', () => {
    nd.configure({ print: { threshold: Infinity } });
    expect(String(nd.ones([60, 60])).match(/1/g)).toHaveLength(3600);
    assertRefuses(() => String(nd.broadcastTo(1, [1e9])), 'MemoryError', /lower the threshold/);
    expect(nd.broadcastTo(1, [1e9]).toString({ threshold: 0, edgeitems: 1e8 })).toBe('[1, ...]');
  });

  test('a refused setting changes nothing', () => {
    const settings = { print: { precision: 1, edgeitems: 0 } };
    assertRefuses(() => nd.configure(settings), 'ValueError', /edgeitems must be/);
    expect(String(nd.array(0.25))).toBe('0.25');
  });
});

describe('draws', () => {
  const rng = () => nd.random.defaultRng(7);

  test.each([
    ['random', []],
    ['standardNormal', []],
    ['uniform', [1, 2]],
    ['normal', [1, 2]],
    ['integers', [1, 9]],
    ['exponential', [2]],
    ['poisson', [2]],
    ['binomial', [9, 0.5]],
    ['choice', [9]],
  ])('%s takes its size bare', (name, parameters) => {
    for (const size of [4, [3, 3]])
      expect(rng()[name](...parameters, size)).toEqual(rng()[name](...parameters, { size }));
    assertRefuses(() => rng()[name](...parameters, 3, 3), 'ValueError', /no use for 3/);
    assertRefuses(() => rng()[name](...parameters, 3, { size: 3 }), 'ValueError', /'size'/);
  });

  test.each([
    ['uniform', [2, 8], 5, Math.sqrt(3)],
    ['normal', [5, 2], 5, 2],
    ['exponential', [3], 3, 3],
  ])('%s in float32 has its mean and deviation', (name, parameters, mean, deviation) => {
    const drawn = rng()[name](...parameters, [1e5], { dtype: 'float32' }).expect('float32', [1e5]);
    nd.testing.assertAllclose([drawn.mean(), drawn.std()], [mean, deviation], { rtol: 0.02 });
    assertRefuses(() => rng()[name]({ dtype: 'int32' }), 'DTypeError', /float32 or float64/);
  });

  test('rand and randn take a dtype', () => {
    for (const draw of [nd.random.rand, nd.random.randn]) {
      expect(draw([2], { dtype: 'float32' }).dtype).toBe('float32');
      assertRefuses(() => draw(2, 3), 'ValueError', /no use for 3/);
    }
  });
});
