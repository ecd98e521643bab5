import fc from 'fast-check';
import { expect, test } from 'vitest';

import * as nd from 'ndlane';

import { assertRefuses } from '../support/compare.js';

const { views } = nd;
const positions = (length, k) =>
  [k, 3 * k + 1, k, 5 * k + 2].map((each) => (each % length) - (k % 2) * length);
const bounds = (length, k) => [k % (length + 1), (k % (length + 1)) + (k % 3)];

/** Each takes an array, an axis and a number, and has a lazy form and an eager one. */
const STEPS = {
  concatenate: (lib) => (a, axis) => lib.concatenate([a, a.flip(axis)], axis),
  stack: (lib) => (a, axis) => (a.ndim > 3 ? a : lib.stack([a.flip(), a], axis)),
  roll: (lib) => (a, axis, k) => lib.roll(a, k - 20, axis),
  rollFlat: (lib) => (a, _, k) => lib.roll(a, k - 20),
  take: (lib) => (a, axis, k) => lib.take(a, positions(a.shape[axis], k), axis),
  takeFlat: (lib) => (a, _, k) => lib.take(a, positions(a.size, k)),
  repeat: (lib) => (a, axis, k) => lib.repeat(a, k % 2 ? 2 : nd.arange(a.shape[axis]).mod(3), axis),
  omit: (lib) => (a, axis, k) => {
    const [start, stop] = bounds(a.shape[axis], k);
    return lib === nd
      ? nd.delete(a, nd.range(start, stop), axis)
      : views.omit(a, { [axis]: [start, stop] });
  },
  crop: (lib) => (a, axis, k) =>
    lib === nd ? nd.split(a, [k % 2, 3], axis)[1] : views.crop(a, { [axis]: [k % 2, 3] }),
  slice: () => (a, axis, k) =>
    a.select({ [axis]: ['::2', '::-3', '1:', '-2::-1', a.ndim > 1 ? -1 : ':'][k % 5] }),
  move: () => (a, axis) => a.moveaxis(axis, 0),
  expand: () => (a, axis) => (a.ndim > 3 ? a : a.expandDims(axis)),
};
const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(9), fc.nat(40)), {
  minLength: 1,
  maxLength: 5,
});
const applied = (lib, start, list) =>
  list.reduce(
    (a, [step, axis, k]) => (a.size === 0 ? a : STEPS[step](lib)(a, axis % a.ndim, k)),
    start,
  );
const numbered = () => nd.arange(24).reshape([2, 3, 4]);

test('chains of lazy views read as their eager forms do, also after the source changes', () => {
  fc.assert(
    fc.property(steps, fc.boolean(), (list, isMasked) => {
      const source = isMasked ? nd.ma.array(numbered()) : numbered();
      const view = applied(views, source, list);
      source.mulInPlace(3).set(1, 1, 1, isMasked ? null : -1);
      const eager = applied(nd, source, list);
      expect([view.shape, view.toArray(), view.add(1).toArray()]).toEqual([
        eager.shape,
        eager.toArray(),
        eager.add(1).toArray(),
      ]);
      for (const [index, value] of [...eager.entries()].slice(-9))
        expect(view.get(...index)).toBe(value);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('writes through them reach just the elements that the eager forms read', () => {
  const changed = (x) => -x - 1;
  const writes = [
    [(view) => view.assign(view.neg().sub(1)), (origins) => origins],
    [(view) => view.mapInPlace(changed), (origins) => origins],
    [(view) => view.subInPlace(view.mul(2).add(1)), (origins) => origins],
    [
      (view) => view.set(...view.shape.map(() => 0), changed(view.ravel().get(0))),
      (origins) => origins.ravel().slice(':1'),
    ],
    [
      (view) => view.assignAt([[-1]], view.pick([-1]).map(changed)),
      (origins) => origins.pick([-1]),
    ],
  ];
  fc.assert(
    fc.property(steps, fc.constantFrom(...writes), (list, [write, touched]) => {
      const source = numbered();
      const view = applied(views, source, list);
      fc.pre(view.size > 0 && !list.some(([step]) => step === 'repeat'));
      write(view);
      const reached = new Set(touched(applied(nd, numbered(), list)).values());
      expect(source.toArray()).toEqual(
        numbered()
          .map((x) => (reached.has(x) ? changed(x) : x))
          .toArray(),
      );
    }),
    { seed: 2, numRuns: 500 },
  );
});

test('making, slicing and indexing a view allocate nothing of its size', () => {
  const huge = nd.arange(3).broadcastTo([1e8, 3]);
  nd.configure({ maxBytes: 4096 });
  try {
    const made = [
      views.stack([huge, huge]),
      views.roll(huge, 1),
      views.repeat(huge, 4, 0),
      views.take(huge, [2, 1], 1),
      views.omit(huge, { 1: [1, 2] }),
    ];
    expect(made.map((view) => view.T.flip().get(...view.shape.map(() => 0)))).toEqual([
      2, 1, 2, 1, 2,
    ]);
  } finally {
    nd.configure({ maxBytes: 2 ** 32 });
  }
});

test('a mapped view has sources and names, but no memory', () => {
  const [a, b] = [nd.zeros(2).named('x'), nd.ones(2)];
  const view = views.roll(views.stack([a, b], { axis: 1, name: 'y' }), 1, 'x');
  expect([view instanceof nd.MappedView, view.names, view.copy() instanceof nd.MappedView]).toEqual(
    [true, ['x', 'y'], false],
  );
  expect(view.sources.map((source) => [a, b].indexOf(source))).toEqual([0, 1]);
  for (const member of ['data', 'strides'])
    assertRefuses(() => view[member], 'ValueError', /copy\(\)/);
});

test('a view keeps its sources past a scope, and goes through fuse, grad and async calls', async () => {
  const view = nd.scope(() =>
    views.take(views.concatenate([nd.array([3, 1]), nd.array([2])]), [2, 1, 0]),
  );
  expect(
    nd
      .fuse((x) => x.mul(2))(view)
      .toArray(),
  ).toEqual([4, 2, 6]);
  expect((await nd.async.sort(view)).toArray()).toEqual([1, 2, 3]);
  const loss = (x) =>
    views
      .repeat(x, 2)
      .mul(nd.stopGradient(views.concatenate([x, x])))
      .sum();
  expect(
    nd
      .grad(loss)(nd.array([1, 5]))
      .toArray(),
  ).toEqual([6, 6]);
});

test('blocks come in row order, and write through', () => {
  const a = nd.zeros([3, 3]);
  views.blocks(a, [1], [1, 2]).forEach((block, k) => block.fill(k));
  views.quadrants(a, 2, 1).bottomLeft.fill(9);
  expect(a.toArray()).toEqual([
    [0, 1, 2],
    [3, 4, 5],
    [9, 4, 5],
  ]);
});

test.each([
  [
    (a) => views.stack([a, a.T]),
    'ShapeError',
    /array 1 has shape \[3, 2\], but the first has \[2, 3\]/,
  ],
  [(a) => views.concatenate([a, a.T]), 'ShapeError', /does not join/],
  [(a) => views.concatenate([a, a.astype('int8')]), 'DTypeError', /cannot cast/],
  [(a) => views.stack([a.named('x', 'y')], { name: 'x' }), 'ValueError', /twice/],
  [
    (a) => views.crop(a, { 1: [0, 4] }, { strict: true }),
    'IndexError',
    /not a range within axis 1 of length 3/,
  ],
  [(a) => views.omit(a, { row: [0, 1] }), 'IndexError', /no axis is named 'row'/],
  [(a) => views.take(a, [6]), 'IndexError', /out of range/],
  [(a) => views.blocks(a, [2, 1], []), 'IndexError', /in order/],
  [(a) => views.repeat(a, 2).fill(1), 'ValueError', /read-only/],
  [(a) => views.repeat(a, 2).set(0, 1), 'ValueError', /read-only/],
  [(a) => views.concatenate([a, a.broadcastTo([2, 3])]).fill(1), 'ValueError', /read-only/],
  [(a) => views.roll(a, 1, 0).diagonal().fill(1), 'ValueError', /read-only/],
  [(a) => views.roll(a, 1, 0).assignAt([[0, 5]], 1), 'IndexError', /out of range/],
  [(a) => views.roll(a, 1, 0).assign(nd.ma.array([[1], [null]])), 'ValueError', /would be lost/],
  [
    (a) =>
      Array(300)
        .fill()
        .reduce((view) => views.take(view, [0], 0), a),
    'ValueError',
    /nested more than 200/,
  ],
])('%s is refused', (call, code, message) => {
  const a = nd.zeros([2, 3]);
  assertRefuses(() => call(a), code, message);
  expect(a.any()).toBe(false);
});
