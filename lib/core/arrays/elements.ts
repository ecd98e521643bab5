// Single elements, between typed arrays and JavaScript values.
import { DTypeError, show, ValueError } from '../errors.js';
import type { Elements } from '../memory/block.js';
import { permanentStorage } from '../memory/new-storage.js';
import { current } from '../memory/storage.js';
import { type Complex, type Scalar, type TypeInfo, types } from '../types/dtype.js';
import { BFLOAT16, FLOAT16 } from '../types/half.js';
import { allocateAs } from './allocate.js';
import { SCALAR_LAYOUT } from './layout.js';
import { arrayOf, type NDArray, stateOf } from './ndarray.js';
import { ArrayState } from './state.js';

export function isScalar(value: unknown): value is Scalar {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return true;
  if (typeof value !== 'object' || value === null) return false;
  return typeof (value as Complex).re === 'number' && typeof (value as Complex).im === 'number';
}

export function readScalar(name: string, value: unknown): Scalar {
  if (isScalar(value)) return value;
  throw new DTypeError(
    `${name}: expected a number, bigint, boolean or { re, im }, got ${show(value)}`,
  );
}

/** The typed view that a plain array's `first` and strides index. Valid until user code runs. */
export function elementsOf(name: string, array: NDArray): Elements {
  const { storage, type } = stateOf(array);
  storage.requireIntact(name);
  current.interceptor?.read(storage, name);
  return storage.block.view(type);
}

/** The typed view of a new array, for JavaScript to fill. Tells any tracer of the write. */
export function newElementsOf(name: string, array: NDArray): Elements {
  const { storage, type } = stateOf(array);
  current.tracer?.fill(storage, name);
  return current.interceptor === undefined ? storage.block.view(type) : elementsOf(name, array);
}

/** Reads one element. Each common dtype has its own load site, which V8 then keeps monomorphic. */
export function loadElement(type: TypeInfo, view: Elements, position: number): Scalar {
  if (type === types.float64) return view[position];
  if (type === types.float32) return view[position];
  if (type === types.int32) return view[position];
  return loadOther(type, view, position);
}

function loadOther(type: TypeInfo, view: Elements, position: number): Scalar {
  if (type.isInteger) return view[position];
  if (type.isHalf)
    return (type === types.float16 ? FLOAT16 : BFLOAT16).decode(view[position] as number);
  if (type === types.bool) return view[position] !== 0;
  return { re: view[2 * position] as number, im: view[2 * position + 1] as number };
}

/** Whether an integer dtype holds a value, once its fraction is dropped. */
export function holds(type: TypeInfo, value: number | bigint): boolean {
  const whole = typeof value === 'number' ? Math.trunc(value) : value;
  return whole >= type.least && whole < type.beyond;
}

/** Stores as NumPy assigns: fractions are dropped, but a value out of range is refused. */
export function storeElement(
  name: string,
  type: TypeInfo,
  view: Elements,
  position: number,
  value: Scalar,
): void {
  if (typeof value === 'number' && type === types.float64) view[position] = value;
  else if (typeof value === 'number' && type === types.float32) view[position] = value;
  else storeOther(name, type, view, position, value);
}

function storeOther(
  name: string,
  type: TypeInfo,
  view: Elements,
  position: number,
  value: Scalar,
): void {
  if (type.kind === 'complex') {
    view[2 * position] = Number(typeof value === 'object' ? value.re : value);
    view[2 * position + 1] = typeof value === 'object' ? value.im : 0;
  } else if (type === types.bool) {
    view[position] = Number(
      typeof value === 'object' ? value.re !== 0 || value.im !== 0 : Number(value) !== 0,
    );
  } else if (typeof value === 'object') {
    throw new DTypeError(`${name}: ${type.name} cannot hold a complex number`);
  } else if (type.isHalf) {
    view[position] = (type === types.float16 ? FLOAT16 : BFLOAT16).encode(Number(value));
  } else if (type.isInexact) {
    view[position] = Number(value);
  } else if (typeof value !== 'boolean' && !holds(type, value)) {
    throw new ValueError(`${name}: ${show(value)} is out of range for ${type.name}`);
  } else {
    view[position] =
      type.itemsize < 8
        ? Number(value)
        : BigInt(typeof value === 'number' ? Math.trunc(value) : value);
  }
}

/** A 0-d array. */
export function scalarArray(name: string, type: TypeInfo, value: Scalar): NDArray {
  const array = allocateAs(name, type, SCALAR_LAYOUT);
  storeElement(name, type, newElementsOf(name, array), stateOf(array).first, value);
  return array;
}

const passing: (NDArray | undefined)[] = [];

/**
 * A 0-d array for a scalar operand of an op on `beside`. One array per dtype is reused, unless a
 * layer or an interceptor could keep a reference to it. A pending result copies it.
 */
export function passingScalar(
  name: string,
  type: TypeInfo,
  value: Scalar,
  beside: NDArray,
): NDArray {
  if (stateOf(beside).layer !== undefined || current.interceptor !== undefined)
    return scalarArray(name, type, value);
  const array = (passing[type.code] ??= arrayOf(
    new ArrayState(type, SCALAR_LAYOUT, permanentStorage(type.itemsize), 0),
  ));
  storeElement(name, type, stateOf(array).storage.block.view(type), 0, value);
  return array;
}
