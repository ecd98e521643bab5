// The async forms of the functions that look at elements on their way.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { inChild } from '../support/child.js';
import { assertMatches } from '../support/compare.js';
import { UNSTRESSED } from '../support/stress.js';
import { noise } from '../support/values.js';

const N = 3000;
const levels = () => noise([N]).mul(20).round();
const laplacian = () => nd.sparse.diags([-1, 2.5, -1], { offsets: [-1, 0, 1], shape: [N, N] });
const partsOf = (result) =>
  result instanceof nd.sparse.SparseMatrix
    ? [result.indptr, result.indices, result.values].map((part) => nd.array(part))
    : result;

const FORMS = {
  unique: [nd.async.unique, nd.unique],
  histogram: [nd.async.histogram, nd.histogram],
  matmul: [nd.async.sparse.matmul, (a, b) => a.matmul(b)],
  cg: [nd.async.sparse.cg, nd.sparse.cg],
  lstsq: [nd.async.linalg.lstsq, nd.linalg.lstsq],
};
const ALL = { returnIndex: true, returnInverse: true, returnCounts: true };
const RULES = ['auto', 'fd', 'doane', 'scott', 'rice', 'sturges', 'sqrt'];

describe.each([
  ['unique', 'a vector', () => [levels()]],
  ['unique', 'all its parts', () => [levels().reshape([30, -1]).T, { ...ALL }]],
  ['unique', 'rows', () => [levels().sign().reshape([-1, 3]), { axis: 0, ...ALL }]],
  ['unique', 'a typed array', () => [levels().toTypedArray(), { ...ALL }]],
  ['unique', 'a list', () => [levels().toArray()]],
  ['unique', 'nothing', () => [[]]],
  ['unique', 'a lazy view', () => [nd.views.concatenate([levels(), levels()])]],
  ['histogram', 'equal bins', () => [levels(), { bins: 700, density: true }]],
  ['histogram', 'many pieces', () => [nd.tile(levels(), [200]), { bins: 'scott' }]],
  ['histogram', 'a range', () => [levels().astype('int8'), { range: [-3, 9] }]],
  ['histogram', 'edges', () => [levels(), { bins: nd.linspace(-9, 9, 999), weights: levels() }]],
  ...RULES.map((bins) => ['histogram', bins, () => [levels(), { bins }]]),
  ['matmul', 'sparse matrices', () => [laplacian(), laplacian()]],
  ['matmul', 'a vector', () => [laplacian(), levels()]],
  ['matmul', 'a matrix', () => [laplacian(), noise([N, 3])]],
  ['cg', 'a system', () => [laplacian(), levels(), { rtol: 1e-12 }]],
  ['cg', 'a guess', () => [laplacian(), levels(), { x0: levels(), m: laplacian(), maxiter: 7 }]],
  ['cg', 'complex numbers', () => [laplacian(), nd.fft.fft(levels())]],
  ['cg', 'lists', () => [[[2, 0], [0, 4]], [2, 2]]],
  ['cg', 'zeros', () => [laplacian(), nd.zeros(N)]],
  ['lstsq', 'a tall system', () => [noise([N, 3]), levels()]],
])('%s of %s', (name, _, make) => {
  const [later, now] = FORMS[name];

  /** Overwrites and ends all that can be. */
  function spoil(value) {
    if (value instanceof nd.sparse.SparseMatrix) value.values.fill(7);
    else if (value instanceof nd.NDArray) (value.flags.writeable && value.fill(7), value.dispose());
    else if (Array.isArray(value) || ArrayBuffer.isView(value)) value.fill(7);
    else for (const key of Object.keys(Object(value))) if (typeof value === 'object') (spoil(value[key]), delete value[key]);
  }

  test('gives the same bits, for the arguments as they were at the call', async () => {
    const given = make();
    const pending = [1, 2, 3].map(() => later(...given));
    given.forEach(spoil);
    const expected = partsOf(now(...make()));
    for (const result of await Promise.all(pending)) assertMatches(partsOf(result), expected);
  });
});

test('a function that looks too often to be run again each time still gives the same', () => {
  const [later, now] = inChild(async (nd) => {
    const given = [nd.arange(3000).sin(), { bins: 'stone' }];
    return [await nd.async.histogram(...given), nd.histogram(...given)].map(({ hist }) => hist.toArray());
  }, { env: UNSTRESSED });
  expect(later).toEqual(now);
});

test('their errors are rejections, also those that come late', async () => {
  await expect(nd.async.histogram(levels().div(0))).rejects.toThrow(/^histogram: the range must/);
  await expect(nd.async.histogram(nd.ma.array([1, null]))).rejects.toThrow(/masked array/);
  await expect(nd.async.unique([1], { count: true })).rejects.toThrow(/unknown option 'count'/);
  await expect(nd.async.sparse.cg(laplacian(), [1])).rejects.toThrow(nd.ShapeError);
  await expect(nd.async.sparse.matmul(laplacian(), [1])).rejects.toThrow(nd.ShapeError);
  await expect(nd.async.sparse.matmul(levels(), levels())).rejects.toThrow(/expected a sparse/);
});

test('cg stops at its signal between any two iterations', async () => {
  const controller = new AbortController();
  const pending = nd.async.sparse.cg(laplacian(), levels(), { rtol: 0, signal: controller.signal });
  for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
  controller.abort('enough');
  await expect(pending).rejects.toBe('enough');
});

test('no large job runs on the event loop, and none twice', () => {
  const counts = inChild(`async () => {
    const binding = (await import('./dist/addon/load.js')).addon;
    const { run, start } = binding;
    const large = { here: 0, there: 0 };
    const isLarge = ([, ...operands]) => operands.some(({ byteLength }) => byteLength >= 5e5);
    binding.run = (...call) => ((large.here += isLarge(call)), run(...call));
    binding.start = (calls, done) => ((large.there += calls.filter(isLarge).length), start(calls, done));
    const nd = await import('./dist/index.js');
    // An async call runs each op by itself, and now so does the plain one.
    nd.configure({ recycle: false });
    const x = nd.arange(5e5).mod(999);
    const a = nd.sparse.diags([-1, 2.5, -1], { offsets: [-1, 0, 1], shape: [5e5, 5e5] });
    const count = async (call) => (Object.assign(large, { here: 0, there: 0 }), await call(), { ...large });
    const counts = [];
    for (const [now, later, ...args] of [
      [nd.unique, nd.async.unique, x, { returnInverse: true, returnCounts: true }],
      [nd.histogram, nd.async.histogram, x],
      [(a, b) => a.matmul(b), nd.async.sparse.matmul, a, a],
      [nd.sparse.cg, nd.async.sparse.cg, a, x, { maxiter: 3 }],
    ])
      counts.push([await count(() => now(...args)), await count(() => later(...args))]);
    return counts;
  }`, { env: UNSTRESSED });
  for (const [now, later] of counts) {
    expect(now.here).toBeGreaterThan(1);
    expect(later).toEqual({ here: 0, there: now.here });
  }
});

test('a function that works in pieces has the temporaries of only one', () => {
  const [counts, growth] = inChild(async (nd) => {
    const bytes = nd.tile(nd.arange(4, { dtype: 'uint8' }), [5e6]);
    const before = process.memoryUsage().arrayBuffers;
    const pending = nd.async.histogram(bytes, { bins: 4, range: [0, 4] });
    const during = process.memoryUsage().arrayBuffers;
    return [(await pending).hist.toArray(), during - before];
  }, { env: UNSTRESSED });
  expect(counts).toEqual(Array(4).fill(5e6));
  expect(growth).toBeLessThan(10e6);
});
