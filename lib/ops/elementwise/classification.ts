// Telling and replacing the floats that are not finite.
import { readOptions } from '../../core/arguments.js';
import { realType } from '../../core/dtype.js';
import { ValueError, show } from '../../core/errors.js';
import { type ArrayInput, type Like, typed } from '../../core/input-types.js';
import { type NDArray, typeOf } from '../../core/ndarray.js';
import { composed } from '../../core/scope.js';
import { copyAs } from '../base/copy.js';
import { readArray } from '../base/operands.js';
import { finfo } from '../dtypes.js';
import { where } from './choice.js';
import { eq } from './comparison.js';
import { partwise } from './complex.js';
import { unary } from './define.js';

/** Whether each element is NaN; for a complex number, either part. */
export const isnan = unary({ name: 'isnan', rule: 'classification' });

/** Whether each element is infinite; for a complex number, either part. */
export const isinf = unary({ name: 'isinf', rule: 'classification' });

/** Whether each element is neither infinite nor NaN. */
export const isfinite = unary({ name: 'isfinite', rule: 'classification' });

/** What {@link nanToNum} puts in. By default 0, and the greatest and the least finite value. */
export interface Replacements {
  nan?: number;
  posinf?: number;
  neginf?: number;
}

/** A copy with finite numbers in place of NaN and the infinities. */
export function nanToNum<const A extends ArrayInput>(a: A, options?: Replacements): Like<A> {
  const name = 'nanToNum';
  const given = readOptions(name, options, ['nan', 'posinf', 'neginf']);
  const source = readArray(name, a);
  const type = typeOf(source);
  const { max } = finfo(type.isInexact ? (realType(type).name as 'float64') : 'float64');
  const { nan = 0, posinf = max, neginf = -max } = given;
  const odd: unknown[] = [nan, posinf, neginf].filter((value) => typeof value !== 'number');
  if (odd.length > 0)
    throw new ValueError(`${name}: a replacement must be a number, got ${show(odd[0])}`);
  if (!type.isInexact) return typed(copyAs(name, source));
  const replaced = (part: NDArray): NDArray => {
    const finite: NDArray = where(
      eq(part, Infinity),
      posinf,
      where(eq(part, -Infinity), neginf, part),
    );
    return where(isnan(part), nan, finite);
  };
  return typed(composed(name, () => partwise(name, source, replaced)));
}
