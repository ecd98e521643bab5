// Making masked arrays.
import { readFlag, readNumber, readOptions } from '../core/arguments.js';
import type { Chosen } from '../core/dtype-types.js';
import { type DType, readDType, type Scalar } from '../core/dtype.js';
import { holds } from '../core/elements.js';
import { type ArrayInput, type DTypeOf, type ShapeOf, typed } from '../core/input-types.js';
import { NDArray, typeOf } from '../core/ndarray.js';
import { promoteScalar, requireNoLostImaginary } from '../core/promotion.js';
import { composed } from '../core/scope.js';
import { castTo, copyAs } from '../ops/base/copy.js';
import { readArray } from '../ops/base/operands.js';
import { isfinite } from '../ops/elementwise/classification.js';
import { eq, gt, lt } from '../ops/elementwise/comparison.js';
import { logicalNot, logicalOr } from '../ops/elementwise/logic.js';
import { readElement } from '../ops/index/element.js';
import { sliced } from '../ops/index/slice.js';
import { maskedOver, maskingOf, readFillValue, readMask } from './array.js';
import type { Masked, MaskedInput } from './members.js';
import { readWithNulls } from './nulls.js';
import { union } from './parts.js';

/** The options of `ma.array`. */
export interface MaskedOptions<T = DType | undefined> {
  /** True where an element is missing. It has the shape of the data, or is one value for all. It is copied. */
  mask?: ArrayInput;
  /** What `filled` puts in; 0 by default. */
  fillValue?: Scalar;
  /** Keeps masked elements masked, and unchanged, when they are written to. */
  hardMask?: boolean;
  dtype?: T;
}

/** The same input with a value in place of each null, for the compiler. */
type Present<A, Depth extends 0[] = []> = A extends null
  ? false
  : A extends readonly unknown[]
    ? Depth['length'] extends 6
      ? ArrayInput
      : { [K in keyof A]: Present<A[K], [...Depth, 0]> }
    : A;

/**
 * A masked array. It shares the memory of an array or typed array, as numpy.ma does. In lists, `null`
 * is a masked element.
 *
 * @example
 * nd.ma.array([1, null, 5]).mean(); // 3
 * nd.ma.array([1, 2], { mask: [true, false] }).filled(9); // [9, 2]
 */
export function array<const A extends MaskedInput, T extends DType | undefined = undefined>(
  data: A,
  options?: MaskedOptions<T>,
): Masked<Chosen<T, DTypeOf<Present<A>>>, ShapeOf<Present<A>>> {
  const name = 'ma.array';
  const { mask, fillValue, hardMask, dtype } = readOptions(name, options, [
    'mask',
    'fillValue',
    'hardMask',
    'dtype',
  ]);
  const wanted = dtype === undefined ? undefined : readDType(name, dtype);
  const [given, nulls] = readWithNulls(name, data, wanted);
  const type = wanted ?? typeOf(given);
  requireNoLostImaginary(name, typeOf(given), type);
  const traits = {
    fillValue: fillValue === undefined ? undefined : readFillValue(name, type, fillValue),
    isHard: hardMask === undefined ? undefined : readFlag(name, 'hardMask', hardMask),
  };
  // Disposing the masked array must not end an array that the caller still has.
  const values =
    given === (data as unknown) && type === typeOf(given)
      ? sliced(name, given, [])
      : castTo(name, given, type);
  const gaps =
    mask === undefined || mask === null || mask === false ? undefined : readArray(name, mask);
  return typed(
    composed(name, () =>
      maskedOver(name, values, union([nulls, gaps && readMask(name, gaps, values)]), traits),
    ),
  );
}

function maskedCopy(
  name: string,
  a: unknown,
  conditionOf: (source: NDArray) => unknown,
  fillValue?: Scalar,
): never {
  const [given, nulls] = readWithNulls(name, a);
  return typed(
    composed(name, () => {
      const gaps = readMask(name, conditionOf(given), given);
      return maskedOver(name, copyAs(name, given), union([nulls, gaps]), { fillValue });
    }),
  );
}

/** A masked copy with the dtype and shape of `A`. */
export type MaskedLike<A> = Masked<DTypeOf<Present<A>>, ShapeOf<Present<A>>>;

/** A copy that is masked where `condition` is true, and wherever `a` is. */
export function maskedWhere<const A extends MaskedInput>(
  condition: ArrayInput,
  a: A,
): MaskedLike<A> {
  const given = readArray('maskedWhere', condition);
  return maskedCopy('maskedWhere', a, () => given);
}

/** A copy in which NaN and the infinities are masked. */
export function maskedInvalid<const A extends MaskedInput>(a: A): MaskedLike<A> {
  return maskedCopy('maskedInvalid', a, (source) => logicalNot(isfinite(source)));
}

/** A copy in which `value` is masked. That becomes the fill value, if the dtype holds it. */
export function maskedEqual<const A extends MaskedInput>(a: A, value: Scalar): MaskedLike<A> {
  const name = 'maskedEqual';
  const marker = readElement(name, value);
  const result: NDArray = maskedCopy(name, a, (source) => eq(source, marker));
  const type = typeOf(result);
  if (promoteScalar(type, marker) === type && (!type.isInteger || holds(type, marker as number)))
    maskingOf(name, result).fillValue = readFillValue(name, type, marker);
  return typed(result);
}

/** A copy in which what lies outside the interval between `v1` and `v2` is masked. The ends count as inside. */
export function maskedOutside<const A extends MaskedInput>(
  a: A,
  v1: number | bigint,
  v2: number | bigint,
): MaskedLike<A> {
  const name = 'maskedOutside';
  const ends = [v1, v2].map((end) =>
    typeof end === 'bigint' ? end : readNumber(name, 'an end', end),
  );
  const [low, high] = ends[0] <= ends[1] ? ends : ends.reverse();
  return maskedCopy(name, a, (source) => logicalOr(lt(source, low), gt(source, high)));
}
