// Elements on their way out, as typed arrays, lists and numbers.

import { isList } from '../../core/arguments.js';
import { builtin } from '../../core/builtins.js';
import { plain, readable } from '../../core/dispatch.js';
import type { Scalar, TypedArray } from '../../core/dtype.js';
import { elementsOf, loadElement } from '../../core/elements.js';
import { DTypeError, MemoryError, show, ValueError } from '../../core/errors.js';
import type { Elements } from '../../core/memory/block.js';
import { type NDArray, shapeOf, stateOf, typeOf } from '../../core/ndarray.js';
import { type Shape, sizeOf } from '../../core/shape.js';
import { copyAs } from '../base/copy.js';
import { onlyElement } from '../index/element.js';

/** Lists of `T` of any depth. */
export type Nested<T> = T | Nested<T>[];

export type Lists<T, S extends Shape> = number extends S['length']
  ? Nested<T>
  : S extends readonly [number, ...infer Rest extends Shape]
    ? Lists<T, Rest>[]
    : T;

/** The same, but lists of an unknown depth take the one that the caller expects. */
export type ListsAs<Expected, T, S extends Shape> = number extends S['length']
  ? Expected
  : Lists<T, S>;

/** A typed array over the very elements. */
export function dataOf(name: string, source: NDArray): TypedArray {
  const state = stateOf(plain(name, source));
  const { type, layout, storage } = state;
  if (!layout.contiguous) {
    throw new ValueError(
      `${name}: the array is not C-contiguous; use ascontiguousarray(a).data, or toTypedArray() for a copy`,
    );
  }
  const buffer = storage.expose(name);
  return (state.data ??= new type.Typed(
    buffer,
    storage.block.start + state.offset * type.itemsize,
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
  return bytes < 2 ** 20 || bytes < builtin.v8.getHeapStatistics().total_available_size / 2;
}

/** Whether nested lists of a shape fit, if each of their values takes so many bytes. */
export function listsFitHeap(shape: Shape, valueBytes: number): boolean {
  let lists = 0;
  for (let axis = 0, count = 1; axis < shape.length; count *= shape[axis++]) lists += count;
  return (
    shape.every((length) => length <= MOST_LISTED) &&
    fitsHeap(lists * LIST_BYTES + sizeOf(shape) * valueBytes)
  );
}

function requireListable(name: string, array: NDArray): void {
  const [shape, type] = [shapeOf(array), typeOf(array)];
  if (
    listsFitHeap(shape, type.parts === 2 || (type.isInteger && type.itemsize === 8) ? BOX_BYTES : 8)
  )
    return;
  throw new MemoryError(
    `${name}: shape ${show(shape)} is too large for JavaScript lists; use toTypedArray()`,
  );
}

/** A loop that sees nothing but floats need not box them. */
function floatList(view: Elements, first: number, step: number, length: number): number[] {
  const list = new Array<number>(length);
  for (let index = 0; index < length; index++) list[index] = view[first + index * step] as number;
  return list;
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
    if (axis === shape.length - 1 && type.kind === 'float' && !type.isHalf)
      return floatList(view, position, strides[axis], shape[axis]);
    const list = new Array<unknown>(shape[axis]);
    for (let index = 0; index < list.length; index++)
      list[index] = read(axis + 1, position + index * strides[axis]);
    return list;
  };
  return read(0, first);
}

/** A masked element is null. */
export function toListsWithGaps(name: string, source: NDArray): unknown {
  const [values, gaps] = readable(name, source);
  const blank = (value: unknown, gap: unknown): unknown =>
    isList(gap) ? gap.map((each, k) => blank((value as unknown[])[k], each)) : gap ? null : value;
  return gaps ? blank(toLists(name, values), toLists(name, gaps)) : toLists(name, values);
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
