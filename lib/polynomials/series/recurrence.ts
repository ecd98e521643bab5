// The recurrence of a basis, at an x that is an array of points or is itself a series.
import type { NDArray } from '../../core/arrays/ndarray.js';
import { add, div, mul } from '../../ops/elementwise/arithmetic.js';
import { sliced } from '../../ops/index/slice.js';
import type { Basis } from './bases.js';
import { countOf, sumOf, transformed } from './coefficients.js';

/** How to multiply by x, and how to add what comes of that. */
export interface Variable {
  times(value: NDArray): NDArray;
  plus(a: NDArray, b: NDArray): NDArray;
}

export function atPoints(x: NDArray): Variable {
  return { times: (value) => mul(value, x), plus: (a, b) => add(a, b) };
}

/** The variable `offset + scale·x`, where the values are themselves series in `basis`. */
export function inBasis(name: string, basis: Basis, offset = 0, scale = 1): Variable {
  const plus = (a: NDArray, b: NDArray): NDArray => sumOf(name, a, b);
  const times = (c: NDArray): NDArray => {
    const product = scaled(transformed(name, basis.timesX, c), scale);
    return offset === 0 ? product : plus(product, mul(c, offset));
  };
  return { times, plus };
}

function scaled(value: NDArray, factor: number, divisor = 1): NDArray {
  const product = factor === 1 ? value : mul(value, factor);
  return divisor === 1 ? product : div(product, divisor);
}

/** `value·(divisor·x - same)/up - earlier·down/downDivisor`. Zero terms are left out, for infinite x. */
function step(
  x: Variable,
  [up, same, , divisor]: ReturnType<Basis['timesX']>,
  value: NDArray,
  [downDivisor, , down]: ReturnType<Basis['timesX']>,
  earlier: NDArray | undefined,
): NDArray {
  let next = scaled(x.times(value), divisor, up);
  if (same !== 0) next = x.plus(next, scaled(value, -same, up));
  return earlier && down !== 0 ? x.plus(next, scaled(earlier, -down, downDivisor)) : next;
}

/** `unit` times each of the first `count` basis polynomials. */
export function termsOf(basis: Basis, x: Variable, unit: NDArray, count: number): NDArray[] {
  const terms = [unit];
  for (let n = 0; n < count - 1; n++) {
    const rule = basis.timesX(n);
    terms.push(step(x, rule, terms[n], rule, terms[n - 1]));
  }
  return terms;
}

/** `unit` times the series `c`, by Clenshaw's method. */
export function summed(
  name: string,
  basis: Basis,
  x: Variable,
  unit: NDArray,
  c: NDArray,
): NDArray {
  const term = (n: number): NDArray => mul(sliced(name, c, [n]), unit);
  let sum = term(countOf(c) - 1);
  let earlier: NDArray | undefined;
  for (let n = countOf(c) - 2; n >= 0; n--)
    [sum, earlier] = [
      x.plus(step(x, basis.timesX(n), sum, basis.timesX(n + 1), earlier), term(n)),
      sum,
    ];
  return sum;
}
