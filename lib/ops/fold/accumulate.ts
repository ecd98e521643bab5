// The running results of a function of two arrays.
import { readOut } from '../../core/arrays/allocate.js';
import { readAxis } from '../../core/arrays/axes.js';
import { NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { readAxisOptions } from '../../core/calls/arguments.js';
import { dispatch } from '../../core/calls/dispatch.js';
import { attributed, DTypeError } from '../../core/errors.js';
import { readDType, TypeInfo } from '../../core/types/dtype.js';
import { requireNoLostImaginary } from '../../core/types/promotion.js';
import { castTo } from '../base/copy.js';
import { delivered } from '../base/destination.js';
import { readArray } from '../base/operands.js';
import { add, mul } from '../elementwise/arithmetic.js';
import type { FoldOptions } from '../elementwise/folding-types.js';
import type { Signature } from '../elementwise/primitive.js';
import { span } from '../index/slice.js';
import { cumprod, cumsum } from '../reduce/scans.js';
import { joined } from '../shape/join.js';
import { joinParameters, type Operator } from './operators.js';
import { ACCUMULATE } from './primitives.js';

function signatureOf(name: string, op: Operator['op'], type: TypeInfo): Signature {
  try {
    return op.signature(type);
  } catch (error) {
    throw attributed(name, error);
  }
}

/** The dtype to fold in: one whose results can be operands again. */
export function foldType(name: string, { op }: Operator, own: TypeInfo, dtype: unknown): TypeInfo {
  const given = readDType(name, dtype, own);
  requireNoLostImaginary(name, own, given);
  const { operand, result } = signatureOf(name, op, given);
  if (operand !== result)
    throw new DTypeError(`${name}: the results are bool, so the array must be, got ${given.name}`);
  if (dtype !== undefined && result !== given)
    throw new DTypeError(`${name}: cannot give dtype ${given.name}`);
  return result;
}

/** `accumulate` from whole-array ops. For an associative op, a doubling scan in log n rounds. */
function stepwise(
  name: string,
  { join, isFree }: Operator,
  source: NDArray,
  axis: number,
): NDArray {
  const length = shapeOf(source)[axis];
  const part = (whole: NDArray, start: number, stop: number): NDArray =>
    span(name, whole, axis, start, stop);
  if (!isFree) {
    const rows = [part(source, 0, 1)];
    for (let k = 1; k < length; k++) rows.push(join(rows[k - 1], part(source, k, k + 1)));
    return joined(name, rows, axis);
  }
  let totals = source;
  for (let reach = 1; reach < length; reach *= 2) {
    const later = join(part(totals, 0, -reach), part(totals, reach, length));
    totals = joined(name, [part(totals, 0, reach), later], axis);
  }
  return totals;
}

/** Runs the native `accumulate`. `source` must already have the dtype of the results. */
export function accumulated(
  name: string,
  operator: Operator,
  source: NDArray,
  axis: number,
): NDArray {
  const result = dispatch(ACCUMULATE, [source], {
    name,
    axis,
    parameters: joinParameters(operator, typeOf(source)),
    equivalent: (values) => stepwise(name, operator, values, axis),
  });
  // The kernel skips the function's checks of values, so run them on all the steps at once.
  if (operator.isGuarded)
    operator.join(span(name, result, axis, 0, -1), span(name, source, axis, 1, Infinity));
  return result;
}

export function accumulate(
  name: string,
  operator: Operator,
  a: unknown,
  options: unknown,
): NDArray {
  const given = readAxisOptions(name, options as FoldOptions, ['axis', 'dtype', 'out']);
  const source = readArray(name, a);
  const axis = readAxis(name, given.axis === undefined ? 0 : given.axis, source);
  const { dtype } = given;
  const result = composed(name, (): NDArray => {
    if (operator.join === add) return cumsum(source, { axis, dtype });
    if (operator.join === mul) return cumprod(source, { axis, dtype });
    const type = foldType(name, operator, typeOf(source), dtype);
    return accumulated(name, operator, castTo(name, source, type), axis);
  });
  return delivered(name, result, readOut(name, given.out));
}
