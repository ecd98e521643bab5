// `adopt`: taking ownership of a caller's buffer.
import { denseLayout } from '../../core/arrays/layout.js';
import { arrayOf, stateOf } from '../../core/arrays/ndarray.js';
import type { Shape } from '../../core/arrays/shape.js';
import { ArrayState } from '../../core/arrays/state.js';
import { readOptions } from '../../core/calls/arguments.js';
import { show, ValueError } from '../../core/errors.js';
import { adoptedStorage } from '../../core/memory/new-storage.js';
import {
  type AnyTypedArray,
  type DTypeOf,
  type Made,
  typed,
} from '../../core/types/input-types.js';
import type { ToShape } from '../../core/types/shape-types.js';
import { borrowTypedArray, isTypedArray } from '../base/borrow.js';
import { fitShape } from '../shape/reshape.js';

/** Moves the bytes to a new ArrayBuffer, or gives undefined if `buffer` cannot be detached. */
function transferred(buffer: ArrayBuffer): ArrayBuffer | undefined {
  try {
    const moved = structuredClone(buffer, { transfer: [buffer] });
    return buffer.byteLength === 0 ? moved : undefined;
  } catch {
    return undefined;
  }
}

/**
 * An array that takes over the whole buffer of a typed array, without copying. The caller's buffer
 * is detached, so nothing outside ndlane can reach the elements any more.
 */
export function adopt<A extends AnyTypedArray, const S extends Shape | number = [number]>(
  values: A,
  options?: { shape?: S },
): Made<DTypeOf<A>, ToShape<S>> {
  const name = 'adopt';
  const { shape = -1 } = readOptions(name, options, ['shape']);
  if (!isTypedArray(values))
    throw new ValueError(`${name}: expected a typed array, got ${show(values)}`);
  const borrowed = borrowTypedArray(name, values);
  const layout = denseLayout(fitShape(name, borrowed, shape));
  const { type, storage } = stateOf(borrowed);
  const buffer = storage.expose(name);
  if (storage.home === 'shared' || storage.byteLength !== buffer.byteLength) {
    throw new ValueError(
      `${name}: the typed array must span a whole ArrayBuffer; asarray() shares any other`,
    );
  }
  const moved = transferred(buffer as ArrayBuffer);
  if (!moved) throw new ValueError(`${name}: this buffer cannot be detached; array() copies it`);
  return typed(arrayOf(new ArrayState(type, layout, adoptedStorage(moved), 0)));
}
