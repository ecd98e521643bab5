// Results that were only computed within a later op's pass. Nearly all are dead temporaries. One
// that a program keeps would keep its formula's leaves too, so in time it gets its own bytes.
import { addon } from '../../../addon/load.js';
import { allocated, collect } from '../../../core/memory/recycler.js';
import type { Storage } from '../../../core/memory/storage.js';

/** The size of the ring, of which one op takes up to three places. */
const PLACES = 2 ** 14;
/** So many bytes of allocation, or as many arrays of its own size, bring at least two collections. */
const LEAST_WAIT = 128 * 2 ** 20;
const ARRAYS_WAITED = 32;
const MOST_WAIT = 512 * 2 ** 20;

/** One that keeps less than both of these beyond its own size is not worth the 100 ns of watching it. */
const TOLERATED_BYTES = 2 ** 16;
const TOLERATED_TIMES = 3;

const list = addon.watchList(PLACES);
const due = new Float64Array(PLACES);
let oldest = 0;
let count = 0;

export function watchSkipped(storage: Storage, heldBytes: number): void {
  const bytes = storage.byteLength;
  if (heldBytes - bytes < Math.min(TOLERATED_BYTES, TOLERATED_TIMES * bytes)) return;
  const place = (oldest + count++) % PLACES;
  due[place] = allocated.bytes + Math.min(Math.max(ARRAYS_WAITED * bytes, LEAST_WAIT), MOST_WAIT);
  list.watch(place, storage);
}

function settleOldest(): void {
  const survivor = list.get(oldest) as Storage | undefined;
  oldest = (oldest + 1) % PLACES;
  count--;
  survivor?.settle();
}

/** Must precede each op that takes results. */
export function settleSurvivors(): void {
  if (count + 3 > PLACES) {
    // Statements that allocate nothing fill the ring before any entry is due.
    collect();
    while (count > PLACES / 2) settleOldest();
  }
  while (count > 0 && due[oldest] <= allocated.bytes) settleOldest();
}
