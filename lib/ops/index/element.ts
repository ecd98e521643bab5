// Reading and writing one element.
import { prepareWrite } from '../../core/arrays/allocate.js';
import {
  elementsOf,
  isScalar,
  loadElement,
  readScalar,
  scalarArray,
  storeElement,
} from '../../core/arrays/elements.js';
import {
  isNDArray,
  layoutOf,
  type NDArray,
  shapeOf,
  stateOf,
  typeOf,
} from '../../core/arrays/ndarray.js';
import { Parameter } from '../../core/arrays/parameter.js';
import { readIndex } from '../../core/arrays/shape.js';
import { layerOf, readable } from '../../core/calls/dispatch.js';
import { unboxed } from '../../core/calls/numbers.js';
import { IndexError, ShapeError, show, ValueError } from '../../core/errors.js';
import { current } from '../../core/memory/storage.js';
import type { Scalar, TypeInfo } from '../../core/types/dtype.js';
import { promote } from '../../core/types/promotion.js';
import { writeInto } from '../base/copy.js';
import { reshaped } from '../base/views.js';
import { sliced } from './slice.js';

function requireFullIndex(name: string, array: NDArray, count: number): void {
  const rank = shapeOf(array).length;
  if (count === rank) return;
  throw new IndexError(
    `${name}: a ${rank}-d array takes ${rank} ${rank === 1 ? 'index' : 'indices'}, got ${count}${count < rank ? '; slice() gives a part' : ''}`,
  );
}

/** How many elements of memory the one at `indices` lies after the first. */
function shiftOf(name: string, array: NDArray, indices: readonly unknown[], count: number): number {
  requireFullIndex(name, array, count);
  const { shape, strides } = layoutOf(array);
  let shift = 0;
  for (let axis = 0; axis < count; axis++)
    shift += readIndex(name, indices[axis], shape[axis], axis) * strides[axis];
  return shift;
}

function loadAt(name: string, array: NDArray, indices: readonly unknown[]): Scalar {
  const shift = shiftOf(name, array, indices, indices.length);
  return loadElement(typeOf(array), elementsOf(name, array), stateOf(array).first + shift);
}

/** The element at `indices`, or null if it is masked. */
export function getElement(
  name: string,
  source: NDArray,
  indices: readonly unknown[],
): Scalar | null {
  if (layerOf(source) === undefined) return loadAt(name, source, indices);
  const [values, gaps] = readable(name, source);
  return gaps && loadAt(name, gaps, indices) ? null : loadAt(name, values, indices);
}

/** The 0-d view of one element. */
export function elementView(name: string, array: NDArray, indices: readonly unknown[]): NDArray {
  requireFullIndex(name, array, indices.length);
  return sliced(
    name,
    array,
    shapeOf(array).map((length, axis) => readIndex(name, indices[axis], length, axis)),
  );
}

/** Whether a whole index is out of range, for which `at` gives undefined. */
export function isOutside(array: NDArray, indices: readonly unknown[]): boolean {
  requireFullIndex('at', array, indices.length);
  stateOf(array).storage.requireIntact('at');
  return shapeOf(array).some((length, axis) => {
    const index = unboxed(indices[axis]);
    return (
      (Number.isInteger(index) || typeof index === 'bigint') &&
      (Number(index) < -length || Number(index) >= length)
    );
  });
}

function loadOnly(name: string, array: NDArray): Scalar {
  const { shape, size } = layoutOf(array);
  if (size !== 1)
    throw new ShapeError(`${name}: expected an array of one element, got shape ${show(shape)}`);
  return loadElement(typeOf(array), elementsOf(name, array), stateOf(array).first);
}

/** The only element, or null if that is masked. */
export function onlyItem(name: string, source: NDArray): Scalar | null {
  if (layerOf(source) === undefined) return loadOnly(name, source);
  const [values, gaps] = readable(name, source);
  return gaps && loadOnly(name, gaps) ? null : loadOnly(name, values);
}

export function onlyElement(name: string, source: NDArray): Scalar {
  const value = onlyItem(name, source);
  if (value === null)
    throw new ValueError(`${name}: the element is masked; item() gives null for that`);
  return value;
}

/** A scalar, or the element of a one-element array. `{ re, im }` is copied, so it cannot change. */
export function readElement(name: string, value: unknown): Scalar {
  if (typeof value !== 'object') return readScalar(name, value);
  if (isNDArray(value)) return onlyElement(name, value);
  const { re, im } = (value ?? {}) as { re?: unknown; im?: unknown };
  const copy = { re, im };
  return isScalar(copy) ? copy : readScalar(name, value);
}

/** While tracing, a value as a 0-d array instead of being read, if `type` is sure to hold it. */
export function unknownElement(name: string, type: TypeInfo, value: unknown): NDArray | undefined {
  if (value instanceof Parameter) return value.asArray(name, type);
  if (current.tracer === undefined || !isNDArray(value)) return undefined;
  current.tracer.tolerate();
  const own = typeOf(value);
  const fits = promote(own, type) === type || (own.kind === 'float' && type.kind === 'float');
  return fits && layerOf(value) === undefined && layoutOf(value).size === 1
    ? reshaped(name, value, [])
    : undefined;
}

/** The value comes last, after the indices. */
export function setElement(array: NDArray, indicesAndValue: readonly unknown[]): void {
  const count = Math.max(indicesAndValue.length - 1, 0);
  const type = typeOf(array);
  const unknown = unknownElement('set', type, indicesAndValue[count]);
  const value = unknown ? 0 : readElement('set', indicesAndValue[count]);
  const shift = shiftOf('set', array, indicesAndValue, count);
  if (layerOf(array) === undefined && current.tracer === undefined) {
    // This may move the bytes, so `first` is read after it.
    prepareWrite('set', array);
    storeElement('set', type, elementsOf('set', array), stateOf(array).first + shift, value);
  } else {
    writeInto(
      'set',
      elementView('set', array, indicesAndValue.slice(0, count)),
      unknown ?? scalarArray('set', type, value),
    );
  }
}

/**
 * The one element of a bool array, ignoring any mask: a wholly masked `any` or `all` holds its
 * result for no elements there.
 */
export function isTrue(name: string, array: NDArray): boolean {
  return loadOnly(name, readable(name, array)[0]) === true;
}

/** Whether the array is plain and has one element, which is quicker to read than to run an op on. */
export function isOneNumber(array: NDArray): boolean {
  return layoutOf(array).size === 1 && !layerOf(array);
}
