// How many bytes go out between two collections.
//
// The fewer, the warmer the buffers that come back. But a collection takes time, and an array that
// lives through two of them moves to the old generation, where only a full one finds it dead.
import { AVAILABLE_BYTES } from './limits.js';

const MIB = 2 ** 20;
const fitted = (bytes: number): number => Math.min(bytes, AVAILABLE_BYTES / 16);

/** A program that allocates less than this never asks for a collection. */
const FIRST = fitted(16 * MIB);
/** Chains of light ops were fastest with 6 to 12 MiB, which a last-level cache holds. */
const LEAST = fitted(8 * MIB);
const MOST = fitted(64 * MIB);
/** Between those, a program gets what it fills in so many times the length of a collection. */
const WORK_PER_COLLECTION = 4;
/** For the lightest ops, leaving the cache was measured to cost as much as further collections. */
const MOST_PER_MS = 56 * MIB;

/** Large temporaries may go beyond MOST, up to so many of them, if they are seen to live so long. */
const MOST_LARGE_BLOCKS = 12;
const MOST_FOR_LARGE = fitted(256 * MIB);
/** With no more than this, blocks that fit a core's own cache stay within LEAST. */
const LONGEST_SPAN = 32;
/** A buffer that grows old is replaced by fresh pages, which cost ten light ops or more. */
const TOLERATED_LOSS = 1 / 16;
/**
 * A full collection ages whatever is in use, however short its life. A larger budget brings on more
 * of those, so a loss of no more than a statement's operand and result is no reason to grow.
 */
const BLOCKS_IN_USE = 2;

const clamped = (value: number, least: number, most: number): number =>
  Math.min(Math.max(value, least), most);

export class Budget {
  /** The share of the budget that has gone since the last collection. */
  private spent = 0;
  private spentBytes = 0;
  private largestBlock = 0;
  private renewedAt = 0;
  /** What the time of a collection calls for. */
  private bytes = FIRST;
  private usualMs = 0.1;
  /** How many large blocks go out while a temporary lives. */
  private span = 1;
  /** The bytes that have grown old since the span last grew, beyond the tolerated share. */
  private loss = 0;

  get isSpent(): boolean {
    return this.spent >= 1;
  }

  /** The most that goes out between two collections, in blocks of this size. */
  bytesFor(blockBytes: number): number {
    const most = clamped(MOST_LARGE_BLOCKS * blockBytes, MOST, MOST_FOR_LARGE);
    return clamped(this.span * blockBytes, this.bytes, most);
  }

  spend(bytes: number): void {
    this.spent += bytes / this.bytesFor(bytes);
    this.spentBytes += bytes;
    this.largestBlock = Math.max(this.largestBlock, bytes);
  }

  /** For a block that was released by hand. */
  refund(bytes: number): void {
    this.spent = Math.max(this.spent - bytes / this.bytesFor(bytes), 0);
    this.spentBytes = Math.max(this.spentBytes - bytes, 0);
  }

  /** After a collection from `start` to `end`, which was the second one for so many bytes. */
  renew(start: number, end: number, agedBytes: number): void {
    const { spentBytes } = this;
    // More memory costs page faults, and a few slow collections are noise. So this rises by steps.
    this.usualMs = clamped(end - start, this.usualMs / 2, 1.1 * this.usualMs);
    const pace = spentBytes / (start - this.renewedAt || 1);
    const perMs = Math.min(pace * WORK_PER_COLLECTION, MOST_PER_MS);
    const wanted = this.usualMs * perMs;
    // Within a factor of two there is little to gain, and memory stays flat.
    this.bytes = wanted < 2 * LEAST ? LEAST : Math.min(wanted, MOST);

    this.loss = Math.max(this.loss + agedBytes - TOLERATED_LOSS * spentBytes, 0);
    if (this.loss > BLOCKS_IN_USE * this.largestBlock) this.lengthenSpan();
    else if (agedBytes === 0) this.span = Math.max(0.98 * this.span, 1);

    this.spent = this.spentBytes = this.largestBlock = 0;
    this.renewedAt = end;
  }

  private lengthenSpan(): void {
    // By the budget, and not by what went out: that is more when a collection had to wait.
    const blocks = this.bytesFor(this.largestBlock) / (this.largestBlock || Infinity);
    this.span = clamped(1.5 * blocks, this.span, LONGEST_SPAN);
    this.loss = 0;
  }
}
