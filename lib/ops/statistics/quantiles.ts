// Medians and quantiles, by selection.
import type { Axes } from '../../core/arrays/axes.js';
import { isScalar, scalarArray } from '../../core/arrays/elements.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { allAxes, type Shape, sizeOf } from '../../core/arrays/shape.js';
import { readChoice } from '../../core/calls/arguments.js';
import { mayHaveGaps, requireNoMask } from '../../core/calls/dispatch.js';
import { ValueError } from '../../core/errors.js';
import type { Inexact, Promote } from '../../core/types/dtype-types.js';
import { inexactType, REALS, requireKind, type TypeInfo, types } from '../../core/types/dtype.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Result,
  type ShapeOf,
  typed,
} from '../../core/types/input-types.js';
import { promote } from '../../core/types/promotion.js';
import type { Reduced } from '../../core/types/shape-types.js';
import { withoutNames } from '../../names/layer.js';
import { castTo, contiguousAs } from '../base/copy.js';
import { readArray } from '../base/operands.js';
import { flattened, moved, permuted, reshaped, stretched } from '../base/views.js';
import { constant } from '../create/filled.js';
import { add, div, mul, sub } from '../elementwise/arithmetic.js';
import { maximum, minimum, where } from '../elementwise/choice.js';
import { isnan } from '../elementwise/classification.js';
import { eq, ge, gt, le, lt } from '../elementwise/comparison.js';
import { partwise } from '../elementwise/complex.js';
import { logicalAnd, logicalOr } from '../elementwise/logic.js';
import { ceil, floor, rint } from '../elementwise/rounding.js';
import { typeForIndices } from '../index/positions.js';
import { span } from '../index/slice.js';
import { ordered, takenAlong } from '../order/primitive.js';
import { countNumbers } from '../reduce/nan.js';
import {
  type ReduceOptions,
  type Reducer,
  reducer,
  Request,
  type WithAxes,
} from '../reduce/request.js';
import { cumsum } from '../reduce/scans.js';
import { all } from '../reduce/truths.js';
import { joined } from '../shape/join.js';
import { alignedWeights } from './weights.js';

/** The place of quantile `q` among `n` sorted elements, from 0. A fraction lies between two. */
type Place = (n: NDArray, q: NDArray) => NDArray;

const linear: Place = (n, q) => mul(sub(n, 1), q);

/** Hyndman and Fan's continuous family. */
function plotting(alpha: number, beta: number): Place {
  return (n, q) => sub(add(mul(n, q), add(mul(q, 1 - alpha - beta), alpha)), 1);
}

/** The methods that always give one of the elements. */
const PICKING = {
  lower: (n, q) => floor(linear(n, q)),
  higher: (n, q) => ceil(linear(n, q)),
  nearest: (n, q) => rint(linear(n, q)),
  inverted_cdf: (n, q) => sub(ceil(mul(n, q)), 1),
  closest_observation: (n, q) => sub(rint(mul(n, q)), 1),
} satisfies Record<string, Place>;

const METHODS = {
  linear,
  midpoint: (n, q) => div(add(floor(linear(n, q)), ceil(linear(n, q))), 2),
  averaged_inverted_cdf: (n, q) => div(sub(add(floor(mul(n, q)), ceil(mul(n, q))), 1), 2),
  interpolated_inverted_cdf: plotting(0, 1),
  hazen: plotting(0.5, 0.5),
  weibull: plotting(0, 0),
  median_unbiased: plotting(1 / 3, 1 / 3),
  normal_unbiased: plotting(3 / 8, 3 / 8),
  ...PICKING,
} satisfies Record<string, Place>;

/** NumPy's ways to estimate a quantile. */
export type QuantileMethod = keyof typeof METHODS;

type Between = (below: NDArray, above: NDArray, fraction: NDArray) => NDArray;

/** Interpolates from the nearer end, so that rounding cannot leave the interval. */
const interpolate: Between = (below, above, fraction) => {
  const gap: NDArray = sub(above, below);
  return where(
    lt(fraction, 0.5),
    add(below, mul(gap, fraction)),
    sub(above, mul(gap, sub(1, fraction))),
  );
};

const halfway: Between = (below, above) =>
  partwise('median', add(below, above), (part) => div(part, 2));

/** A row for each result, from an array with the shape of the argument. */
function lanesOf({ name, axes, count, shape }: Request<unknown>, array: NDArray): NDArray {
  const kept = allAxes(array.ndim).filter((axis) => !axes.includes(axis));
  return reshaped(name, permuted(name, withoutNames(name, array), [...kept, ...axes]), [
    sizeOf(shape),
    count,
  ]);
}

/** A row for each result and a column for each quantile. Without `between`, the elements themselves. */
function estimate(
  request: Request<unknown>,
  q: NDArray,
  place: Place,
  skipsNan: boolean,
  between?: Between,
): NDArray {
  const { name, source, count, type } = request;
  const rows = sizeOf(request.shape);
  if (count === 0) {
    if (!between && !type.isInexact)
      throw new ValueError(`${name}: there is nothing to choose from`);
    return constant(name, inexactType(type), [rows, layoutOf(q).size], NaN);
  }
  const lanes = lanesOf(request, source);
  const counts =
    skipsNan && type.isInexact
      ? countNumbers(request)
      : mayHaveGaps(source) && request.countPresent(types.float64);
  const n = counts
    ? reshaped(name, withoutNames(name, counts), [rows, 1])
    : constant(name, types.float64, [1, 1], count);
  const last: NDArray = maximum(sub(n, 1), 0);
  const places: NDArray = minimum(maximum(place(n, q), 0), last);
  // The last element of a lane tells whether it has a NaN, as those are sorted to the end.
  const ranks = joined(name, [floor(places), ceil(places), last], 1);
  const arranged = ordered(
    lanes,
    { name, axis: 1 },
    (counts && rows > 1) || mayHaveGaps(source) ? undefined : flattened(name, ranks),
  );
  const found = takenAlong(name, arranged, ranks, 1);
  const wide = between ? castTo(name, found, promote(type, types.float64)) : found;
  const { size } = layoutOf(q);
  const [below, above, greatest] = [0, 1, 2].map((k) =>
    span(name, wide, 1, k * size, k === 2 ? Infinity : (k + 1) * size),
  );
  const value: NDArray = between
    ? where(eq(below, above), below, between(below, above, sub(places, floor(places))))
    : below;
  return where(isnan(greatest), greatest, value);
}

/** A weight for each element: `given` has their shape, or that of the reduced axes. */
function readWeights(request: Request<unknown>, given: unknown): NDArray {
  const { name, source } = request;
  const weights = withoutNames(name, readArray(name, given));
  for (const each of [source, weights]) requireNoMask(name, each);
  requireKind(name, typeOf(weights), REALS);
  const wide = castTo(name, weights, types.float64);
  if (!all(ge(wide, 0)) || !all(lt(wide, Infinity)))
    throw new ValueError(`${name}: the weights must be finite, and 0 or more`);
  return stretched(name, alignedWeights(request, wide), shapeOf(source));
}

/** Weighted quantiles: the least elements whose running weight is above 0 and reaches `q`. */
function weighed(
  request: Request<unknown>,
  q: NDArray,
  weights: NDArray,
  skipsNan: boolean,
): NDArray {
  const { name, count } = request;
  const lanes = lanesOf(request, request.source);
  if (count === 0) throw new ValueError(`${name}: there is nothing to choose from`);
  const order = ordered(lanes, { name, axis: 1, positions: typeForIndices(count) });
  const [sorted, amounts] = [lanes, lanesOf(request, weights)].map((each) =>
    takenAlong(name, each, order, 1),
  );
  const running: NDArray = cumsum(skipsNan ? where(isnan(sorted), 0, amounts) : amounts, 1);
  const total = span(name, running, 1, -1, count);
  const flaw = span(name, sorted, 1, skipsNan ? 0 : -1, skipsNan ? 1 : count);
  if (!all(logicalOr(isnan(flaw), logicalAnd(gt(total, 0), lt(total, Infinity)))))
    throw new ValueError(`${name}: the weights must have a finite sum above 0`);
  const [shares, goals]: NDArray[] = [div(running, total), maximum(q, Number.MIN_VALUE)];
  // A binary search in all lanes at once.
  let places = constant(name, types.float64, [shapeOf(lanes)[0], q.size], 0);
  for (let step = 2 ** Math.floor(Math.log2(count)); step >= 1; step /= 2) {
    const next: NDArray = minimum(add(places, step), count);
    places = where(lt(takenAlong(name, shares, sub(next, 1), 1), goals), next, places);
  }
  return where(isnan(flaw), flaw, takenAlong(name, sorted, places, 1));
}

function middle(request: Request, skipsNan: boolean): NDArray {
  const { name, type } = request;
  return composed(name, () =>
    request.deliver(
      estimate(request, scalarArray(name, types.float64, 0.5), linear, skipsNan, halfway),
      inexactType(type),
    ),
  );
}

/** The middle element, or the mean of the middle two. It is NaN if there is one. */
export const median: Reducer<'inexact'> = reducer('median', [], (request) =>
  middle(request, false),
);

/** The median of the elements that are not NaN. */
export const nanmedian: Reducer<'inexact'> = reducer('nanmedian', [], (request) =>
  middle(request, true),
);

/** The options of a quantile, or its bare axis. The default method is `'linear'`, and `weights` need `'inverted_cdf'`. */
export type QuantileOptions<Ax, Keep, M, Out> =
  Ax | (ReduceOptions<Ax, Keep, Out> & { method?: M; weights?: ArrayInput });

export type Estimated<A, Q, Ax, Keep, M, Out> = Result<
  Out,
  M extends keyof typeof PICKING
    ? DTypeOf<A>
    : Q extends number
      ? Inexact<DTypeOf<A>>
      : Promote<Inexact<DTypeOf<A>>, DTypeOf<Q>>,
  Q extends number ? Reduced<ShapeOf<A>, Ax, Keep> : Shape
>;

/** A quantile over any axes. The axes of `q` come first in the result. */
export type Quantile = <
  const A extends ArrayInput,
  Q extends ArrayInput,
  const Ax extends Axes | undefined = undefined,
  Keep extends boolean = false,
  M extends QuantileMethod = 'linear',
  Out extends NDArray | undefined = undefined,
>(
  a: WithAxes<A, Ax>,
  q: Q,
  options?: QuantileOptions<Ax, Keep, M, Out>,
  more?: QuantileOptions<never, Keep, M, Out>,
) => Estimated<A, Q, Ax, Keep, M, Out>;

function quantiler(name: string, whole: number, skipsNan: boolean): Quantile {
  return (a, q, options) => {
    const request = new Request<{ method: unknown; weights: unknown }>(name, a, options, [
      'axis',
      'keepdims',
      'out',
      'method',
      'weights',
    ]);
    const method = readChoice(
      name,
      'method',
      request.extra.method,
      Object.keys(METHODS) as QuantileMethod[],
    );
    const { weights } = request.extra;
    if (weights !== undefined && method !== 'inverted_cdf')
      throw new ValueError(
        `${name}: only the method 'inverted_cdf' takes weights, got '${method}'`,
      );
    const given = withoutNames(name, readArray(name, q));
    requireNoMask(name, given);
    for (const type of [request.type, typeOf(given)]) requireKind(name, type, REALS);
    const picks = Object.hasOwn(PICKING, method);
    const type: TypeInfo = picks
      ? request.type
      : promote(inexactType(request.type), isScalar(q) ? types.bool : typeOf(given));
    return typed(
      composed(name, () => {
        const fractions: NDArray = div(castTo(name, flattened(name, given), types.float64), whole);
        if (!all(ge(fractions, 0)) || !all(le(fractions, 1)))
          throw new ValueError(`${name}: q must be from 0 to ${whole}`);
        const values =
          weights !== undefined
            ? weighed(request, fractions, readWeights(request, weights), skipsNan)
            : estimate(
                request,
                fractions,
                METHODS[method],
                skipsNan,
                picks ? undefined : interpolate,
              );
        return request.deliver(contiguousAs(name, moved(name, values, 0)), type, [
          ...shapeOf(given),
          ...request.shape,
        ]);
      }),
    );
  };
}

/**
 * The value below which the fraction `q` of the elements lie.
 *
 * @example
 * nd.quantile([1, 2, 3, 4, 5], [0.25, 0.875]); // [2, 4.5]
 */
export const quantile: Quantile = quantiler('quantile', 1, false);

/** As {@link quantile}, with `q` from 0 to 100. */
export const percentile: Quantile = quantiler('percentile', 100, false);

/** The quantile of the elements that are not NaN. */
export const nanquantile: Quantile = quantiler('nanquantile', 1, true);

/** The percentile of the elements that are not NaN. */
export const nanpercentile: Quantile = quantiler('nanpercentile', 100, true);
