// The ways to make a storage, and the limits on its size.
import { MemoryError } from '../errors.js';
import type { TypeInfo } from '../types/dtype.js';
import { Block } from './block.js';
import { attempt } from './buffers.js';
import { limits } from './limits.js';
import { zeroedBlock } from './recycler.js';
import { LARGEST_SLOT } from './slabs.js';
import { current, FOREVER, hollowStorage, type Pending, Storage } from './storage.js';

function admitted(storage: Storage): Storage {
  storage.isSoleWay = !storage.exposed && current.tracer === undefined;
  if (current.lifetime !== FOREVER) current.lifetime.admit(storage);
  return storage;
}

export function requireLength(name: string, type: TypeInfo, size: number): void {
  if (size * type.parts <= limits.maxLength) return;
  throw new MemoryError(
    `${name}: ${size} elements are more than this runtime's limit of ${limits.maxLength / type.parts}`,
  );
}

/** The bytes of `size` elements, if one allocation may be that large. */
export function bytesFor(name: string, type: TypeInfo, size: number): number {
  const bytes = size * type.itemsize;
  if (bytes > LARGEST_SLOT) requireLength(name, type, size);
  if (bytes <= limits.maxBytes || current.tracer !== undefined) return bytes;
  throw new MemoryError(
    `${name}: ${size} elements of ${type.name} take ${bytes} bytes, more than maxBytes (${limits.maxBytes})`,
  );
}

/** Enforces `maxBytes` on an allocation that was put off during tracing. */
export function requireBytes(name: string, bytes: number): void {
  if (bytes > limits.maxBytes)
    throw new MemoryError(
      `${name}: an array takes ${bytes} bytes, more than maxBytes (${limits.maxBytes})`,
    );
}

/** Storage of the library's own, which no scope ends. */
export function permanentStorage(bytes: number): Storage {
  return new Storage(new Block(new ArrayBuffer(bytes), 0, bytes), bytes, 'own');
}

/** Uninitialised storage. The caller writes every byte before anyone else can read. */
export function uninitialisedStorage(name: string, bytes: number): Storage {
  const storage = hollowStorage(bytes);
  if (current.tracer === undefined) storage.provide(name);
  else current.tracer.admit(storage);
  current.interceptor?.made?.(storage, false);
  return admitted(storage);
}

/** Storage that gets a pooled block, and has `pending` fill it, when its bytes are first needed. */
export function pendingStorage(bytes: number, pending: Pending): Storage {
  const storage = hollowStorage(bytes);
  storage.home = 'pool';
  storage.pending = pending;
  return admitted(storage);
}

/** Fresh zero pages, which cost nothing until they are touched. */
export function zeroedStorage(name: string, bytes: number): Storage {
  const storage = new Storage(zeroedBlock(name, bytes), bytes, 'pool');
  current.interceptor?.made?.(storage, true);
  return admitted(storage);
}

/** Storage over a part of a buffer that a user has. */
export function borrowedStorage(
  type: TypeInfo,
  buffer: ArrayBufferLike,
  start: number,
  bytes: number,
  shared: boolean,
): Storage {
  const window = shared
    ? new type.Typed(buffer, start, bytes / type.Typed.BYTES_PER_ELEMENT)
    : undefined;
  return admitted(
    new Storage(new Block(buffer, start, bytes, window), bytes, shared ? 'shared' : 'exposed'),
  );
}

/** Storage over a whole buffer that no user can reach any more. */
export function adoptedStorage(buffer: ArrayBuffer): Storage {
  return admitted(new Storage(new Block(buffer, 0, buffer.byteLength), buffer.byteLength, 'own'));
}

export function sharedStorage(name: string, type: TypeInfo, bytes: number): Storage {
  return borrowedStorage(
    type,
    attempt(name, bytes, () => new SharedArrayBuffer(bytes)),
    0,
    bytes,
    true,
  );
}
