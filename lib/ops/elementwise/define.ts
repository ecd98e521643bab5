// From an elementwise primitive to its public function.
import { readOut } from '../../core/allocate.js';
import { readOptions } from '../../core/arguments.js';
import { dispatch, layerOf } from '../../core/dispatch.js';
import type { Apply, Chosen } from '../../core/dtype-types.js';
import { type DType, readDType, type Scalar, type TypeInfo, types } from '../../core/dtype.js';
import { holds, passingScalar, scalarArray } from '../../core/elements.js';
import { DTypeError } from '../../core/errors.js';
import type { ArrayInput, Common, DTypeOf, Result, ShapeOf } from '../../core/input-types.js';
import { isNDArray, type NDArray, typeOf } from '../../core/ndarray.js';
import { Parameter } from '../../core/parameter.js';
import { promote, promoteScalar, requireCast, scalarType } from '../../core/promotion.js';
import type { Broadcast, Checked } from '../../core/shape-types.js';
import { castTo } from '../base/copy.js';
import { readArray, readOperand } from '../base/operands.js';
import { type Definition, Elementwise, type MapRule } from './primitive.js';

/** The options of every elementwise function. */
export interface MapOptions<T = DType | undefined, Out = NDArray | undefined> {
  /** The dtype to compute in and to give. */
  dtype?: T;
  /** An array to receive the result. It may be one of the operands, or overlap them. */
  out?: Out;
}

/** An elementwise function of one array. */
export type Unary<R extends MapRule> = <
  const A extends ArrayInput,
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  options?: MapOptions<T, Out>,
) => Result<Out, Chosen<T, Apply<R, DTypeOf<A>>>, ShapeOf<A>>;

/** An elementwise function of two arrays, which broadcast. */
export type Binary<R extends MapRule> = <
  const A extends ArrayInput,
  const B extends ArrayInput,
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  b: B & Checked<Broadcast<ShapeOf<A>, ShapeOf<B>>>,
  options?: MapOptions<T, Out>,
) => Result<Out, Chosen<T, Apply<R, Common<A, B>>>, Broadcast<ShapeOf<A>, ShapeOf<B>>>;

const OPTIONS = ['dtype', 'out'] as const;

function sampleOf<T>(operand: T | Parameter): T | Scalar {
  return operand instanceof Parameter ? operand.sample : operand;
}

/** The dtype in which arrays and scalars meet. Scalars yield to arrays, if there are any. */
export function commonType(given: readonly (NDArray | Scalar | Parameter)[]): TypeInfo {
  const operands = given.map(sampleOf);
  let common: TypeInfo | undefined;
  for (const operand of operands)
    if (isNDArray(operand)) common = promote(common ?? types.bool, typeOf(operand));
  const weak = common !== undefined;
  common ??= types.bool;
  for (const operand of operands) {
    if (!isNDArray(operand))
      common = weak ? promoteScalar(common, operand) : promote(common, scalarType(operand));
  }
  return common;
}

function scalarOperand(op: Elementwise, type: TypeInfo, value: Scalar | Parameter): NDArray {
  if (value instanceof Parameter) {
    // It may turn out to be out of the range of the integers that it is compared with.
    const widens = op.rule === 'comparison' && type.isInteger;
    return value.asArray(op.name, !widens ? type : type.itemsize < 8 ? types.float64 : types.int64);
  }
  const isNumeric = typeof value === 'number' || typeof value === 'bigint';
  // An integer out of range compares as the infinity on its side does.
  if (op.rule === 'comparison' && type.isInteger && isNumeric && !holds(type, value)) {
    return scalarArray(op.name, types.float64, value > 0 ? Infinity : -Infinity);
  }
  return scalarArray(op.name, type, value);
}

/** The operands as arrays. With `dtype`, they are cast so that the result has it. */
export function readOperands(
  op: Elementwise,
  values: readonly unknown[],
  dtype?: unknown,
): NDArray[] {
  const { name } = op;
  const operands = values.map((value) => readOperand(name, value));
  const common = commonType(operands);
  const natural = op.signature(common);
  const wanted = dtype === undefined ? natural.result : readDType(name, dtype);
  if (wanted === natural.result) {
    return operands.map((operand) =>
      isNDArray(operand) ? operand : scalarOperand(op, natural.operand, operand),
    );
  }
  if (op.signature(wanted).result !== wanted)
    throw new DTypeError(`${name}: cannot give dtype ${wanted.name}`);
  return operands.map((operand) => {
    requireCast(
      name,
      isNDArray(operand) ? typeOf(operand) : promoteScalar(wanted, sampleOf(operand)),
      wanted,
      'same_kind',
    );
    return isNDArray(operand) ? castTo(name, operand, wanted) : readArray(name, operand, wanted);
  });
}

export function readMapOptions(name: string, options: MapOptions | undefined): MapOptions {
  const { dtype, out } = readOptions(name, options, OPTIONS);
  return { dtype, out: readOut(name, out) };
}

/** Runs a primitive on operands that are arrays already. */
export type Runner = (
  op: Elementwise,
  inputs: readonly NDArray[],
  out: NDArray | undefined,
) => NDArray;

export const runPlainly: Runner = (op, inputs, out) => dispatch(op, inputs, undefined, out);

export function applyElementwise(
  op: Elementwise,
  values: readonly unknown[],
  options: MapOptions | undefined,
  run = runPlainly,
): NDArray {
  const { dtype, out } = readMapOptions(op.name, options);
  return run(
    op,
    dtype === undefined && values.every(isNDArray) ? values : readOperands(op, values, dtype),
    out,
  );
}

export function unary<R extends MapRule>(definition: Definition<R>, run = runPlainly): Unary<R> {
  const op = new Elementwise(definition);
  const call = (a: unknown, options?: MapOptions): NDArray =>
    options === undefined && isNDArray(a)
      ? run(op, [a], undefined)
      : applyElementwise(op, [a], options, run);
  return Object.defineProperty(call, 'name', { value: op.name }) as Unary<R>;
}

/** As readOperands, without its lists for the usual pairs: two arrays, or an array and a number. */
function readPair(op: Elementwise, a: unknown, b: unknown): NDArray[] {
  if (isNDArray(a)) {
    if (isNDArray(b)) return [a, b];
    if (typeof b === 'number') return [a, numberBeside(op, a, b)];
  } else if (typeof a === 'number' && isNDArray(b)) {
    return [numberBeside(op, b, a), b];
  }
  return readOperands(op, [a, b]);
}

function numberBeside(op: Elementwise, array: NDArray, value: number): NDArray {
  const { operand } = op.signature(promoteScalar(typeOf(array), value));
  return operand.isInteger && !holds(operand, value)
    ? scalarOperand(op, operand, value)
    : passingScalar(op.name, operand, value, array);
}

/** A function of two operands that writes to the first. */
export type Updater = (target: NDArray, b: unknown) => void;

const UPDATERS = new Map<unknown, Updater>();

export function updaterOf<R extends MapRule>(fn: Binary<R>): Updater {
  return UPDATERS.get(fn) as Updater;
}

/** `run` takes the place of plain dispatch, for a function with special cases. */
export function binary<R extends MapRule>(definition: Definition<R>, run = runPlainly): Binary<R> {
  const op = new Elementwise(definition);
  const call = (a: unknown, b: unknown, options?: MapOptions): NDArray => {
    if (options === undefined) return run(op, readPair(op, a, b), undefined);
    const { dtype, out } = readMapOptions(op.name, options);
    const isPlain = dtype === undefined && (out === undefined || layerOf(out) === undefined);
    return run(op, isPlain ? readPair(op, a, b) : readOperands(op, [a, b], dtype), out);
  };
  UPDATERS.set(call, (target, b) => void run(op, readPair(op, target, b), target));
  return Object.defineProperty(call, 'name', { value: op.name }) as Binary<R>;
}
