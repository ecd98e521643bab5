// Whether the next op will take a result, judged by what became of earlier ones with the same key.
// Waiting is wasted on a result that no op takes, so the last op of a statement learns to run at once.

const KEY_BITS = 12;
/** Statements can share a key, so only this many wasted waits in a row count. */
const TOLERATED = 2;
/** After each further one, twice as many results run at once before the next trial, up to 2⁹. */
const MOST_DOUBLINGS = 9;
const AFTER_REPEAT = 64;

const wasted = new Uint8Array(2 ** KEY_BITS);
const untilTrial = new Uint16Array(2 ** KEY_BITS);

/** A key has 30 bits, of which the highest are mixed best. */
const placeOf = (key: number): number => key >> (30 - KEY_BITS);

export function seemsTaken(key: number): boolean {
  const place = placeOf(key);
  if (untilTrial[place] === 0) return true;
  untilTrial[place]--;
  return false;
}

export function noteTaken(key: number): void {
  wasted[placeOf(key)] = 0;
}

/** A result was taken, but then needed again, and so was computed twice. */
export function noteRepeated(key: number): void {
  untilTrial[placeOf(key)] = AFTER_REPEAT;
}

export function noteUntaken(key: number): void {
  const place = placeOf(key);
  if (wasted[place] < TOLERATED + MOST_DOUBLINGS) wasted[place]++;
  // Trials then come an odd number of results apart, and so fall on two statements in turn.
  if (wasted[place] > TOLERATED) untilTrial[place] = 1 << (wasted[place] - TOLERATED);
}
