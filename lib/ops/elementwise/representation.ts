// Functions of how numbers are stored, and those that split a number in two.
import { prepareWrite } from '../../core/arrays/allocate.js';
import { NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { broadcast, broadcastsTo } from '../../core/arrays/shape.js';
import { isList, readOptions } from '../../core/calls/arguments.js';
import { DTypeError, show, ValueError } from '../../core/errors.js';
import type { Apply, Chosen, Inexact } from '../../core/types/dtype-types.js';
import {
  BITS,
  computeType,
  type DType,
  inexactType,
  readDType,
  REALS,
  requireKind,
  types,
} from '../../core/types/dtype.js';
import {
  type ArrayInput,
  type Common,
  type DTypeOf,
  type Made,
  type Result,
  type ShapeOf,
  typed,
} from '../../core/types/input-types.js';
import { requireCast } from '../../core/types/promotion.js';
import type { Broadcast, Checked } from '../../core/types/shape-types.js';
import { castTo } from '../base/copy.js';
import { wrongOutShape } from '../base/destination.js';
import { readArray, readOperand } from '../base/operands.js';
import { floorDivide, mod } from './arithmetic.js';
import { readOperands, runPlainly, type Unary, unary } from './define.js';
import { requireWhole } from './divisors.js';
import { deliverMapped, type MapOptions, readMapOptions } from './options.js';
import { Elementwise } from './primitive.js';

/** Whether the sign bit is set, as it is for -0 too. */
export const signbit = unary({ name: 'signbit', rule: 'classification', kinds: REALS });

/** The gap from each element to the next float away from zero. */
export const spacing = unary({ name: 'spacing', rule: 'inexact', kinds: REALS, knowsHalves: true });

const COUNT = new Elementwise({ name: 'bitwiseCount', rule: 'numeric', kinds: BITS });

/** How many bits are 1 in the absolute value of each integer. */
export function bitwiseCount<
  const A extends ArrayInput,
  Out extends NDArray | undefined = undefined,
>(a: A, options?: MapOptions<'uint8', Out>): Result<Out, 'uint8', ShapeOf<A>> {
  const { name } = COUNT;
  const mapping = readMapOptions(name, options);
  if (readDType(name, mapping.dtype, types.uint8) !== types.uint8)
    throw new DTypeError(`${name}: cannot give dtype ${mapping.dtype}`);
  const source = readArray(name, a);
  const counts = composed(name, () =>
    castTo(name, runPlainly(COUNT, [source], undefined), types.uint8),
  );
  return typed(deliverMapped(name, counts, mapping));
}

const SCALE = new Elementwise({ name: 'ldexp', rule: 'inexact', kinds: REALS });

/** `a` times 2 to the power `exponents`, which are whole: the inverse of {@link frexp}. */
export function ldexp<
  const A extends ArrayInput,
  const B extends ArrayInput,
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  exponents: B & Checked<Broadcast<ShapeOf<A>, ShapeOf<B>>>,
  options?: MapOptions<T, Out>,
): Result<Out, Chosen<T, Inexact<DTypeOf<A>>>, Broadcast<ShapeOf<A>, ShapeOf<B>>> {
  const { name } = SCALE;
  const mapping = readMapOptions(name, options);
  const [source] = readOperands(SCALE, [a], mapping.dtype, mapping.casting);
  const powers = readArray(name, exponents);
  requireKind(name, typeOf(powers), REALS);
  const type = inexactType(typeOf(source));
  const result = composed(name, () => {
    if (!Number.isInteger(exponents)) requireWhole(name, powers, 'the exponents');
    const inputs = [source, powers].map((each) => castTo(name, each, computeType(type)));
    return castTo(name, runPlainly(SCALE, inputs, undefined), type);
  });
  return typed(deliverMapped(name, result, mapping));
}

/** The options of a function with two results. */
export interface PairOptions extends Pick<MapOptions, 'where' | 'casting'> {
  /** An array to receive each result, or `null` for a new one. */
  out?: readonly [NDArray | null, NDArray | null];
}

/** Delivers two results. Both are computed before either is written, as `out` may be an operand. */
function pairOf(name: string, options: PairOptions | undefined, compute: () => NDArray[]): never[] {
  if (options === undefined) return composed(name, compute) as never[];
  const { out = [null, null], ...rest } = readOptions(name, options, ['out', 'where', 'casting']);
  if (!isList(out) || (out.length as number) !== 2)
    throw new ValueError(`${name}: out must be a list of two arrays, got ${show(out)}`);
  const mappings = [0, 1].map((k) => readMapOptions(name, { ...rest, out: out[k] ?? undefined }));
  const results = composed(name, compute);
  mappings.forEach(({ out: target, where, casting = 'same_kind' }, k) => {
    if (!target) return;
    const shape = broadcast(name, [results[k], where ?? results[k]].map(shapeOf));
    if (!broadcastsTo(shape, shapeOf(target))) throw wrongOutShape(name, target, shape);
    requireCast(name, typeOf(results[k]), typeOf(target), casting);
    prepareWrite(name, target);
  });
  return results.map((result, k) => typed(deliverMapped(name, result, mappings[k])));
}

/**
 * What `floorDivide` and `mod` give.
 *
 * @example
 * nd.divmod([7, -7], 2).remainder; // [1, 1]
 */
export function divmod<const A extends ArrayInput, const B extends ArrayInput>(
  a: A,
  b: B & Checked<Broadcast<ShapeOf<A>, ShapeOf<B>>>,
  options?: PairOptions,
): Record<
  'quotient' | 'remainder',
  Made<Apply<'numeric', Common<A, B>>, Broadcast<ShapeOf<A>, ShapeOf<B>>>
> {
  const [x, y] = [a, b].map((each) => readOperand('divmod', each) as ArrayInput);
  const [quotient, remainder] = pairOf('divmod', options, () => [floorDivide(x, y), mod(x, y)]);
  return { quotient, remainder };
}

const part = (kernel: string): Unary<'inexact'> =>
  unary({ name: kernel, rule: 'inexact', kinds: REALS });
const [fraction, whole, mantissaOf, exponentOf] = ['fraction', 'trunc', 'mantissa', 'exponent'].map(
  part,
);

/**
 * The parts after and before the point, both with the sign of the element.
 *
 * @example
 * nd.modf([2.5, -1.25]).fractional; // [0.5, -0.25]
 */
export function modf<const A extends ArrayInput>(
  a: A,
  options?: PairOptions,
): Record<'fractional' | 'integral', Made<Inexact<DTypeOf<A>>, ShapeOf<A>>> {
  const source = readArray('modf', a);
  const [fractional, integral] = pairOf('modf', options, () => [fraction(source), whole(source)]);
  return { fractional, integral };
}

/**
 * Each element as `mantissa` times 2 to the power `exponent`. A mantissa is from ½ to below 1 in
 * magnitude, except that of 0, an infinity or NaN, which is the element itself.
 *
 * @example
 * nd.frexp([8, 0.75]).exponent; // [4, 0]
 */
export function frexp<const A extends ArrayInput>(
  a: A,
  options?: PairOptions,
): { mantissa: Made<Inexact<DTypeOf<A>>, ShapeOf<A>>; exponent: Made<'int32', ShapeOf<A>> } {
  const source = readArray('frexp', a);
  const [mantissa, exponent] = pairOf('frexp', options, () => [
    mantissaOf(source),
    castTo('frexp', exponentOf(source), types.int32),
  ]);
  return { mantissa, exponent };
}
