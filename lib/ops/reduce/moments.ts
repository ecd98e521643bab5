// Means, variances and deviations.
import { readNumber } from '../../core/arguments.js';
import {
  type InexactDType,
  INEXACTS,
  inexactType,
  readDType,
  realType,
  requireKind,
  type TypeInfo,
} from '../../core/dtype.js';
import type { FloatDType } from '../../core/dtype.js';
import type { NDArray } from '../../core/ndarray.js';
import { requireNoLostImaginary } from '../../core/promotion.js';
import { composed } from '../../core/scope.js';
import { partOf } from '../base/views.js';
import { add } from '../elementwise/arithmetic.js';
import { sqrt } from '../elementwise/exponential.js';
import { DEVIATION, MEAN, VARIANCE } from './primitive.js';
import { type Reducer, reducer, type Request } from './request.js';

export function meanType({ name, type: own, extra }: Request): TypeInfo {
  const type = readDType(name, extra.dtype, inexactType(own));
  requireKind(name, type, INEXACTS);
  requireNoLostImaginary(name, own, type);
  return type;
}

/** The arithmetic mean: float64 for integers, and NaN for no elements. */
export const mean: Reducer<'inexact', 'dtype', InexactDType> = reducer(
  'mean',
  ['dtype'],
  (request) => request.reduce(MEAN, request.source, meanType(request), request.out),
);

export function readSpread({ name, type: own, extra }: Request): { type: TypeInfo; ddof: number } {
  const type = readDType(name, extra.dtype, realType(inexactType(own)));
  requireKind(name, type, ['float']);
  return { type, ddof: extra.ddof === undefined ? 0 : readNumber(name, 'ddof', extra.ddof) };
}

function spread(request: Request, takesRoot: boolean): NDArray {
  const { name, source, out } = request;
  const { type, ddof } = readSpread(request);
  if (request.type.kind !== 'complex')
    return request.reduce(takesRoot ? DEVIATION : VARIANCE, source, type, out, ddof);
  return composed(name, () => {
    const [re, im] = (['re', 'im'] as const).map((part) =>
      request.reduce(VARIANCE, partOf(name, source, part), type, undefined, ddof),
    );
    return takesRoot ? sqrt(add(re, im), { out }) : add(re, im, { out });
  });
}

/** The mean squared distance from the mean. It is also exported as `var`. */
export const variance: Reducer<'spread', 'dtype' | 'ddof', FloatDType> = reducer(
  'var',
  ['dtype', 'ddof'],
  (request) => spread(request, false),
);

/** The standard deviation: the square root of {@link variance}. */
export const std: Reducer<'spread', 'dtype' | 'ddof', FloatDType> = reducer(
  'std',
  ['dtype', 'ddof'],
  (request) => spread(request, true),
);
