// Asking V8 for a young collection, without leaving a trace in the host's flags or globals.
import { addon } from '../../addon/load.js';
import { builtin } from '../host/builtins.js';

type Collect = (options?: { type: 'minor' }) => void;

/** V8 flags are process-wide, so another thread may turn `--expose-gc` off midway. */
const ATTEMPTS = 3;

/** Other runtimes have no `--expose-gc`, or abort when one is set after their start. */
function flagsCanChange(): boolean {
  return (
    !['bun', 'deno', 'electron'].some((runtime) => runtime in process.versions) &&
    !process.execArgv.some((flag) => /^--?freeze.flags.after.init/.test(flag))
  );
}

/** A context has `gc` if the flag was on when it was made. */
function fromNewContext(): Collect | undefined {
  return builtin.vm.runInNewContext('globalThis.gc') as Collect | undefined;
}

function withFlagOn(): Collect | undefined {
  builtin.v8.setFlagsFromString('--expose-gc');
  try {
    return fromNewContext();
  } finally {
    builtin.v8.setFlagsFromString('--no-expose-gc');
  }
}

function obtain(): Collect | undefined {
  if (!flagsCanChange()) return undefined;
  try {
    // If the host has the flag on, it must stay on.
    let found = fromNewContext();
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) found ??= addon.hideGcIfCutOff(withFlagOn);
    return found;
  } catch {
    return undefined;
  }
}

let obtained: { gc: Collect | undefined } | undefined;

/** V8's `gc`, or nothing where that cannot be had. The first call takes a few milliseconds. */
export function collector(): Collect | undefined {
  return (obtained ??= { gc: obtain() }).gc;
}

const INTERLEAVES = parseInt(process.versions.v8) < 13;

/** So small a heap is marked in about the time that one large fresh buffer takes. */
const SMALL_HEAP = 16 * 2 ** 20;
/** Marking a byte of the heap takes about as long as touching this many fresh ones. */
const FRESH_PER_MARKED = 4;

/**
 * Since V8 13, asking for a young collection during a full one finishes that in one pause. Waiting
 * instead takes fresh buffers, which start the next full one. So the wait ends once the
 * `waitedBytes` have cost what the pause would.
 */
export function wouldStall(waitedBytes: number): boolean {
  if (INTERLEAVES) return false;
  const heapBytes = builtin.v8.getHeapStatistics().used_heap_size;
  return waitedBytes < FRESH_PER_MARKED * (heapBytes - SMALL_HEAP);
}

export const YOUNG = { type: 'minor' } as const;
