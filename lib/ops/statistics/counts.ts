// Counting elements, by value and by bin.
import { scalarArray } from '../../core/arrays/elements.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { sameShape } from '../../core/arrays/shape.js';
import { readOptions, readWhole } from '../../core/calls/arguments.js';
import { dispatch } from '../../core/calls/dispatch.js';
import { ShapeError, show, ValueError } from '../../core/errors.js';
import type { IndexDType } from '../../core/types/dtype-types.js';
import { REALS, requireKind, type TypeInfo, types } from '../../core/types/dtype.js';
import { type ArrayInput, type Made, typed } from '../../core/types/input-types.js';
import { castTo } from '../base/copy.js';
import { readArray, readVector } from '../base/operands.js';
import { everyPiece, piecesOf } from '../base/pieces.js';
import { isfinite } from '../elementwise/classification.js';
import { eq } from '../elementwise/comparison.js';
import { logicalAnd } from '../elementwise/logic.js';
import { floor } from '../elementwise/rounding.js';
import { isOneNumber, onlyElement, onlyItem } from '../index/element.js';
import { FLAT, scatter, TALLY } from '../index/gather.js';
import { MIN, reduceAll, SUM } from '../reduce/primitive.js';
import { reducer, type Reducer } from '../reduce/request.js';
import { max, readIndexType } from '../reduce/totals.js';
import { all } from '../reduce/truths.js';

/** An array whose elements must be whole and not negative. */
export function readCounts(name: string, what: string, array: NDArray): NDArray {
  const type = typeOf(array);
  requireKind(name, type, REALS);
  if (layoutOf(array).size === 0) return array;
  const isOne = isOneNumber(array);
  const least = Number(onlyItem(name, isOne ? array : reduceAll(MIN, array)));
  const areWhole = ([piece]: readonly NDArray[]): boolean =>
    all(logicalAnd(isfinite(piece), eq(floor(piece), piece)));
  const valid =
    least >= 0 &&
    (!type.isInexact || (isOne ? Number.isInteger(least) : everyPiece(name, [array], areWhole)));
  if (valid) return array;
  throw new ValueError(`${name}: ${what} must be whole numbers of 0 or more`);
}

/**
 * For each number below `length`, how often it is among the places, or the sum of its weights.
 * `placesOf` finds those for a piece of each source.
 */
export function tally(
  name: string,
  sources: readonly NDArray[],
  length: number,
  type: TypeInfo,
  weights?: NDArray,
  placesOf = (...pieces: NDArray[]): NDArray => pieces[0],
): NDArray {
  let totals: NDArray | undefined;
  for (const [amounts, ...pieces] of piecesOf(name, [
    weights ?? scalarArray(name, type, 1),
    ...sources,
  ])) {
    totals = composed(name, () => {
      const [values, indices] = [castTo(name, amounts, type), placesOf(...pieces)];
      const shape = shapeOf(indices);
      const tallying = {
        name,
        axis: 0,
        count: 1,
        shape,
        bounds: 'strict',
        shown: FLAT,
        into: [length],
      } as const;
      return totals
        ? scatter({ ...tallying, whole: totals, indices }, values, true)
        : dispatch(TALLY, [values, indices], tallying);
    });
  }
  return totals as NDArray;
}

export function readWeights(name: string, weights: unknown, source: NDArray): NDArray | undefined {
  if (weights === undefined) return undefined;
  const array = readArray(name, weights);
  requireKind(name, typeOf(array), REALS);
  if (sameShape(shapeOf(array), shapeOf(source))) return array;
  throw new ShapeError(
    `${name}: the weights have shape ${show(shapeOf(array))}, but the array has ${show(shapeOf(source))}`,
  );
}

/** How many elements are true or not zero. */
export const countNonzero: Reducer<'position', 'dtype', IndexDType> = reducer(
  'countNonzero',
  ['dtype'],
  (request) => {
    const { name, source, extra, count, out } = request;
    return composed(name, () =>
      request.reduce(
        SUM,
        castTo(name, source, types.bool),
        readIndexType(name, extra.dtype, count),
        out,
      ),
    );
  },
);

/** The options of {@link bincount}. */
export interface BincountOptions<W = ArrayInput | undefined, T = IndexDType> {
  /** Adds these up, in float64, in place of counting. */
  weights?: W;
  /** The least length of the result. */
  minlength?: number;
  /** The dtype of the counts. */
  dtype?: T;
}

/**
 * How often each of 0, 1, 2… comes in a vector.
 *
 * @example
 * nd.bincount([1, 3, 1]); // [0, 2, 0, 1]
 */
export function bincount<
  W extends ArrayInput | undefined = undefined,
  T extends IndexDType = 'int32',
>(
  x: ArrayInput,
  options?: BincountOptions<W, T>,
): Made<W extends undefined ? T : 'float64', [number]> {
  const name = 'bincount';
  const {
    weights,
    minlength = 0,
    dtype,
  } = readOptions(name, options, ['weights', 'minlength', 'dtype']);
  const source = readCounts(name, 'the elements', readVector(name, 'the array', x));
  const { size } = layoutOf(source);
  const amounts = readWeights(name, weights, source);
  const length = Math.max(
    readWhole(name, 'minlength', minlength, 0),
    size === 0 ? 0 : Number(onlyElement(name, max(source))) + 1,
  );
  return typed(
    tally(
      name,
      [source],
      length,
      amounts ? types.float64 : readIndexType(name, dtype, size),
      amounts,
    ),
  );
}
