// Making arrays and views, and checking the arrays that receive results.
import { MemoryError, show, ValueError } from '../errors.js';
import { limits } from '../memory/limits.js';
import { bytesFor, uninitialisedStorage } from '../memory/new-storage.js';
import { type Storage } from '../memory/storage.js';
import type { TypeInfo } from '../types/dtype.js';
import { denseLayout, type Layout } from './layout.js';
import { arrayOf, isNDArray, type NDArray, stateOf } from './ndarray.js';
import type { Shape } from './shape.js';
import { ArrayState } from './state.js';

/** An empty or broadcast array takes no memory, but its lengths must still be sane. */
export function requireSaneShape(name: string, shape: Shape): void {
  if (shape.reduce((size, length) => size * (length || 1), 1) <= limits.maxLength) return;
  throw new MemoryError(
    `${name}: shape ${show(shape)} is past this runtime's limit of ${limits.maxLength} elements`,
  );
}

/** A new array with a dense layout, whose storage is allocated by `source`. */
export function allocateFrom(
  name: string,
  type: TypeInfo,
  layout: Layout,
  source: (name: string, bytes: number) => Storage,
): NDArray {
  if (!(layout.size > 0)) requireSaneShape(name, layout.shape);
  return arrayOf(new ArrayState(type, layout, source(name, bytesFor(name, type, layout.size)), 0));
}

/** A new, uninitialised array. The caller writes every element before anyone else can read. */
export function allocateAs(name: string, type: TypeInfo, layout: Layout): NDArray {
  if (!(layout.size > 0)) requireSaneShape(name, layout.shape);
  return arrayOf(
    new ArrayState(type, layout, uninitialisedStorage(name, bytesFor(name, type, layout.size)), 0),
  );
}

/** A new, uninitialised array in C order. The caller must write every element. */
export function allocate(name: string, type: TypeInfo, shape: Shape): NDArray {
  return allocateAs(name, type, denseLayout(shape));
}

/** A view of a plain array with another layout, starting `shift` elements further on. */
export function viewOf(
  name: string,
  array: NDArray,
  layout: Layout,
  shift = 0,
  writable = true,
): NDArray {
  const source = stateOf(array);
  source.storage.requireAlive(name);
  const state = new ArrayState(
    source.type,
    layout,
    source.storage,
    layout.size > 0 ? source.offset + shift : 0,
  );
  state.writable = source.writable && writable;
  state.owner = false;
  return arrayOf(state);
}

/** A view of a plain array's bytes as another dtype. `offset` counts elements of that dtype. */
export function viewAs(
  name: string,
  array: NDArray,
  type: TypeInfo,
  layout: Layout,
  offset: number,
): NDArray {
  const { storage, writable } = stateOf(array);
  storage.requireAlive(name);
  const state = new ArrayState(type, layout, storage, offset);
  state.writable = writable;
  state.owner = false;
  return arrayOf(state);
}

/** Makes a view the owner of a storage that no other array uses, so disposing it frees that. */
export function asOwner(view: NDArray): NDArray {
  stateOf(view).owner = true;
  return view;
}

/** Must precede each write to an existing array: refuses a read-only one, and counts the write. */
export function prepareWrite(name: string, array: NDArray): void {
  const { writable, storage } = stateOf(array);
  if (!writable)
    throw new ValueError(
      `${name}: the array is read-only, by readonly() or as its elements may share memory; write to a copy()`,
    );
  storage.beforeWrite(name);
}

/** Checks an argument that will be written to. It must be an NDArray, as a list would be copied. */
export function readTarget(name: string, what: string, value: unknown): NDArray {
  if (isNDArray(value)) return value;
  throw new ValueError(`${name}: ${what} must be an NDArray, got ${show(value)}`);
}

export function readOut(name: string, out: unknown): NDArray | undefined {
  return out === undefined ? undefined : readTarget(name, 'out', out);
}
