// How many bytes may be allocated before the recycler asks for the next young garbage collection.
//
// With a small budget, recycled buffers are still in the cache. But a collection takes time, and an
// array that lives through two of them moves to the old generation, where only a full one finds it
// dead.
import { AVAILABLE_BYTES } from './limits.js';

const MIB = 2 ** 20;
const fitted = (bytes: number): number => Math.min(bytes, AVAILABLE_BYTES / 16);

/** A program that allocates less than this never asks for a collection. */
const FIRST = fitted(16 * MIB);
/** Chains of light ops were fastest with 6 to 12 MiB, which a last-level cache holds. */
const LEAST = fitted(8 * MIB);
const MOST = fitted(64 * MIB);
/**
 * Between LEAST and MOST, the budget is what the program allocates in this many times a
 * collection's duration.
 */
const WORK_PER_COLLECTION = 4;
/**
 * Caps the budget per millisecond of collection. Beyond it, cache misses were measured to cost the
 * lightest ops as much as further collections would.
 */
const MOST_PER_MS = 56 * MIB;

/** The budget may exceed MOST for large temporaries that live long, up to this many blocks. */
const MOST_LARGE_BLOCKS = 12;
const MOST_FOR_LARGE = fitted(256 * MIB);
/** `Budget.span` counts for at most this many blocks, so those that fit a core's cache stay in LEAST. */
const LONGEST_SPAN = 32;
/**
 * The share of bytes that may reach the old generation before the budget grows. Such a buffer is
 * replaced by fresh pages, which cost ten light ops or more.
 */
const TOLERATED_LOSS = 1 / 16;
/**
 * How many blocks may reach the old generation without growing the budget: a statement's operand
 * and result. A full collection promotes whatever is in use, and a larger budget causes more of
 * those.
 */
const BLOCKS_IN_USE = 2;

const clamped = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);

export class Budget {
  /** The share of the budget that has been used since the last collection. */
  private spent = 0;
  /** The same, in bytes. */
  spentBytes = 0;
  private largestBlock = 0;
  private renewedAt = 0;
  /** The budget that the measured duration of collections calls for. */
  private bytes = FIRST;
  private usualMs = 0.1;
  /** An estimate of how many bytes are allocated during the life of one temporary. */
  private span = 0;
  /** The bytes promoted to the old generation since `span` grew, beyond TOLERATED_LOSS. */
  private loss = 0;

  get isSpent(): boolean {
    return this.spent >= 1;
  }

  wouldBeSpent(bytes: number): boolean {
    return this.spent + bytes / this.bytesFor(bytes) >= 1;
  }

  /** The budget in bytes, for a program that allocates blocks of this size. */
  bytesFor(blockBytes: number): number {
    const most = clamped(MOST_LARGE_BLOCKS * blockBytes, MOST, MOST_FOR_LARGE);
    return clamped(clamped(this.span, blockBytes, LONGEST_SPAN * blockBytes), this.bytes, most);
  }

  spend(bytes: number): void {
    this.spent += bytes / this.bytesFor(bytes);
    this.spentBytes += bytes;
    this.largestBlock = Math.max(this.largestBlock, bytes);
  }

  /** Returns to the budget a block that was released explicitly, and so needs no collection. */
  refund(bytes: number): void {
    this.spent = Math.max(this.spent - bytes / this.bytesFor(bytes), 0);
    this.spentBytes = Math.max(this.spentBytes - bytes, 0);
  }

  /**
   * Adapts the budget after a collection from `start` to `end`. `agedBytes` have now survived two
   * collections.
   */
  renew(start: number, end: number, agedBytes: number): void {
    const { spentBytes } = this;
    // More memory costs page faults, and a few slow collections are noise. So the estimate rises
    // slowly.
    this.usualMs = clamped(end - start, this.usualMs / 2, 1.1 * this.usualMs);
    const pace = spentBytes / (start - this.renewedAt || 1);
    const perMs = Math.min(pace * WORK_PER_COLLECTION, MOST_PER_MS);
    const wanted = this.usualMs * perMs;
    // Within a factor of two there is little to gain, and memory stays flat.
    this.bytes = wanted < 2 * LEAST ? LEAST : Math.min(wanted, MOST);

    this.loss = Math.max(this.loss + agedBytes - TOLERATED_LOSS * spentBytes, 0);
    if (this.loss > BLOCKS_IN_USE * this.largestBlock) this.lengthenSpan();
    else if (agedBytes === 0) this.span *= 0.98;

    this.spent = this.spentBytes = this.largestBlock = 0;
    this.renewedAt = end;
  }

  private lengthenSpan(): void {
    // Count from the budget, not from the bytes allocated, which overshoot when a collection is put
    // off.
    this.span = Math.max(1.5 * this.bytesFor(this.largestBlock), this.span);
    this.loss = 0;
  }
}
