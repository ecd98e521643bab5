// Results that were only computed within a later op's pass. Nearly all are dead temporaries. One
// that a program keeps would keep its formula's leaves too, so in time it gets its own bytes.
import { addon } from '../../../addon/load.js';
import { allocated } from '../../../core/memory/recycler.js';
import type { Storage } from '../../../core/memory/storage.js';

/** The size of the ring. If it turns before an entry is due, that entry held little new memory. */
const PLACES = 2 ** 12;
/** So many bytes of allocation, or as many arrays of its own size, bring at least two collections. */
const LEAST_WAIT = 128 * 2 ** 20;
const ARRAYS_WAITED = 32;
const MOST_WAIT = 512 * 2 ** 20;

/** One that keeps less than this beyond its own size is not worth the 100 ns that watching takes. */
const TOLERATED_BYTES = 2 ** 16;

const list = addon.watchList(PLACES);
const due = new Float64Array(PLACES);
let oldest = 0;
let count = 0;

function forgetOldest(): void {
  oldest = (oldest + 1) % PLACES;
  count--;
}

export function watchSkipped(storage: Storage, heldBytes: number): void {
  if (heldBytes - storage.byteLength < TOLERATED_BYTES) return;
  if (count === PLACES) forgetOldest();
  const place = (oldest + count++) % PLACES;
  const wait = Math.min(Math.max(ARRAYS_WAITED * storage.byteLength, LEAST_WAIT), MOST_WAIT);
  due[place] = allocated.bytes + wait;
  list.watch(place, storage);
}

export function settleSurvivors(): void {
  while (count > 0 && due[oldest] <= allocated.bytes) {
    const survivor = list.get(oldest) as Storage | undefined;
    forgetOldest();
    survivor?.settle();
  }
}
