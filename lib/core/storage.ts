// The bytes that an array and its views share, and how long they live.
import { Block } from './block.js';
import type { TypeInfo } from './dtype.js';
import { MemoryError, ValueError } from './errors.js';
import { attempt, freshBuffer, giveBuffer, POOL_BYTES, takeBuffer } from './pool.js';
import { limits } from './settings.js';
import { LARGEST_SLOT, sizeClass } from './slabs.js';

const MOST_TRACKED = 4096;

/**
 * What ends a storage: a scope, or nothing. Ending needs no list of members, so a long loop inside
 * one scope leaves its garbage to the collector. The list is only of what is worth recycling.
 */
export class Lifetime {
  ended = false;
  readonly recyclable: Storage[] = [];
  private bytes = 0;

  constructor(readonly outer?: Lifetime) {}

  admit(storage: Storage): void {
    storage.lifetime = this;
    if (this.outer === undefined || this.recyclable.length === MOST_TRACKED) return;
    if (this.bytes + storage.byteLength > POOL_BYTES) return;
    this.bytes += storage.byteLength;
    this.recyclable.push(storage);
  }
}

export const FOREVER = new Lifetime();
const ENDED = Object.assign(new Lifetime(), { ended: true });

/** The lifetime that new storage gets. */
export const current = { lifetime: FOREVER };

const NO_BLOCK = new Block(new ArrayBuffer(0), 0, 0);

/** Only slots and pooled buffers are ever recycled, and no user ever sees either. */
type Home = 'slab' | 'pool' | 'own' | 'exposed' | 'shared';

export class Storage {
  lifetime = FOREVER;
  byteOffset = 0;

  constructor(
    public block: Block,
    readonly byteLength: number,
    public home: Home,
  ) {}

  /** Whether JavaScript outside the library can reach the bytes. */
  get exposed(): boolean {
    return this.home === 'exposed' || this.home === 'shared';
  }

  requireAlive(name: string): void {
    if (!this.lifetime.ended) return;
    throw new ValueError(
      `${name}: the array was disposed, or its scope has ended; return it from the scope or keep() it`,
    );
  }

  requireIntact(name: string): void {
    this.requireAlive(name);
    if (this.home !== 'exposed' || this.block.intact) return;
    throw new ValueError(`${name}: the array's buffer has been detached or shrunk`);
  }

  /** Readies the bytes for a user's eyes: alone in their buffer, and never recycled. */
  expose(name: string): void {
    this.requireIntact(name);
    if (this.home === 'slab') {
      const buffer = freshBuffer(name, this.byteLength, true);
      new Uint8Array(buffer).set(
        new Uint8Array(this.block.buffer, this.byteOffset, this.byteLength),
      );
      this.recycle();
      this.block = new Block(buffer, 0, this.byteLength);
      this.byteOffset = 0;
    }
    if (this.home !== 'shared') this.home = 'exposed';
  }

  release(): void {
    if (this.lifetime === ENDED) return;
    this.recycle();
    this.lifetime = ENDED;
    this.block = NO_BLOCK;
  }

  private recycle(): void {
    if (this.home === 'slab') sizeClass(this.byteLength).give(this);
    else if (this.home === 'pool') giveBuffer(this.block.buffer as ArrayBuffer);
  }
}

export const RELEASED = Object.assign(new Storage(NO_BLOCK, 0, 'own'), { lifetime: ENDED });

function admitted(storage: Storage): Storage {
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
  if (bytes <= limits.maxBytes) return bytes;
  throw new MemoryError(
    `${name}: ${size} elements of ${type.name} take ${bytes} bytes, more than maxBytes (${limits.maxBytes})`,
  );
}

/** Storage with stale contents. The caller writes every byte before anyone else can read. */
export function uninitialisedStorage(name: string, bytes: number): Storage {
  if (bytes > LARGEST_SLOT)
    return admitted(new Storage(new Block(takeBuffer(name, bytes), 0, bytes), bytes, 'pool'));
  const storage = new Storage(NO_BLOCK, bytes, 'slab');
  sizeClass(bytes).take(name, storage);
  return admitted(storage);
}

/** Fresh zero pages, which cost nothing until they are touched. */
export function zeroedStorage(name: string, bytes: number): Storage {
  return admitted(new Storage(new Block(freshBuffer(name, bytes, true), 0, bytes), bytes, 'pool'));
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
