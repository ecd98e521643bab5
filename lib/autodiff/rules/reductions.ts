// The rules of reductions and running totals.
import { layoutOf, NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import { allAxes } from '../../core/shape.js';
import { permuted, reshaped } from '../../ops/base/views.js';
import { constant } from '../../ops/create/filled.js';
import { add, div, mul, sub } from '../../ops/elementwise/arithmetic.js';
import { maximum, where } from '../../ops/elementwise/choice.js';
import { isnan } from '../../ops/elementwise/classification.js';
import { eq } from '../../ops/elementwise/comparison.js';
import { exp } from '../../ops/elementwise/exponential.js';
import { logicalOr } from '../../ops/elementwise/logic.js';
import { span } from '../../ops/index/slice.js';
import { mean } from '../../ops/reduce/moments.js';
import { withoutNan } from '../../ops/reduce/nan.js';
import { reducedCount, reducedLayout, type Reducing } from '../../ops/reduce/primitive.js';
import { cumprod, cumsum } from '../../ops/reduce/scans.js';
import { sum } from '../../ops/reduce/totals.js';
import { flip } from '../../ops/shape/axes.js';
import { joined } from '../../ops/shape/join.js';
import { pull, type Pull, type Rule, type Rules, type Step } from '../rule.js';
import { divOrZero } from './elementwise.js';

/** A result or its gradient, with the reduced axes back as length 1. */
function kept(value: NDArray, { name, shapes, parameters }: Step<Reducing>): NDArray {
  return reshaped(name, value, reducedLayout(shapes[0], parameters.axes, true).shape);
}

function over({ parameters }: Step<Reducing>): { axis: readonly number[]; keepdims: true } {
  return { axis: parameters.axes, keepdims: true };
}

function freedom({ shapes, parameters: { axes, ddof = 0 } }: Step<Reducing>): number {
  return Math.max(reducedCount(shapes[0], axes) - ddof, 0);
}

/** `g` has the reduced axes back. */
function reducing(
  uses: string,
  back: (g: NDArray, saved: NDArray[], step: Step<Reducing>) => NDArray,
): Pull {
  return pull<Reducing>(uses, (g, saved, step) => back(kept(g, step), saved, step));
}

/** Equal extremes share the gradient evenly. */
function shareAmongTies(
  g: NDArray,
  a: NDArray,
  extreme: NDArray,
  step: Step<Reducing>,
  skipsNan = false,
): NDArray {
  const equal: NDArray = eq(a, kept(extreme, step));
  const ties: NDArray = skipsNan ? equal : logicalOr(equal, isnan(a));
  return where(ties, div(g, maximum(sum(ties, { ...over(step), dtype: typeOf(g).name }), 1)), 0);
}

/** A copy moved `by` places along an axis, with `filler` coming in. */
function shifted(name: string, a: NDArray, axis: number, by: number, filler: number): NDArray {
  const shape = shapeOf(a);
  const count = Math.min(Math.abs(by), shape[axis]);
  const incoming = constant(name, typeOf(a), shape.with(axis, count), filler);
  return joined(
    name,
    by > 0
      ? [incoming, span(name, a, axis, 0, shape[axis] - count)]
      : [span(name, a, axis, count, Infinity), incoming],
    axis,
  );
}

/** For each element, the product of the others. It divides by nothing, so zeros are no trouble. */
function productOfOthers(a: NDArray, { name, parameters: { axes } }: Step<Reducing>): NDArray {
  const order = [...allAxes(layoutOf(a).rank).filter((axis) => !axes.includes(axis)), ...axes];
  const arranged = permuted(name, a, order);
  const count = reducedCount(shapeOf(a), axes);
  const lanes = reshaped(name, arranged, [count && layoutOf(a).size / count, count]);
  const before = (values: NDArray): NDArray => shifted(name, cumprod(values, 1), 1, 1, 1);
  const others = mul(before(lanes), flip(before(flip(lanes, 1)), 1));
  return permuted(
    name,
    reshaped(name, others, shapeOf(arranged)),
    order.map((_, axis) => order.indexOf(axis)),
  );
}

/** s[i] = g[i] + a[i + 1]·s[i + 1], solved by doubling the reach of each term. */
function runningProductGradient(
  name: string,
  g: NDArray,
  a: NDArray,
  products: NDArray,
  axis: number,
): NDArray {
  let [sums, factors] = [g, shifted(name, a, axis, -1, 0)];
  for (let reach = 1; reach < shapeOf(a)[axis]; reach *= 2) {
    sums = add(sums, mul(factors, shifted(name, sums, axis, -reach, 0)));
    factors = mul(factors, shifted(name, factors, axis, -reach, 0));
  }
  return mul(shifted(name, products, axis, 1, 1), sums);
}

const SCAN_RULE = (multiplies: boolean): Pull =>
  pull<{ axis: number }>(multiplies ? 'ar' : '', (g, [a, r], { name, parameters: { axis } }) =>
    multiplies
      ? runningProductGradient(name, g, a, r, axis)
      : flip(cumsum(flip(g, axis), axis), axis),
  );

const centred = (a: NDArray, step: Step<Reducing>): NDArray => sub(a, mean(a, over(step)));
const numbersOnly = (a: NDArray, g: NDArray): NDArray => where(isnan(a), 0, g);
const extreme = (skipsNan: boolean): Pull =>
  reducing('ar', (g, [a, r], step) => shareAmongTies(g, a, r, step, skipsNan));

/** For a sum of a function of `a - b`, whose derivative is `derivative`. */
function centredSum(derivative: (a: NDArray, b: NDArray) => NDArray): Rule {
  return [1, -1].map((sign) => reducing('ab', (g, [a, b]) => mul(mul(g, sign), derivative(a, b))));
}

export const REDUCTION_RULES: Rules = {
  sum: reducing('', (g) => g),
  nansum: reducing('a', (g, [a]) => numbersOnly(a, g)),
  mean: reducing('', (g, _, step) => div(g, freedom(step))),
  prod: reducing('a', (g, [a], step) => mul(g, productOfOthers(a, step))),
  nanprod: reducing('a', (g, [a], step) =>
    numbersOnly(a, mul(g, productOfOthers(withoutNan(a, 1), step))),
  ),
  min: extreme(false),
  max: extreme(false),
  nanmin: extreme(true),
  nanmax: extreme(true),
  extrema: pull<Reducing>('ar', (_, [a, ...results], step) =>
    [0, 2]
      .flatMap((k) =>
        step.upstream[k] ? [shareAmongTies(kept(step.upstream[k], step), a, results[k], step)] : [],
      )
      .reduce((x, y) => add(x, y)),
  ),
  var: reducing('a', (g, [a], step) => mul(mul(g, 2 / freedom(step)), centred(a, step))),
  std: reducing('ar', (g, [a, r], step) =>
    mul(divOrZero(div(g, freedom(step)), kept(r, step)), centred(a, step)),
  ),
  norm: reducing('ar', (g, [a, r], step) =>
    mul(g, div(a, where(kept(r, step), kept(r, step), Infinity))),
  ),
  shiftedExp: centredSum((a, b) => exp(sub(a, b))),
  nanSquares: centredSum((a, b) => mul(numbersOnly(a, sub(a, b)), 2)),
  cumsum: SCAN_RULE(false),
  cumprod: SCAN_RULE(true),
};
