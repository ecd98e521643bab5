// The functions that choose between values.
import type { DType, TypeInfo } from '../../core/dtype.js';
import type { AsDType, Chosen, Promote } from '../../core/dtype-types.js';
import { holds } from '../../core/elements.js';
import {
  type ArrayInput,
  type Beside,
  type Common,
  type DTypeOf,
  type Result,
  type ShapeOf,
  typed,
} from '../../core/input-types.js';
import { type NDArray, typeOf } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import type { Broadcast, Checked } from '../../core/shape-types.js';
import { readArray } from '../base/operands.js';
import {
  applyElementwise,
  binary,
  type MapOptions,
  readMapOptions,
  readOperands,
  runPlainly,
} from './define.js';
import { Elementwise } from './primitive.js';

/** The lesser of each pair, or NaN if either is. */
export const minimum = binary({ name: 'minimum', rule: 'same' });

/** The greater of each pair, or NaN if either is. */
export const maximum = binary({ name: 'maximum', rule: 'same' });

/** The lesser of each pair, passing over a NaN. */
export const fmin = binary({ name: 'fmin', rule: 'same' });

/** The greater of each pair, passing over a NaN. */
export const fmax = binary({ name: 'fmax', rule: 'same' });

type BroadcastWith<S, C> = S extends Shape ? Broadcast<S, ShapeOf<C>> : S;
export type BroadcastThree<A, B, C> = BroadcastWith<Broadcast<ShapeOf<A>, ShapeOf<B>>, C>;

const WHERE = new Elementwise({ name: 'where', rule: 'same', conditions: 1 });

/**
 * `x` where the condition is true (or not zero), and `y` elsewhere. All three broadcast.
 *
 * @example
 * const a = nd.array([-2, 3]);
 * nd.where(a.gt(0), a, 0); // [0, 3]
 */
export function where<
  const C extends ArrayInput,
  const X extends ArrayInput,
  const Y extends ArrayInput,
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  condition: C,
  x: X,
  y: Y & Checked<BroadcastThree<C, X, Y>>,
  options?: MapOptions<T, Out>,
): Result<Out, Chosen<T, Common<X, Y>>, BroadcastThree<C, X, Y>> {
  const { dtype, out } = readMapOptions('where', options);
  return typed(
    runPlainly(WHERE, [readArray('where', condition), ...readOperands(WHERE, [x, y], dtype)], out),
  );
}

const CLIP = new Elementwise({ name: 'clip', rule: 'same' });
const CLIP_BELOW = new Elementwise({ name: 'clip', rule: 'same', kernel: 'maximum' });
const CLIP_ABOVE = new Elementwise({ name: 'clip', rule: 'same', kernel: 'minimum' });

/** Whether there is no bound, or a whole number past that end of an integer dtype. */
function isOpen(bound: unknown, type: TypeInfo, side: number): boolean {
  if (bound === null || bound === undefined) return true;
  if (!type.isInteger || !(Number.isInteger(bound) || typeof bound === 'bigint')) return false;
  return Math.sign(Number(bound)) === side && !holds(type, bound as number | bigint);
}

export type Bounded<A, Bound> = AsDType<
  Bound extends null | undefined ? DTypeOf<A> : Beside<DTypeOf<A>, Bound>
>;

/** Limits values to the interval from `min` to `max`. `null` stands for no bound. */
export function clip<
  const A extends ArrayInput,
  const Min extends ArrayInput | null,
  const Max extends ArrayInput | null = null,
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  min: Min & Checked<BroadcastThree<A, Min, Max>>,
  max?: Max,
  options?: MapOptions<T, Out>,
): Result<Out, Chosen<T, Promote<Bounded<A, Min>, Bounded<A, Max>>>, BroadcastThree<A, Min, Max>> {
  const source = readArray('clip', a);
  const openBelow = isOpen(min, typeOf(source), -1);
  if (isOpen(max, typeOf(source), 1))
    return typed(applyElementwise(CLIP_BELOW, [source, openBelow ? source : min], options));
  return typed(
    openBelow
      ? applyElementwise(CLIP_ABOVE, [source, max], options)
      : applyElementwise(CLIP, [source, min, max], options),
  );
}
