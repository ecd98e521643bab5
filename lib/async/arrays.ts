// The async forms of the heavy functions of arrays.
import * as order from '../ops/order/sort.js';
import * as distances from '../ops/products/distances.js';
import * as products from '../ops/products/matmul.js';
import * as quantiles from '../ops/statistics/quantiles.js';

import type { Axes, Axis } from '../core/axes.js';
import type { IndexDType, Inexact, Promote } from '../core/dtype-types.js';
import type { ArrayInput, DTypeOf, Made, Result, ShapeOf } from '../core/input-types.js';
import { NDArray } from '../core/ndarray.js';
import type { Checked, Loose, Matmul, Reduced } from '../core/shape-types.js';
import type { ReduceOptions, WithAxes } from '../ops/reduce/request.js';
import { type Abortable, asyncForm } from './defer.js';

/** The matrix product. */
export const matmul: <
  const A extends ArrayInput,
  const B extends ArrayInput,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  b: B & Checked<Matmul<ShapeOf<A>, ShapeOf<B>>>,
  options?: Abortable & { out?: Out },
) => Promise<Result<Out, Promote<DTypeOf<A>, DTypeOf<B>>, Matmul<ShapeOf<A>, ShapeOf<B>>>> =
  asyncForm('matmul', products.matmul, { takesOut: true });

/** A sorted copy. */
export const sort: <const A extends ArrayInput, const Ax extends Axis | null = -1>(
  a: A,
  options?: Ax | (order.SortOptions<Ax> & Abortable),
) => Promise<Made<DTypeOf<A>, order.Sorted<A, Ax>>> = asyncForm('sort', order.sort);

/** The positions that would sort the array. */
export const argsort: <
  const A extends ArrayInput,
  const Ax extends Axis | null = -1,
  T extends IndexDType = 'int32',
>(
  a: A,
  options?: Ax | (order.SortOptions<Ax> & Abortable & { dtype?: T }),
) => Promise<Made<T, order.Sorted<A, Ax>>> = asyncForm('argsort', order.argsort);

/** The `k` greatest elements along an axis. */
export const topk: <
  const A extends ArrayInput,
  const Ax extends Axis | null = -1,
  T extends IndexDType = 'int32',
>(
  a: A,
  k: number,
  options?: Ax | (order.TopOptions<Ax, T> & Abortable),
) => Promise<order.Top<DTypeOf<A>, Loose<order.Sorted<A, Ax>>, T>> = asyncForm('topk', order.topk);

/** The median. */
export const median: <
  const A extends ArrayInput,
  const Ax extends Axes | undefined = undefined,
  Keep extends boolean = false,
  Out extends NDArray | undefined = undefined,
>(
  a: WithAxes<A, Ax>,
  options?: Ax | (ReduceOptions<Ax, Keep, Out> & Abortable),
) => Promise<Result<Out, Inexact<DTypeOf<A>>, Reduced<ShapeOf<A>, Ax, Keep>>> = asyncForm(
  'median',
  quantiles.median,
  { takesOut: true },
);

/** The value below which the fraction `q` of the elements lie. */
export const quantile: <
  const A extends ArrayInput,
  Q extends ArrayInput,
  const Ax extends Axes | undefined = undefined,
  Keep extends boolean = false,
  M extends quantiles.QuantileMethod = 'linear',
  Out extends NDArray | undefined = undefined,
>(
  a: WithAxes<A, Ax>,
  q: Q,
  options?: Ax | (ReduceOptions<Ax, Keep, Out> & Abortable & { method?: M }),
) => Promise<quantiles.Estimated<A, Q, Ax, Keep, M, Out>> = asyncForm(
  'quantile',
  quantiles.quantile,
  { takesOut: true },
);

/** The distance of each row of `a` from each row of `b`. */
export const cdist: <A extends ArrayInput, B extends ArrayInput>(
  a: A,
  b: B,
  options?: Abortable & { metric?: distances.Metric },
) => Promise<Made<distances.Measured<A, B>, [number, number]>> = asyncForm(
  'cdist',
  distances.cdist,
);

/** The `k` rows of `corpus` that are nearest to each query. */
export const nearest: <
  C extends ArrayInput,
  const Q extends ArrayInput,
  T extends IndexDType = 'int32',
>(
  corpus: C,
  queries: Q,
  options?: distances.NearestOptions<T> & Abortable,
) => Promise<distances.Neighbours<distances.Measured<C, Q>, Loose<ShapeOf<Q>>, T>> = asyncForm(
  'nearest',
  distances.nearest,
);
