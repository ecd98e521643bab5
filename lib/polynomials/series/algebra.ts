// Products, quotients, values and calculus of series.
import { type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { Range } from '../../core/arrays/range.js';
import { readNumber, readWhole } from '../../core/calls/arguments.js';
import { ValueError } from '../../core/errors.js';
import { promote } from '../../core/types/promotion.js';
import { castTo, copyAs } from '../../ops/base/copy.js';
import { readVector } from '../../ops/base/operands.js';
import { padded, stretched } from '../../ops/base/views.js';
import { constant } from '../../ops/create/filled.js';
import { div, mul, neg, sub } from '../../ops/elementwise/arithmetic.js';
import { arrayEqual } from '../../ops/elementwise/closeness.js';
import { sliced, span } from '../../ops/index/slice.js';
import { ordered } from '../../ops/order/primitive.js';
import { stack } from '../../ops/shape/join.js';
import type { Basis } from './bases.js';
import { countOf, readInexact, sumOf, transformed, trimmed } from './coefficients.js';
import { atPoints, inBasis, summed, termsOf, type Variable } from './recurrence.js';

const one = (name: string, like: NDArray): NDArray => constant(name, typeOf(like), [1], 1);

export function product(name: string, basis: Basis, a: NDArray, b: NDArray): NDArray {
  const [short, long] = countOf(a) < countOf(b) ? [a, b] : [b, a];
  return trimmed(name, summed(name, basis, inBasis(name, basis), long, short));
}

export function power(name: string, basis: Basis, c: NDArray, exponent: number): NDArray {
  let result = one(name, c);
  for (let k = 0; k < exponent; k++) result = product(name, basis, c, result);
  return result;
}

export function divided(name: string, basis: Basis, a: NDArray, b: NDArray): [NDArray, NDArray] {
  const type = promote(typeOf(a), typeOf(b));
  const [dividend, divisor] = [a, b].map((c) => trimmed(name, castTo(name, c, type)));
  const zero = constant(name, type, [1], 0);
  if (arrayEqual(divisor, zero)) throw new ValueError(`${name}: the divisor is zero`);
  const count = countOf(dividend) - countOf(divisor) + 1;
  if (count < 1) return [zero, dividend];
  let rest = dividend;
  const quotient = termsOf(basis, inBasis(name, basis), divisor, count)
    .reverse()
    .map((multiple) => {
      const factor: NDArray = div(sliced(name, rest, [-1]), sliced(name, multiple, [-1]));
      rest = span(name, sub(rest, mul(multiple, factor)), 0, 0, -1);
      return factor;
    });
  return [stack(quotient.reverse()), trimmed(name, rest)];
}

/** The series `c` of `basis`, where `x` stands for its variable in terms of other series. */
export function substituted(name: string, basis: Basis, c: NDArray, x: Variable): NDArray {
  return trimmed(name, summed(name, basis, x, one(name, c), c));
}

/** Halves of the sorted roots are multiplied, so that the factors are of like degree. */
export function withRoots(name: string, basis: Basis, given: unknown): NDArray {
  const roots = readInexact(name, readVector(name, 'the roots', given, true));
  const x = inBasis(name, basis).times(one(name, roots));
  const join = (part: NDArray): NDArray => {
    if (part.size <= 1) return part.size === 0 ? one(name, roots) : sumOf(name, x, neg(part));
    const [even, odd] = [0, 1].map((start) =>
      join(sliced(name, part, [new Range(start, null, 2)])),
    );
    return product(name, basis, even, odd);
  };
  return join(ordered(roots, { name, axis: 0 }));
}

/** With `tensor`, each series of a stack is taken at every point. Otherwise they broadcast. */
export function valuesAt(
  name: string,
  basis: Basis,
  x: NDArray,
  c: NDArray,
  tensor: boolean,
): NDArray {
  const type = promote(typeOf(x), typeOf(c));
  const unit = stretched(name, constant(name, type, [], 1), shapeOf(x));
  return summed(name, basis, atPoints(x), unit, tensor ? padded(name, c, 0, x.ndim) : c);
}

/** Differentiates by inverting the basis's rule for integrals, from the highest degree down. */
function derivative(name: string, { integral }: Basis, c: NDArray): NDArray {
  const count = countOf(c) - 1;
  if (count === 0) return constant(name, typeOf(c), shapeOf(c), 0);
  const shares: (NDArray | undefined)[] = [];
  const terms: NDArray[] = [];
  for (let n = count; n > 0; n--) {
    const [[up, , , divisor], [, same], [, , down]] = [n - 1, n, n + 1].map(integral);
    const [here, above] = [shares.at(-1), shares.at(-2)];
    let rest = sliced(name, c, [n]);
    if (here && same !== 0) rest = sub(rest, mul(here, same));
    if (above && down !== 0) rest = sub(rest, mul(above, down));
    shares.push(div(rest, up));
    terms.push(mul(rest, divisor / up));
  }
  return stack(terms.reverse());
}

/** The options of a derivative. */
export interface DerivativeOptions {
  /** How often; once by default. */
  m?: number;
  /** Multiplies the result each time, for a change of variable. */
  scl?: number;
}

/** The options of an integral. */
export interface IntegralOptions extends DerivativeOptions {
  /** The value of each integral at `lbnd`, the first one first. Those left out are 0. */
  k?: number | readonly number[] | NDArray;
  /** The lower bound; 0 by default. */
  lbnd?: number;
}

export function differentiated(
  name: string,
  basis: Basis,
  c: NDArray,
  { m = 1, scl = 1 }: DerivativeOptions,
): NDArray {
  const [times, scale] = [readWhole(name, 'm', m, 0), readNumber(name, 'scl', scl)];
  let result = copyAs(name, c);
  for (let k = Math.min(times, countOf(c)); k > 0; k--)
    result = derivative(name, basis, mul(result, scale));
  return result;
}

export function integrated(
  name: string,
  basis: Basis,
  c: NDArray,
  { m = 1, scl = 1, k = [], lbnd = 0 }: IntegralOptions,
): NDArray {
  const [times, scale] = [readWhole(name, 'm', m, 0), readNumber(name, 'scl', scl)];
  const bound = constant(name, typeOf(c), [], readNumber(name, 'lbnd', lbnd));
  const starts = readVector(name, 'k', k, true);
  if (starts.size > times)
    throw new ValueError(`${name}: k has ${starts.size} constants, but m is ${times}`);
  const type = typeOf(starts).kind === 'complex' ? promote(typeOf(c), typeOf(starts)) : typeOf(c);
  let result = copyAs(name, castTo(name, c, type));
  for (let turn = 0; turn < times; turn++) {
    result = transformed(name, basis.integral, mul(result, scale));
    const start = turn < starts.size ? castTo(name, sliced(name, starts, [turn]), type) : 0;
    const shortfall: NDArray = sub(start, valuesAt(name, basis, bound, result, false));
    result = sumOf(name, result, padded(name, shortfall, 1));
  }
  return result;
}
