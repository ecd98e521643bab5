// Seeded random expressions give the same fused as eager, over dtypes, layouts and broadcasts.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { LAYOUTS, relaid } from '../support/layouts.js';
import { DTYPES, noise, seeded, wholes } from '../support/values.js';

const SHAPES = [
  [],
  [1],
  [7],
  [5, 3],
  [4, 4],
  [2, 1, 37],
  [3, 9, 10],
  [70, 45],
  [2, 2500],
  [2100, 2],
  [2, 17_000],
];
const NUMBERS = [2, -1, 0.5, 0, 300, true, 3n];

const unary = (names) => names.split(' ').map((name) => (_, a) => `nd.${name}(${a()})`);
const binary = (names) => names.split(' ').map((name) => (_, a, b) => `nd.${name}(${a()}, ${b()})`);
const EXACT = [
  ...unary('neg abs sign floor isnan logicalNot conj'),
  ...binary('add sub mul maximum fmin lt eq ge logicalAnd bitwiseXor'),
  (_, a, b) => `nd.where(${a()}, ${b()}, ${a()})`,
  (_, a, b) => `nd.clip(${a()}, ${b()}, 3)`,
];
const ELEMENTWISE = [
  ...EXACT,
  ...unary('exp sqrt tanh log1p sin round real square nanToNum'),
  ...binary('div pow mod atan2 leftShift isclose'),
  (pick, a) => `nd.astype(${a()}, '${pick(DTYPES)}')`,
];
const reduction = (names) =>
  names
    .split(' ')
    .map(
      (name) => (pick, a) =>
        `nd.${name}(${a()}, { axis: ${pick(['null', 0, -1, -1, '[0, -1]'])}, keepdims: ${pick([true, true, false])} })`,
    );
// On small whole numbers these are exact, in any order of summing.
const WITH_REDUCTIONS = [
  ...EXACT,
  ...reduction('sum sum sum max min argmax argmin any nansum countNonzero'),
  ...unary('transpose flip ravel'),
];

/** Tries random functions of three arrays and a number, and returns how many were valid. */
function compare(seed, forms, dtypes, make) {
  const next = seeded(seed);
  const pick = (values) => values[Math.floor(next() * values.length)];
  let valid = 0;
  for (let turn = 0; turn < 60; turn++) {
    const names = ['a', 'b', 'c'];
    const array = (depth) =>
      depth === 0 || next() < 0.15
        ? pick(names)
        : pick(forms)(
            pick,
            () => array(depth - 1),
            () => (next() < 0.3 ? pick(['k', 'k', '2', '0.25']) : array(depth - 1)),
          );
    const lines = ['s', 't', 'u'].map(
      (name) => `const ${name} = ${array(2)};${names.push(name) && ''}`,
    );
    const source = `${lines.join(' ')} return ${pick(['u', '[u, t]', '{ s, t, u }'])};`;
    const fn = new Function('nd', `return (a, b, c, k) => { ${source} }`)(nd);
    const fused = nd.fuse(fn);
    const types = [pick(dtypes), pick(dtypes)];
    for (let call = 0; call < 3; call++) {
      const shape = pick(SHAPES.slice(0, call === 0 ? undefined : 8));
      const broadcast = () =>
        shape.slice(pick([0, 0, 1])).map((length) => (next() < 0.2 ? 1 : length));
      const args = [shape, broadcast(), broadcast()].map((own, k) =>
        relaid(make(own, types[k % 2], turn + k + 1), pick(LAYOUTS)),
      );
      args.push(pick(NUMBERS));
      const label = `${source} on ${args.map((arg) => (arg.shape ? `${arg.dtype}[${arg.shape}]` : arg))}`;
      let expected;
      try {
        expected = fn(...args);
      } catch (error) {
        expect(error, label).toBeInstanceOf(nd.NdError);
        continue;
      }
      // The sign of a zero that a reduction picks depends on the order.
      assertMatches(fused(...args), expected, { anyZero: forms === WITH_REDUCTIONS }, label);
      valid++;
    }
  }
  return valid;
}

test.each([1, 2, 3, 4, 5, 6])('elementwise programs agree bit for bit, seed %i', (seed) => {
  const dtypes = seed % 2 ? DTYPES : ['float32', 'float64', 'float16', 'int32'];
  expect(
    compare(seed, ELEMENTWISE, dtypes, (shape, dtype, k) =>
      noise(shape, 'float64', k).mul(5).astype(dtype),
    ),
  ).toBeGreaterThan(40);
});

test.each([1, 2, 3, 4, 5, 6])('programs with reductions and views agree, seed %i', (seed) => {
  expect(
    compare(seed, WITH_REDUCTIONS, ['float64', 'int32', 'int8', 'bool'], wholes),
  ).toBeGreaterThan(40);
});

const ROUNDING = {
  softmax: (x, axis) => {
    const e = x.sub(x.max({ axis, keepdims: true })).exp();
    return e.div(e.sum({ axis, keepdims: true }));
  },
  standardised: (x, axis) =>
    x.sub(x.mean({ axis, keepdims: true })).div(x.std({ axis, keepdims: true, ddof: 1 }).add(1)),
  distances: (x, axis) =>
    nd.linalg.vectorNorm(x.sub(0.5), { axis }).add(x.square().mean(axis).sqrt()),
  logsumexp: (x, axis) => x.mul(3).logsumexp(axis),
};

test.each(Object.keys(ROUNDING))('%s agrees to rounding along every axis', (name) => {
  for (const axis of [0, 1, 2, [0, 2], null]) {
    const fused = nd.fuse((x) => ROUNDING[name](x, axis));
    for (const shape of [
      [9, 5, 130],
      [300, 70, 3],
      [3, 4, 20_000],
    ]) {
      const x = noise(shape, 'float32');
      assertMatches(fused(x), ROUNDING[name](x, axis), { scaled: 8 }, `${shape} along ${axis}`);
    }
  }
});
