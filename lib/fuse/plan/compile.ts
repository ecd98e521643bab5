// Compiles the jobs of a trace into an encoded plan, and lists the buffers that each call must
// supply.
import { addon } from '../../addon/load.js';
import { permanentStorage } from '../../core/memory/new-storage.js';
import { type Storage } from '../../core/memory/storage.js';
import type { TypeInfo } from '../../core/types/dtype.js';
import { type Cell, COMPUTED, type TracedJob } from '../regions.js';
import { Encoder } from './encoding.js';
import { explanationOf } from './explain.js';
import { CACHE_LINE, type Slot, slotsOf } from './slots.js';
import { type Step, stepsOf } from './steps.js';

/** A compiled plan. Its buffers are those of `sizes`, then `given`, and last `words`. */
export interface Compiled {
  /** The bytes of each buffer that a call allocates: the results, and then scratch space. */
  readonly sizes: readonly number[];
  readonly results: readonly Cell[];
  /** The arguments and captured arrays. Those that the plan writes to come first. */
  readonly given: readonly Cell[];
  readonly writtenCount: number;
  /** The constants, room for the numbers, and from `wordsStart` on the plan itself. */
  readonly words: Storage;
  readonly wordsStart: number;
  readonly numbers: readonly { position: number; type: TypeInfo; offset: number }[];
  readonly changes: readonly { compute: () => readonly number[]; offset: number }[];
  readonly stepCount: number;
  /** How many steps there are up to the last one that writes to a `given` array. */
  readonly writingSteps: number;
  readonly explanation: string;
}

const isGiven = ({ origin }: Cell): boolean =>
  origin.kind === 'argument' || origin.kind === 'outer';

/** The cells that the steps write, and then those that they only read. */
function cellsOf(steps: readonly Step[]): [written: Set<Cell>, all: Cell[]] {
  const written = new Set<Cell>();
  for (const { outputs } of steps) for (const { cell } of outputs) written.add(cell);
  const all = new Set(written);
  for (const { inputs } of steps) for (const { cell } of inputs) all.add(cell);
  return [written, [...all]];
}

/** The compiled plan, or the reason why the jobs cannot be fused. */
export function compile(jobs: readonly TracedJob[], returned: readonly Cell[]): Compiled | string {
  const steps = stepsOf(jobs);
  const { slots, buffers: arenas } = slotsOf(steps);
  const results = [...new Set(returned)].filter(({ origin }) => origin === COMPUTED);
  const [written, cells] = cellsOf(steps);
  const given = cells.filter(isGiven);
  const last = results.length + arenas.length + given.length;
  if (last >= addon.maxBuffers)
    return `it takes, gives and uses more than ${addon.maxBuffers - 1} arrays`;

  const places = new Map<Cell, Slot>();
  results.forEach((cell, buffer) => places.set(cell, { buffer, offset: 0 }));
  for (const [cell, { buffer, offset }] of slots)
    places.set(cell, { buffer: results.length + buffer, offset });
  given.forEach((cell, k) => places.set(cell, { buffer: last - given.length + k, offset: 0 }));
  const packed = cells.filter(({ origin }) =>
    ['constant', 'number', 'changing'].includes(origin.kind),
  );
  let wordsStart = 0;
  for (const cell of packed) {
    places.set(cell, { buffer: last, offset: wordsStart });
    wordsStart += Math.ceil(cell.bytes / 16) * 16;
  }
  const placeOf = (cell: Cell): Slot => places.get(cell) as Slot;

  const encoder = new Encoder(steps, placeOf);
  const encoded = encoder.finish([
    ...results.map(({ bytes }) => ({ bytes, isForWork: false })),
    ...arenas.map((bytes) => ({ bytes, isForWork: true })),
    ...given.map(({ bytes }) => ({ bytes, isForWork: false })),
    { bytes: wordsStart, isForWork: false },
  ]);
  const words = permanentStorage(wordsStart + encoded.byteLength);
  const bytes = new Uint8Array(words.block.memory as ArrayBuffer);
  bytes.set(new Uint8Array(encoded.buffer), wordsStart);
  const numbers: Compiled['numbers'][number][] = [];
  const changes: Compiled['changes'][number][] = [];
  for (const cell of packed) {
    const { origin } = cell;
    const { offset } = placeOf(cell);
    if (origin.kind === 'constant') bytes.set(new Uint8Array(origin.contents), offset);
    if (origin.kind === 'number')
      numbers.push({ position: origin.position, type: origin.type, offset });
    if (origin.kind === 'changing') changes.push({ compute: origin.compute, offset });
  }
  return {
    sizes: [...results.map((cell) => cell.bytes), ...arenas.map((size) => size + CACHE_LINE)],
    results,
    given,
    writtenCount: given.filter((cell) => written.has(cell)).length,
    words,
    wordsStart,
    numbers,
    changes,
    stepCount: steps.length,
    writingSteps:
      steps.findLastIndex(({ outputs }) => outputs.some(({ cell }) => isGiven(cell))) + 1,
    explanation: explanationOf(steps, encoder.kinds, returned, arenas),
  };
}
