// The coefficients of a series, which lie along the first axis with the lowest degree first.
import { type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { requireNoMask } from '../../core/calls/dispatch.js';
import { attributed, ShapeError, show } from '../../core/errors.js';
import { computeType, types } from '../../core/types/dtype.js';
import { withoutNames } from '../../names/layer.js';
import { castTo, copyAs } from '../../ops/base/copy.js';
import { readArray } from '../../ops/base/operands.js';
import { padded } from '../../ops/base/views.js';
import { constant } from '../../ops/create/filled.js';
import { abs, add, div, mul } from '../../ops/elementwise/arithmetic.js';
import { le } from '../../ops/elementwise/comparison.js';
import { logicalNot } from '../../ops/elementwise/logic.js';
import { truePositions } from '../../ops/index/positions.js';
import { sliced, span } from '../../ops/index/slice.js';
import { exactNumber } from '../../ops/output/values.js';
import { joined } from '../../ops/shape/join.js';
import type { Rule } from './bases.js';

/** Reports errors under `name`. Unlike `composed`, it does not keep every temporary until the end. */
export function inNameOf<T>(name: string, body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw attributed(name, error);
  }
}

/** Integers become float64. */
export function readInexact(name: string, given: unknown): NDArray {
  const array = readArray(name, given);
  const type = typeOf(array);
  const isInexact = type.kind === 'float' || type.kind === 'complex';
  return castTo(name, array, isInexact ? computeType(type) : types.float64);
}

/** One series, or with further axes one for each of their elements. */
export function readStack(name: string, given: unknown): NDArray {
  const c = withoutNames(name, readInexact(name, given));
  requireNoMask(name, c);
  if (shapeOf(c)[0] === 0) throw new ShapeError(`${name}: expected at least one coefficient`);
  return c.ndim === 0 ? padded(name, c, 1) : c;
}

export function readSeries(name: string, given: unknown): NDArray {
  const c = readStack(name, given);
  if (c.ndim === 1) return c;
  throw new ShapeError(`${name}: expected a vector of coefficients, got shape ${show(shapeOf(c))}`);
}

export const countOf = (c: NDArray): number => shapeOf(c)[0];

/** The coefficients, with the given numbers of zeros before and after them. */
export function extended(name: string, c: NDArray, before: number, after: number): NDArray {
  const zeros = (count: number): NDArray =>
    constant(name, typeOf(c), [count, ...shapeOf(c).slice(1)], 0);
  return before + after === 0 ? c : joined(name, [zeros(before), c, zeros(after)], 0);
}

export function sumOf(name: string, a: NDArray, b: NDArray): NDArray {
  const count = Math.max(countOf(a), countOf(b));
  return add(extended(name, a, 0, count - countOf(a)), extended(name, b, 0, count - countOf(b)));
}

/** A copy without the last coefficients that are no larger than `tolerance`. One always stays. */
export function trimmed(name: string, c: NDArray, tolerance = 0): NDArray {
  const present = truePositions(name, logicalNot(le(abs(c), tolerance)));
  if (present.size === 0) return constant(name, typeOf(c), [1], 0);
  return copyAs(name, span(name, c, 0, 0, exactNumber(name, sliced(name, present, [-1])) + 1));
}

/** The series of what `rule` makes of each basis polynomial. It has one coefficient more. */
export function transformed(name: string, rule: Rule, c: NDArray): NDArray {
  const rules = Array.from({ length: countOf(c) }, (_, n) => rule(n));
  const column = (k: number): NDArray => {
    const factors = rules.map((each) => each[k]);
    return padded(name, readArray(name, factors, typeOf(c)), 0, c.ndim - 1);
  };
  const shares: NDArray = div(c, column(3));
  let result = extended(name, mul(shares, column(0)), 1, 0);
  if (rules.some(([, same]) => same !== 0)) result = sumOf(name, result, mul(shares, column(1)));
  if (rules.some(([, , down]) => down !== 0))
    result = sumOf(name, result, span(name, mul(shares, column(2)), 0, 1, Infinity));
  return result;
}
