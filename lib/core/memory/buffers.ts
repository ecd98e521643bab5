// Buffers from the system, and back to it.
import { Buffer } from 'node:buffer';
import { performance } from 'node:perf_hooks';
import { setTimeout } from 'node:timers';

import { addon } from '../../addon/load.js';
import { MemoryError } from '../errors.js';
import { limits } from './limits.js';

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

export function freshBuffer(name: string, bytes: number, zeroed: boolean): ArrayBuffer {
  discardWaiting(bytes, Infinity);
  const buffer = attempt(name, bytes, () =>
    zeroed || bytes > limits.maxLength
      ? new ArrayBuffer(bytes)
      : Buffer.allocUnsafeSlow(bytes).buffer,
  );
  if (bytes >= HUGE_BYTES) addon.adviseHugePages(buffer);
  return buffer;
}

/**
 * Gives the pages of a dead buffer back now, where V8 would wait for a full collection and malloc
 * might keep them even then. Detaching the buffer would do too, but the first detached buffer of a
 * process slows down all its typed arrays.
 */
export function discard(buffer: ArrayBuffer): void {
  if (buffer.byteLength >= PROMPT_BYTES) addon.discardPages(buffer);
  else if (waiting.push(buffer) === 1) discardSoon();
}

/** Smaller buffers wait their turn, as thousands of system calls at once would hold the event loop. */
const PROMPT_BYTES = 2 ** 20;
const SLICE_MS = 1;
const waiting: ArrayBuffer[] = [];

function discardWaiting(bytes: number, deadline: number): void {
  for (let left = bytes; left > 0 && waiting.length > 0 && performance.now() < deadline;) {
    const buffer = waiting.pop() as ArrayBuffer;
    left -= buffer.byteLength;
    addon.discardPages(buffer);
  }
}

let timer: NodeJS.Timeout | undefined;

function discardSoon(): void {
  timer ??= setTimeout(() => {
    timer = undefined;
    discardWaiting(Infinity, performance.now() + SLICE_MS);
    if (waiting.length > 0) discardSoon();
  }).unref();
}
