import type { Memory } from '../../addon/binding.js';
import { addon } from '../../addon/load.js';
import type { TypedArray, TypeInfo } from '../types/dtype.js';
import { unwatch, UNWATCHED, watch } from './watch.js';

/** A typed array that can only be indexed, so that nothing is made from it that outlives its block. */
export type Elements = Record<number, number | bigint>;

/**
 * A range of an ArrayBuffer, holding either one array's bytes or a slab of many small arrays.
 *
 * A pooled buffer is reused once its Block has been garbage collected. So every access to the bytes
 * either keeps the Block alive (`view`, a job) or takes the buffer out of recycling (`surrender`).
 */
export class Block {
  /** Only for encoding jobs: the object passed to the addon, and the block's offset in it. */
  readonly memory: Memory;
  readonly base: number;
  private place = UNWATCHED;
  private viewType: TypeInfo | undefined = undefined;
  private lastView: Elements | undefined = undefined;
  private views: (Elements | undefined)[] | undefined = undefined;

  /** Shared memory comes with `window`, a view of exactly the block. */
  constructor(
    private readonly buffer: ArrayBufferLike,
    readonly start: number,
    readonly byteLength: number,
    window?: TypedArray,
  ) {
    this.memory = window ?? (buffer as ArrayBuffer);
    this.base = window ? 0 : start;
  }

  /** A block at the start of a buffer of `capacity` bytes, recycled once the block is collected. */
  static watched(buffer: ArrayBuffer, bytes: number, capacity: number): Block {
    const block = new Block(buffer, 0, bytes);
    block.place = watch(block, buffer, capacity);
    return block;
  }

  /** The size of the whole buffer. */
  get capacity(): number {
    return this.buffer.byteLength;
  }

  /** Whether the buffer still has the bytes. A user may have detached or shrunk it. */
  get intact(): boolean {
    return this.capacity >= this.start + this.byteLength;
  }

  /**
   * Whether two blocks may be in the same memory. Distinct SharedArrayBuffer objects can be, so
   * those are compared by size.
   */
  maySharePlaces(other: Block): boolean {
    const bothShared = this.memory !== this.buffer && other.memory !== other.buffer;
    return bothShared ? this.capacity === other.capacity : this.buffer === other.buffer;
  }

  /** Returns the buffer, and stops it from being recycled when this block is collected. */
  surrender(): ArrayBufferLike {
    unwatch(this.place, this.buffer);
    this.place = UNWATCHED;
    return this.buffer;
  }

  /** Copies a range of the block's bytes into `target`, from byte `at` on. */
  copyTo(target: ArrayBuffer, byteOffset: number, byteLength: number, at = 0): void {
    addon.copyBytes(target, at, this.memory, this.base + byteOffset, byteLength);
  }

  /** The whole of an intact block, as elements of one dtype. */
  view(type: TypeInfo): Elements {
    const view = this.lastView;
    return view !== undefined && type === this.viewType ? view : this.changeView(type);
  }

  private changeView(type: TypeInfo): Elements {
    this.views ??= [];
    this.lastView = this.views[type.code] ??= this.makeView(type);
    this.viewType = type;
    return this.lastView;
  }

  private makeView({ Typed }: TypeInfo): Elements {
    const length = Math.floor(this.byteLength / Typed.BYTES_PER_ELEMENT);
    const view: Elements & { keeps?: Block } = new Typed(this.buffer, this.start, length);
    view.keeps = this;
    return view;
  }
}
