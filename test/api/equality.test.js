// Vitest and node:assert compare our containers by their contents. check:package runs the same suite in Jest.
import { inspect } from 'node:util';

import * as nd from 'ndlane';
import { assert as chai, expect, test } from 'vitest';

import pairs from '../../scripts/package/tests/pairs.cjs';
import suite from '../../scripts/package/tests/suite.cjs';
import { assertRefuses } from '../support/compare.js';

suite(nd, { test, expect });

test('so does Chai', () => {
  const { different, empty, equal } = pairs(nd);
  for (const [what, a, b] of [...different, ...empty]) chai.notDeepEqual(a, b, what);
  for (const [what, a, b] of equal) chai.deepEqual(a, b, what);
});

test('comparing changes nothing, and follows later writes', () => {
  const [a, b] = [nd.ones(500), nd.ones(500)];
  expect(a).toEqual(b);
  expect(a.flags.exposed).toBe(false);
  a.set(250, 2);
  expect(a).not.toEqual(b);
  expect(inspect(nd.ones(1))).toBe('NDArray<float64, [1]> [1]');
});

test('a 0-d array is no empty list', () => {
  for (const list of [(a) => [...a], (a) => Array.from(a), (a) => new Float64Array(a)])
    expect(() => list(nd.array(1))).toThrow(TypeError);
});

const { assertAllclose, assertArrayEqual } = nd.testing;

test('a failed assertion gives the count, the worst errors and their indices', () => {
  const compare = () =>
    assertAllclose([[1, 100], [0.5, 4]], [[1, 102], [1, 4]], { rtol: 0.01 });
  expect(compare).toThrow(
    [
      'assertAllclose: 2 of 4 elements differ by more than rtol 0.01 and atol 0',
      '  worst absolute error 2 at index [0, 1]: got 100, expected 102',
      '  worst relative error 0.5 at index [1, 0]: got 0.5, expected 1',
    ].join('\n'),
  );
  expect(compare).toThrow(nd.NdError);
  expect(compare).toThrow(expect.objectContaining({ name: 'AssertionError' }));
});

// As numpy.testing decides, but that a mask must match too.
test.each([
  [() => assertAllclose(1 + 5e-8, 1)],
  [() => assertAllclose(1 + 2e-7, 1), /1 of 1 .*\n.*at index \[\]/],
  [() => assertAllclose([1e-300], [0]), /error 1e-300/],
  [() => assertAllclose([1e-9], [0], { atol: 1e-8 })],
  [() => assertAllclose(nd.array([0.1], { dtype: 'float32' }), [0.1])],
  [() => assertAllclose([NaN, Infinity], [NaN, Infinity])],
  [() => assertAllclose([1, NaN], [1, NaN], { equalNan: false }), /NaN at index \[1\]/],
  [() => assertAllclose([9, NaN], [1, 1]), /2 of 2 .*\n.*\[1\]: got NaN/],
  [() => assertAllclose([Infinity], [-Infinity]), /got Infinity/],
  [() => assertAllclose([{ re: 0, im: 5 }], [{ re: 4, im: 2 }]), /absolute error 5 /],
  [() => assertAllclose(nd.ones([2, 3]), 1)],
  [() => assertAllclose(nd.ones([2, 3]), nd.ones([3])), /expected shape \[3\], got \[2, 3\]/],
  [() => assertAllclose(1, []), /expected shape \[0\], got \[\]/],
  [() => assertArrayEqual(nd.zeros([0]), [])],
  [() => assertArrayEqual(nd.array([1, 2], { dtype: 'int8' }), [1, 2])],
  [() => assertArrayEqual([NaN, -0], [NaN, 0])],
  [() => assertArrayEqual([true, false], [true, true]), /\[1\]: got false, expected true/],
  [() => assertArrayEqual([2n ** 60n + 1n], [2n ** 60n]), /error 1 .*got 1152921504606846977/],
  [() => assertArrayEqual(nd.ma.array([1, 7], { mask: [0, 1] }), nd.ma.array([1, null]))],
  [() => assertArrayEqual(nd.ma.array([1, 7], { mask: [0, 1] }), [1, 7]), /got masked/],
  [() => assertArrayEqual(nd.views.roll(nd.arange(2), 1), nd.array([1, 0]).named('k'))],
])('%s', (compare, message) => {
  if (message) expect(compare).toThrow(message);
  else expect(compare()).toBeUndefined();
});

test('tolerances are checked', () => {
  assertRefuses(() => assertAllclose(1, 1, { tol: 1 }), 'ValueError', /unknown option 'tol'/);
  assertRefuses(() => assertAllclose(1, 1, 1e-3), 'ValueError', /expected options/);
});
