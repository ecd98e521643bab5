// Weighted means, and the summary of a sample.
import { asOwner } from '../../core/arrays/allocate.js';
import type { Axes } from '../../core/arrays/axes.js';
import { type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { type Shape } from '../../core/arrays/shape.js';
import { mayHaveGaps, readable } from '../../core/calls/dispatch.js';
import { ValueError } from '../../core/errors.js';
import type { Apply, Inexact, Promote } from '../../core/types/dtype-types.js';
import {
  computeType,
  type DType,
  inexactType,
  REALS,
  requireKind,
  types,
} from '../../core/types/dtype.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Made,
  type ShapeOf,
  typed,
} from '../../core/types/input-types.js';
import { promote } from '../../core/types/promotion.js';
import type { Reduced } from '../../core/types/shape-types.js';
import { castTo } from '../base/copy.js';
import { dressedLike } from '../base/dress.js';
import { readArray } from '../base/operands.js';
import { stretched } from '../base/views.js';
import { constant } from '../create/filled.js';
import { div, mul } from '../elementwise/arithmetic.js';
import { sumInPieces } from '../reduce/in-pieces.js';
import { mean, std } from '../reduce/moments.js';
import { MEAN, SUM } from '../reduce/primitive.js';
import { type ReduceOptions, Request, type WithAxes } from '../reduce/request.js';
import { max, min, sum } from '../reduce/totals.js';
import { all } from '../reduce/truths.js';
import { median } from './quantiles.js';
import { alignedWeights } from './weights.js';

/** The options of {@link average}, or its bare axis. The weights have the shape of the array or of its reduced axes. */
export type AverageOptions<Ax, Keep, W> =
  Ax | (Omit<ReduceOptions<Ax, Keep>, 'out'> & { weights?: W });

export type Averaged<A, Ax, Keep, W> = [A] extends [unknown]
  ? Made<
      W extends undefined ? Inexact<DTypeOf<A>> : Promote<Inexact<DTypeOf<A>>, DTypeOf<W>>,
      Reduced<ShapeOf<A>, Ax, Keep>
    >
  : never;

/**
 * The weighted mean. Weights that sum to 0 are a ValueError.
 *
 * @example
 * nd.average([1, 5], { weights: [3, 1] }); // 2
 */
export function average<
  const A extends ArrayInput,
  const Ax extends Axes | undefined = undefined,
  Keep extends boolean = false,
  W extends ArrayInput | undefined = undefined,
>(
  a: WithAxes<A, Ax>,
  options?: AverageOptions<Ax, Keep, W>,
  more?: AverageOptions<never, Keep, W>,
): Averaged<A, Ax, Keep, W>;
export function average(
  a: ArrayInput,
  options?: AverageOptions<Axes | undefined, boolean, ArrayInput | undefined>,
): NDArray {
  const name = 'average';
  const request = new Request<{ weights: unknown }>(name, a, options, [
    'axis',
    'keepdims',
    'weights',
  ]);
  const { source, extra } = request;
  if (extra.weights === undefined)
    return typed(request.reduce(MEAN, source, inexactType(request.type)));
  const given = alignedWeights(request, readArray(name, extra.weights));
  const type = promote(inexactType(request.type), typeOf(given));
  const wide = computeType(type);
  const [sums, totals] = composed(name, () => {
    // The weight of a masked element does not count.
    const weights = mayHaveGaps(source)
      ? dressedLike(name, stretched(name, given, shapeOf(source)), [source])
      : given;
    const totals = request.reduceKeeping(SUM, [weights], wide);
    if (!mayHaveGaps(totals) && !all(totals)) throw new ValueError(`${name}: the weights sum to 0`);
    const weighted = ([values, amounts]: readonly NDArray[]): NDArray =>
      mul(values, castTo(name, amounts, wide));
    return [sumInPieces(name, [source, weights], request.axes, weighted), totals];
  });
  // Outside a composed function, dividing masked arrays masks a lane whose weights sum to 0.
  const quotients: NDArray = div(sums, totals);
  return typed(asOwner(request.deliver(quotients, type)));
}

/** What {@link describe} gives. */
export interface Description<D extends DType = DType, S = Shape> {
  count: Made<'int32', S>;
  sum: Made<Apply<'sum', D>, S>;
  mean: Made<Inexact<D>, S>;
  std: Made<Inexact<D>, S>;
  min: Made<D, S>;
  median: Made<Inexact<D>, S>;
  max: Made<D, S>;
}

/** The options of {@link describe}, or its bare axis. `ddof` is that of `std`. */
export type DescribeOptions<Ax, Keep> =
  Ax | (Omit<ReduceOptions<Ax, Keep>, 'out'> & { ddof?: number });

/** The count, sum, mean, deviation, least, median and greatest. There must be an element. */
export function describe<
  const A extends ArrayInput,
  const Ax extends Axes | undefined = undefined,
  Keep extends boolean = false,
>(
  a: WithAxes<A, Ax>,
  options?: DescribeOptions<Ax, Keep>,
  more?: DescribeOptions<never, Keep>,
): Description<DTypeOf<A>, Reduced<ShapeOf<A>, Ax, Keep>>;
export function describe(
  a: ArrayInput,
  options?: DescribeOptions<Axes | undefined, boolean>,
): Description {
  const name = 'describe';
  const request = new Request(name, a, options, ['axis', 'keepdims', 'ddof']);
  const { source, type, axes, keepdims, extra, count, shape } = request;
  requireKind(name, type, REALS);
  const over = { axis: axes, keepdims };
  return composed(name, () => ({
    count: typed(
      request.deliver(
        mayHaveGaps(source)
          ? readable(name, request.countPresent(types.int32))[0]
          : constant(name, types.int32, shape, count),
        types.int32,
      ),
    ),
    sum: typed(sum(source, over)),
    mean: typed(mean(source, over)),
    std: typed(std(source, { ...over, ddof: extra.ddof })),
    min: typed(min(source, over)),
    median: typed(median(source, over)),
    max: typed(max(source, over)),
  }));
}
