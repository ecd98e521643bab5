// Allocating ArrayBuffers, and returning their pages to the operating system.
import { Buffer } from 'node:buffer';
import { setTimeout } from 'node:timers';

import { addon } from '../../addon/load.js';
import { MemoryError } from '../errors.js';
import { now } from './clock.js';
import { AVAILABLE_BYTES, limits } from './limits.js';

/** A smaller buffer cannot hold a whole huge page unless it happens to be aligned. */
const HUGE_BYTES = 3 * 2 ** 20;

/** Runs an allocation, which throws RangeError when the system refuses it. */
export function attempt<T>(name: string, bytes: number, allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    throw new MemoryError(`${name}: could not allocate ${bytes} bytes`, { cause });
  }
}

/**
 * "Hollow" buffers, by length: dead ones whose pages were returned to the system. V8 counts them
 * until its next full collection, and starts one for each 64 MB of new buffers, so they are reused
 * before any is allocated.
 */
export const hollow = { bytes: 0, byLength: new Map<number, ArrayBuffer[]>() };
const MOST_HOLLOW_BYTES = Math.min(2 ** 29, AVAILABLE_BYTES / 8);

export function forgetHollow(): void {
  hollow.byLength.clear();
  hollow.bytes = 0;
}

function hollowOut(buffer: ArrayBuffer): void {
  addon.discardPages(buffer);
  const { byteLength } = buffer;
  if (byteLength > MOST_HOLLOW_BYTES / 2) return;
  if (hollow.bytes + byteLength > MOST_HOLLOW_BYTES) forgetHollow();
  hollow.bytes += byteLength;
  if (!hollow.byLength.get(byteLength)?.push(buffer)) hollow.byLength.set(byteLength, [buffer]);
}

export function freshBuffer(name: string, bytes: number, zeroed: boolean): ArrayBuffer {
  discardWaiting(bytes, Infinity);
  const used = zeroed ? undefined : hollow.byLength.get(bytes)?.pop();
  if (used !== undefined) {
    hollow.bytes -= bytes;
    return used;
  }
  const buffer = attempt(name, bytes, () =>
    zeroed || bytes > limits.maxLength
      ? new ArrayBuffer(bytes)
      : Buffer.allocUnsafeSlow(bytes).buffer,
  );
  if (bytes >= HUGE_BYTES) addon.adviseHugePages(buffer);
  bytesSinceTrim += bytes;
  return buffer;
}

/** V8 starts a full collection, which frees dead buffers, after about so many bytes of new ones. */
const TRIM_BYTES = 64 * 2 ** 20;
let bytesSinceTrim = 0;

/** The buffers that a user has seen are freed by V8, and malloc would keep their pages. */
export function trimHeap(): void {
  if (bytesSinceTrim < TRIM_BYTES) return;
  bytesSinceTrim = 0;
  addon.trimHeap();
}

/**
 * Gives the pages of a dead buffer back now, where V8 would wait for a full collection and malloc
 * might keep them even then. Detaching the buffer would do too, but the first detached buffer of a
 * process slows down all its typed arrays.
 */
export function discard(buffer: ArrayBuffer): void {
  if (buffer.byteLength >= PROMPT_BYTES) hollowOut(buffer);
  else if (waiting.push(buffer) === 1) discardSoon();
}

/**
 * Smaller buffers are discarded from a timer, as thousands of system calls at once would hold the
 * event loop.
 */
const PROMPT_BYTES = 2 ** 20;
const SLICE_MS = 1;
const waiting: ArrayBuffer[] = [];

function discardWaiting(bytes: number, deadline: number): void {
  for (let left = bytes; left > 0 && waiting.length > 0 && now() < deadline;) {
    const buffer = waiting.pop() as ArrayBuffer;
    left -= buffer.byteLength;
    hollowOut(buffer);
  }
}

let timer: NodeJS.Timeout | undefined;

function discardSoon(): void {
  timer ??= setTimeout(() => {
    timer = undefined;
    discardWaiting(Infinity, now() + SLICE_MS);
    if (waiting.length > 0) discardSoon();
  }).unref();
}
