import type { Memory } from '../../addon/binding.js';
import type { TypedArray, TypeInfo } from '../dtype.js';

/** A stretch of a buffer: a slab of many small arrays, or the bytes of just one. */
export class Block {
  /** What the binary is given, and where in that the block starts. */
  readonly memory: Memory;
  readonly base: number;
  private viewType: TypeInfo | undefined = undefined;
  private lastView: TypedArray | undefined = undefined;
  private views: (TypedArray | undefined)[] | undefined = undefined;

  /** Shared memory comes with `window`, a view of exactly the block. */
  constructor(
    readonly buffer: ArrayBufferLike,
    readonly start: number,
    readonly byteLength: number,
    window?: TypedArray,
  ) {
    this.memory = window ?? (buffer as ArrayBuffer);
    this.base = window ? 0 : start;
  }

  /** Whether the bytes are still there. Only a buffer that a user has seen can lose them. */
  get intact(): boolean {
    return this.buffer.byteLength >= this.start + this.byteLength;
  }

  /** The whole of an intact block, as elements of one dtype. */
  view(type: TypeInfo): TypedArray {
    const view = this.lastView;
    return view !== undefined && type === this.viewType ? view : this.changeView(type);
  }

  private changeView(type: TypeInfo): TypedArray {
    const length = Math.floor(this.byteLength / type.Typed.BYTES_PER_ELEMENT);
    this.views ??= [];
    this.lastView = this.views[type.code] ??= new type.Typed(this.buffer, this.start, length);
    this.viewType = type;
    return this.lastView;
  }
}
