// The buffers of large arrays: fresh ones, and a bounded pool of warm ones.
import { Buffer } from 'node:buffer';

import { addon } from '../../addon/load.js';
import { MemoryError } from '../errors.js';
import { limits } from './limits.js';

export const POOL_BYTES = 128 * 2 ** 20;
const POOL_BUFFERS = 512;
/** A smaller buffer cannot hold a whole huge page unless it happens to be aligned. */
const HUGE_BYTES = 3 * 2 ** 20;

/** Oldest first. */
const idle: ArrayBuffer[] = [];
let idleBytes = 0;

/** Runs an allocation, which throws RangeError when the system refuses it. */
export function attempt<T>(name: string, bytes: number, allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    throw new MemoryError(`${name}: could not allocate ${bytes} bytes`, { cause });
  }
}

/**
 * The collector frees buffers in batches of about 32 MiB. glibc hands such a batch back to the
 * system, and the next one faults in page by page, until it has once freed a block of that size.
 * So when a program has shown that it makes many arrays, one such block is made, and dropped unused.
 */
const BATCH_BYTES = 31 * 2 ** 20;
let bytesUntilBusy = process.platform === 'linux' ? BATCH_BYTES : Infinity;

function noteAllocation(bytes: number): void {
  if ((bytesUntilBusy -= bytes) > 0) return;
  bytesUntilBusy = Infinity;
  Buffer.allocUnsafeSlow(BATCH_BYTES);
}

export function freshBuffer(name: string, bytes: number, zeroed: boolean): ArrayBuffer {
  const buffer = attempt(name, bytes, () => {
    noteAllocation(bytes);
    return zeroed || bytes > limits.maxLength
      ? new ArrayBuffer(bytes)
      : Buffer.allocUnsafeSlow(bytes).buffer;
  });
  if (bytes >= HUGE_BYTES) addon.adviseHugePages(buffer);
  return buffer;
}

/** A buffer of exactly this size with stale contents, so that showing it to a user needs no copy. */
export function takeBuffer(name: string, bytes: number): ArrayBuffer {
  for (let slot = idle.length - 1; slot >= 0; slot--) {
    if (idle[slot].byteLength !== bytes) continue;
    idleBytes -= bytes;
    return idle.splice(slot, 1)[0];
  }
  return freshBuffer(name, bytes, false);
}

/** Takes back a buffer that no array uses and no user has seen. */
export function giveBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength > POOL_BYTES) return;
  idleBytes += buffer.byteLength;
  idle.push(buffer);
  while (idleBytes > POOL_BYTES || idle.length > POOL_BUFFERS)
    idleBytes -= idle.splice(0, 1)[0].byteLength;
}
