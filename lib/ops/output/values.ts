// Elements on their way out, as typed arrays, lists and numbers.
import { getHeapStatistics } from 'node:v8';

import { plain } from '../../core/dispatch.js';
import type { Scalar, TypedArray } from '../../core/dtype.js';
import { elementsOf, loadElement } from '../../core/elements.js';
import { DTypeError, MemoryError, show, ValueError } from '../../core/errors.js';
import { layoutOf, type NDArray, stateOf, typeOf } from '../../core/ndarray.js';
import { copyAs } from '../base/copy.js';
import { onlyElement } from '../index/element.js';

/** A typed array over the very elements. */
export function dataOf(name: string, source: NDArray): TypedArray {
  const state = stateOf(plain(name, source));
  const { type, layout, storage } = state;
  if (!layout.contiguous) {
    throw new ValueError(
      `${name}: the array is not C-contiguous; use ascontiguousarray(a).data, or toTypedArray() for a copy`,
    );
  }
  storage.expose(name);
  const { buffer, start } = storage.block;
  return (state.data ??= new type.Typed(
    buffer,
    start + state.offset * type.itemsize,
    layout.size * type.parts,
  ));
}

export function copiedData(name: string, source: NDArray): TypedArray {
  return dataOf(name, copyAs(name, plain(name, source)));
}

/**
 * A list longer than this is slow in V8, and its values alone would fill much of the default heap.
 * Running out of heap ends the process, so it is refused beforehand.
 */
const MOST_LISTED = 2 ** 25;

/** Roughly the bytes of heap that one list and one boxed element take. */
const LIST_BYTES = 64;
const BOX_BYTES = 80;

export function fitsHeap(bytes: number): boolean {
  return bytes < 2 ** 20 || bytes < getHeapStatistics().total_available_size / 2;
}

export function requireListable(name: string, array: NDArray): void {
  const { shape, size } = layoutOf(array);
  const type = typeOf(array);
  let lists = 0;
  for (let axis = 0, count = 1; axis < shape.length; count *= shape[axis++]) lists += count;
  const bytes =
    lists * LIST_BYTES +
    size * (type.parts === 2 || (type.isInteger && type.itemsize === 8) ? BOX_BYTES : 8);
  if (shape.every((length) => length <= MOST_LISTED) && fitsHeap(bytes)) return;
  throw new MemoryError(
    `${name}: shape ${show(shape)} is too large for JavaScript lists; use toTypedArray()`,
  );
}

export function toLists(name: string, source: NDArray): unknown {
  const array = plain(name, source);
  requireListable(name, array);
  const {
    type,
    layout: { shape, strides },
    first,
  } = stateOf(array);
  const view = elementsOf(name, array);
  const read = (axis: number, position: number): unknown => {
    if (axis === shape.length) return loadElement(type, view, position);
    const list = new Array<unknown>(shape[axis]);
    for (let index = 0; index < list.length; index++)
      list[index] = read(axis + 1, position + index * strides[axis]);
    return list;
  };
  return read(0, first);
}

/** The only element as a number, which must be exactly its value. */
export function exactNumber(name: string, array: NDArray): number {
  const value: Scalar = onlyElement(name, array);
  if (typeof value === 'object') {
    if (value.im === 0) return value.re;
    throw new DTypeError(
      `${name}: a number cannot hold the imaginary part ${value.im}; use item()`,
    );
  }
  if (typeof value === 'bigint' && BigInt(Number(value)) !== value) {
    throw new ValueError(`${name}: a number cannot hold ${value} exactly; item() gives a bigint`);
  }
  return Number(value);
}
