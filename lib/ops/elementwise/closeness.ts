// Comparing arrays as wholes, and within a tolerance.
import { isNDArray, type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { sameShape } from '../../core/arrays/shape.js';
import { isList, readFlag, readNumber, readOptions } from '../../core/calls/arguments.js';
import { computeType, inexactType } from '../../core/types/dtype.js';
import { type ArrayInput, type Made, type ShapeOf, typed } from '../../core/types/input-types.js';
import type { Broadcast, Checked } from '../../core/types/shape-types.js';
import { isTypedArray } from '../base/borrow.js';
import { castTo } from '../base/copy.js';
import { readArray, readOperand } from '../base/operands.js';
import { everyPiece, inPieces } from '../base/pieces.js';
import { all } from '../reduce/truths.js';
import { abs, add, mul, sub } from './arithmetic.js';
import { isfinite, isnan } from './classification.js';
import { eq, le } from './comparison.js';
import { commonType } from './define.js';
import { logicalAnd, logicalOr } from './logic.js';

/** When two values count as close: `abs(a - b) <= atol + rtol * abs(b)`. */
export interface Tolerance<Bound = number> {
  /** 1e-5 by default. */
  rtol?: Bound;
  /** 1e-8 by default. */
  atol?: Bound;
  /** Lets NaN match NaN. */
  equalNan?: boolean;
}

/** Like eq, but NaN may match NaN. */
export function matches(a: NDArray, b: NDArray, equalNan: boolean): NDArray {
  const pairsNans = equalNan && typeOf(a).isInexact && typeOf(b).isInexact;
  return pairsNans ? logicalOr(eq(a, b), logicalAnd(isnan(a), isnan(b))) : eq(a, b);
}

function readTolerance(name: string, what: string, given: unknown): NDArray | number {
  const isArray = isList(given) || isTypedArray(given) || (isNDArray(given) && given.ndim > 0);
  return isArray ? readArray(name, given) : readNumber(name, what, given);
}

/** Reads the operands and tolerances, and passes them to `judge` with the elementwise test. */
function withCloseness<R>(
  name: string,
  given: readonly unknown[],
  options: Tolerance<ArrayInput> | undefined,
  judge: (arrays: NDArray[], close: (pieces: readonly NDArray[]) => NDArray) => R,
): R {
  const {
    rtol = 1e-5,
    atol = 1e-8,
    equalNan,
  } = readOptions(name, options, ['rtol', 'atol', 'equalNan']);
  const matchesNan = readFlag(name, 'equalNan', equalNan);
  const operands = given.map((value) => readOperand(name, value));
  const type = inexactType(commonType(operands));
  const bounds = [readTolerance(name, 'rtol', rtol), readTolerance(name, 'atol', atol)];
  const arrays = [
    ...operands.map((each) => readArray(name, each, type)),
    ...bounds.filter(isNDArray),
  ];
  return judge(arrays, ([a, b, ...pieces]) => {
    const [x, y] = [a, b].map((each) => castTo(name, each, computeType(type)));
    const [relative, absolute] = bounds.map((bound) =>
      isNDArray(bound) ? (pieces.shift() as NDArray) : bound,
    );
    const near = le(abs(sub(x, y)), add(mul(abs(y), relative), absolute));
    return logicalOr(logicalAnd(near, isfinite(y)), matches(x, y, matchesNan));
  });
}

/** Whether each pair is within a tolerance. An infinity is close only to itself. */
export function isclose<const A extends ArrayInput, const B extends ArrayInput>(
  a: A,
  b: B & Checked<Broadcast<ShapeOf<A>, ShapeOf<B>>>,
  options?: Tolerance<ArrayInput>,
): Made<'bool', Broadcast<ShapeOf<A>, ShapeOf<B>>> {
  const name = 'isclose';
  return typed(
    withCloseness(name, [a, b], options, (arrays, close) => inPieces(name, arrays, close)),
  );
}

/** Whether every pair is within a tolerance, as for {@link isclose}. */
export function allclose(a: ArrayInput, b: ArrayInput, options?: Tolerance<ArrayInput>): boolean {
  const name = 'allclose';
  return withCloseness(name, [a, b], options, (arrays, close) =>
    everyPiece(name, arrays, (pieces) => all(close(pieces))),
  );
}

/** Whether the two have the same shape and equal elements. Their dtypes may differ. */
export function arrayEqual(
  a: ArrayInput,
  b: ArrayInput,
  options?: { equalNan?: boolean },
): boolean {
  const name = 'arrayEqual';
  const equalNan = readFlag(name, 'equalNan', readOptions(name, options, ['equalNan']).equalNan);
  const [x, y] = [a, b].map((value) => readArray(name, value));
  return (
    sameShape(shapeOf(x), shapeOf(y)) &&
    everyPiece(name, [x, y], ([own, other]) => all(matches(own, other, equalNan)))
  );
}
