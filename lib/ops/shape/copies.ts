// Copies and casts of a whole array.
import { readChoice, readOptions } from '../../core/arguments.js';
import { type DType, readDType } from '../../core/dtype.js';
import type { Chosen } from '../../core/dtype-types.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Like,
  type Made,
  type ShapeOf,
  typed,
} from '../../core/input-types.js';
import type { Order } from '../../core/layout.js';
import { stateOf, typeOf } from '../../core/ndarray.js';
import {
  type Casting,
  CASTINGS,
  requireCast,
  requireNoLostImaginary,
} from '../../core/promotion.js';
import { contiguousAs, copyAs } from '../base/copy.js';
import { readArray } from '../base/operands.js';
import { readOrder } from './reshape.js';

/** A copy with memory of its own, in C order unless told otherwise. */
export function copy<const A extends ArrayInput>(a: A, options?: { order?: Order }): Like<A> {
  const source = readArray('copy', a);
  return typed(copyAs('copy', source, typeOf(source), readOrder('copy', options)));
}

/**
 * A copy with another dtype. By default any cast is allowed: floats are truncated to integers,
 * integers wrap, and complex numbers keep their real part. `casting` makes it stricter.
 */
export function astype<const A extends ArrayInput, T extends DType>(
  a: A,
  dtype: T,
  options?: { casting?: Casting },
): Made<T, ShapeOf<A>> {
  const { casting = 'unsafe' } = readOptions('astype', options, ['casting']);
  const source = readArray('astype', a);
  const type = readDType('astype', dtype);
  requireCast('astype', typeOf(source), type, readChoice('astype', 'casting', casting, CASTINGS));
  return typed(copyAs('astype', source, type));
}

/** The array itself if it is C-contiguous, and otherwise a copy that is. Either has `data`. */
export function ascontiguousarray<
  const A extends ArrayInput,
  T extends DType | undefined = undefined,
>(a: A, options?: { dtype?: T }): Made<Chosen<T, DTypeOf<A>>, ShapeOf<A>> {
  const name = 'ascontiguousarray';
  const { dtype } = readOptions(name, options, ['dtype']);
  const source = readArray(name, a, dtype === undefined ? undefined : readDType(name, dtype));
  const type = readDType(name, dtype, typeOf(source));
  stateOf(source).storage.requireIntact(name);
  requireNoLostImaginary(name, typeOf(source), type);
  return typed(contiguousAs(name, source, type));
}
