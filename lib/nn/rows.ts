// The primitives that work on the rows along the last axis.
import { allocate } from '../core/allocate.js';
import { readAxis } from '../core/axes.js';
import type { Primitive } from '../core/dispatch.js';
import type { Inexact } from '../core/dtype-types.js';
import { computeType, inexactType, REALS, requireKind } from '../core/dtype.js';
import { ShapeError, show } from '../core/errors.js';
import type { DTypeOf, Made, ShapeOf } from '../core/input-types.js';
import { routineNumber, submit } from '../core/job.js';
import { layoutOf, NDArray, shapeOf, typeOf } from '../core/ndarray.js';
import { composed } from '../core/scope.js';
import { castTo, contiguousAs, copyAs } from '../ops/base/copy.js';
import { readArray } from '../ops/base/operands.js';
import { moved } from '../ops/base/views.js';

/** A float array with the shape of `A`. */
export type Floated<A> = [A] extends [unknown] ? Made<Inexact<DTypeOf<A>>, ShapeOf<A>> : never;

export function readReal(name: string, value: unknown, leastRank = 0): NDArray {
  const array = readArray(name, value);
  requireKind(name, typeOf(array), REALS);
  if (layoutOf(array).rank >= leastRank) return array;
  throw new ShapeError(
    `${name}: expected at least ${leastRank} ${leastRank === 1 ? 'axis' : 'axes'}, got shape ${show(shapeOf(array))}`,
  );
}

export interface Rowwise {
  readonly name: string;
  readonly parameters: readonly number[];
}

/** The result has the shape of the first input, and its dtype if that is a float. */
function rowwise(routineName: string): Primitive<Rowwise> {
  const routine = routineNumber(routineName);
  return {
    name: routineName,
    run: (given, { name, parameters }) =>
      composed(name, () => {
        const type = inexactType(typeOf(given[0]));
        const inputs = given.map((input) => contiguousAs(name, input, computeType(type)));
        const result = allocate(name, computeType(type), shapeOf(given[0]));
        submit({ name, routine, outputs: [result], inputs, parameters });
        return castTo(name, result, type);
      }),
  };
}

export const SOFTMAX = rowwise('softmax');
export const NORMALISE = rowwise('normalise');
export const TURN_PAIRS = rowwise('turnPairs');

/** Applies a function of the last axis to another. */
export function alongAxis(
  name: string,
  x: NDArray,
  given: unknown,
  change: (rows: NDArray) => NDArray,
): NDArray {
  const last = layoutOf(x).rank - 1;
  const axis = readAxis(name, given, x);
  return axis === last
    ? change(x)
    : composed(name, () => copyAs(name, moved(name, change(moved(name, x, axis)), last, axis)));
}
