// Arrays over memory that a user has.
import { types as runtimeTypes } from 'node:util';

import { denseLayout, type Layout } from '../../core/arrays/layout.js';
import { arrayOf, type NDArray } from '../../core/arrays/ndarray.js';
import { ArrayState } from '../../core/arrays/state.js';
import { ValueError } from '../../core/errors.js';
import { borrowedStorage, requireLength } from '../../core/memory/new-storage.js';
import { type TypeInfo, types } from '../../core/types/dtype.js';
import { type AnyTypedArray, TYPED_ARRAY_DTYPES } from '../../core/types/input-types.js';

export interface Window {
  buffer: ArrayBufferLike;
  start: number;
  byteLength: number;
}

export function isTypedArray(value: unknown): value is AnyTypedArray {
  return ArrayBuffer.isView(value) && runtimeTypes.isTypedArray(value);
}

/** The byte range of a buffer or view. Throws for a detached one, which would look empty. */
export function windowOf(name: string, source: ArrayBufferLike | ArrayBufferView): Window {
  try {
    const view = ArrayBuffer.isView(source) ? source : new DataView(source);
    const { buffer, byteOffset, byteLength } = view;
    if (byteLength === 0 && isTypedArray(view)) Uint8Array.prototype.at.call(view, 0);
    return { buffer, start: byteOffset, byteLength };
  } catch (cause) {
    throw new ValueError(`${name}: the buffer has been detached or shrunk`, { cause });
  }
}

/** An array whose first element is `byteOffset` into the window. */
export function borrow(
  name: string,
  type: TypeInfo,
  layout: Layout,
  { buffer, start, byteLength }: Window,
  byteOffset: number,
): NDArray {
  const alignment = type.itemsize / type.parts;
  if ((start + byteOffset) % alignment !== 0) {
    throw new ValueError(
      `${name}: ${type.name} must start at a multiple of ${alignment} bytes in its buffer, not at ${start + byteOffset}; copy the bytes first`,
    );
  }
  const { before, from } = layout.reach;
  const lowest = byteOffset - before * type.itemsize;
  const beyond = byteOffset + from * type.itemsize;
  if (lowest < 0 || beyond > byteLength) {
    throw new ValueError(
      `${name}: the array would span bytes ${lowest} to ${beyond}, outside a buffer of ${byteLength}`,
    );
  }
  requireLength(name, type, before + from);
  const storage = borrowedStorage(
    type,
    buffer,
    start + lowest,
    beyond - lowest,
    runtimeTypes.isSharedArrayBuffer(buffer),
  );
  const state = new ArrayState(type, layout, storage, before);
  state.writable = layout.contiguous || !layout.mayOverlapItself;
  return arrayOf(state);
}

export function borrowTypedArray(name: string, source: AnyTypedArray): NDArray {
  const type = types[TYPED_ARRAY_DTYPES[source[Symbol.toStringTag]]];
  const window = windowOf(name, source);
  return borrow(name, type, denseLayout([window.byteLength / type.itemsize]), window, 0);
}
