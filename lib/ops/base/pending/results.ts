// Pending results: a light elementwise op waits to see whether the next op takes its result. If so,
// both run as one pass, and the array between them gets no memory unless it is read as well.
//
// A pending storage computes itself when anything asks for its bytes, so only maps and copies know of this.
import { numberOf } from '../../../addon/load.js';
import { allocateAs } from '../../../core/arrays/allocate.js';
import type { Layout } from '../../../core/arrays/layout.js';
import { layoutOf, type NDArray, stateOf } from '../../../core/arrays/ndarray.js';
import { IS_STRESSED, recycling } from '../../../core/memory/mode.js';
import { LARGEST_POOLED } from '../../../core/memory/pool.js';
import { allocated } from '../../../core/memory/recycler.js';
import { bytesFor, pendingStorage } from '../../../core/memory/new-storage.js';
import { current, type Pending, type Storage } from '../../../core/memory/storage.js';
import type { TypeInfo } from '../../../core/types/dtype.js';
import { noteRepeated, noteTaken, noteUntaken, seemsTaken } from './forecast.js';
import { costOf, Formula, isWorthHolding, MOST_LEAVES, MOST_STEPS, onlyValue } from './formula.js';
import { settleSurvivors, watchSkipped } from './skipped.js';

const [POW, SQUARE] = ['pow', 'square'].map((name) => numberOf('maps', name));

/** On fewer elements, the bookkeeping costs more than the passes that it saves. */
const LEAST_SIZE = IS_STRESSED ? 2 : 768;
const LEAST_BYTES = IS_STRESSED ? 0 : 6144;
/** A costlier op runs at once, as a result that is used again would be computed twice. */
const LIGHT = 2;
/** Giving a result memory costs about as much as computing this much of it again. */
const STORING_COST = 3;
/** Few expressions have more results that wait side by side. */
const MOST_WAITING = 8;
/**
 * A formula keeps its leaves alive, and what lives through two collections is not recycled. So it ends
 * before so many more bytes have been allocated.
 */
const PATIENCE_BYTES = 4 * 2 ** 20;

/** The pending storages that no op has taken yet, oldest first. */
const waiting: Storage[] = [];
let isTurnWatched = false;

class PendingResult implements Pending {
  /** How many ops have taken it. */
  takers = 0;

  constructor(readonly formula: Formula) {}

  get name(): string {
    return this.formula.name;
  }

  /** Gives the formula to an op that will compute it within its own pass. */
  take(storage: Storage): Formula {
    if (this.takers++ === 0) {
      stopWaiting(storage);
      noteTaken(this.formula.key);
      watchSkipped(storage, this.formula.heldBytes);
    }
    return this.formula.use();
  }

  fill(target: Storage): void {
    const { name, hasRun, cost, key } = this.formula;
    if (hasRun && cost >= STORING_COST) noteRepeated(key);
    this.formula.runInto(name, this.formula.arrayIn(target));
  }

  end(storage: Storage, isFilled: boolean): void {
    if (isFilled) this.formula.yieldTo(storage);
    this.formula.drop();
    if (this.takers > 0) return;
    stopWaiting(storage);
    noteUntaken(this.formula.key);
  }
}

function stopWaiting(storage: Storage): void {
  let kept = 0;
  for (let k = 0; k < waiting.length; k++) if (waiting[k] !== storage) waiting[kept++] = waiting[k];
  if (kept < waiting.length) waiting.pop();
}

function settleOldest(): void {
  waiting.shift()?.settle();
}

/** Whether a formula can wait while so many more bytes are allocated. */
function outlasts({ born }: Formula, bytes: number): boolean {
  return allocated.bytes + bytes - born <= PATIENCE_BYTES;
}

/** Settles what would wait too long if `bytes` were allocated now. */
function settleBefore(bytes: number): void {
  while (waiting.length > 0) {
    const oldest = waiting[0].pending as PendingResult | undefined;
    if (oldest !== undefined && outlasts(oldest.formula, bytes)) return;
    settleOldest();
  }
}

/** Makes room for one more. Of large results, two can wait side by side. */
function admit(storage: Storage): void {
  let bytes = 0;
  for (let k = 1; k < waiting.length; k++) bytes += waiting[k].byteLength;
  if (waiting.length === MOST_WAITING || bytes > PATIENCE_BYTES) settleOldest();
  settleBefore(0);
  waiting.push(storage);
  if (!isTurnWatched) void Promise.resolve().then(endTurn);
  isTurnWatched = true;
}

/** No result waits beyond the turn of the program that asked for it. */
function endTurn(): void {
  isTurnWatched = false;
  try {
    while (waiting.length > 0) settleOldest();
  } catch {
    // Memory ran out. The result stays pending, and whoever reads it gets the error.
  }
}

/** Whether an op on so many elements goes through the functions below. */
export function takesFormula(layout: Layout): boolean {
  return layout.size >= LEAST_SIZE && current.interceptor === undefined;
}

/** The inputs, with its formula in place of each that is pending and can be computed along. */
function operandsFor(
  name: string,
  layout: Layout,
  inputs: readonly NDArray[],
  room: number,
): (NDArray | Formula)[] {
  const operands: (NDArray | Formula)[] = inputs.slice();
  let leaves = inputs.length;
  for (let k = 0; k < inputs.length; k++) {
    const state = stateOf(inputs[k]);
    state.storage.requireIntact(name);
    const pending = state.storage.pending as PendingResult | undefined;
    if (pending === undefined) continue;
    if (k > 0 && inputs[k] === inputs[0] && operands[0] === pending.formula) {
      operands[k] = pending.formula.use();
      continue;
    }
    const { formula } = pending;
    const isWhole =
      state.type === formula.type &&
      state.layout.contiguous &&
      state.layout.hasShapeOf(formula.layout) &&
      layout.hasShapeOf(formula.layout);
    const fits = formula.steps <= room && leaves - 1 + formula.leaves <= MOST_LEAVES;
    if (!isWhole || !fits || pending.takers * formula.cost >= STORING_COST) {
      state.storage.settle();
      continue;
    }
    room -= formula.steps;
    leaves += formula.leaves - 1;
    operands[k] = pending.take(state.storage);
  }
  return operands;
}

function mayWait(layout: Layout, bytes: number, cost: number, inputs: readonly NDArray[]): boolean {
  if (!recycling.collects || bytes < LEAST_BYTES || bytes > LARGEST_POOLED || cost > LIGHT)
    return false;
  for (let k = 0; k < inputs.length; k++)
    if (!isWorthHolding(inputs[k], layout, bytes)) return false;
  return true;
}

function isSquaring(name: string, parameters: readonly number[], exponent: NDArray): boolean {
  return parameters[0] === POW && layoutOf(exponent).size === 1 && onlyValue(name, exponent) === 2;
}

/**
 * The result of a map with these parameters, or of a cast if there are none. Where it neither waits
 * nor shares a pass, this does nothing, and the op runs as on a small array.
 */
export function resultOf(
  name: string,
  type: TypeInfo,
  layout: Layout,
  parameters: readonly number[],
  inputs: readonly NDArray[],
): NDArray | undefined {
  if (layout.size * type.itemsize < LEAST_BYTES && !inputs.some(isPending)) return undefined;
  if (isSquaring(name, parameters, inputs[1]))
    return resultOf(name, type, layout, [SQUARE, parameters[1]], [inputs[0]]);
  const bytes = bytesFor(name, type, layout.size);
  const canWait = mayWait(layout, bytes, costOf(parameters), inputs);
  settleSurvivors();
  if (!canWait && !inputs.some(isPending)) return void settleBefore(bytes);
  const operands = operandsFor(name, layout, inputs, MOST_STEPS - 1);
  const formula = new Formula(name, type, layout, parameters, operands);
  const waits = canWait && outlasts(formula, 0) && (IS_STRESSED || seemsTaken(formula.key));
  if (!waits || !formula.hold()) {
    settleBefore(bytes);
    const result = allocateAs(name, type, layout);
    formula.runInto(name, result);
    formula.drop();
    return result;
  }
  const storage = pendingStorage(bytes, new PendingResult(formula));
  admit(storage);
  return formula.arrayIn(storage);
}

/** Runs a map, or a copy if there are no parameters, into `target`. The result has dtype `type`. */
export function writeResult(
  name: string,
  type: TypeInfo,
  parameters: readonly number[],
  inputs: readonly NDArray[],
  target: NDArray,
): void {
  const layout = layoutOf(target);
  stateOf(target).storage.settle();
  settleSurvivors();
  const isCopy = parameters.length === 0;
  const operands = operandsFor(name, layout, inputs, MOST_STEPS - Number(!isCopy));
  const formula =
    isCopy && operands[0] instanceof Formula
      ? operands[0]
      : new Formula(name, type, layout, parameters, operands);
  formula.runInto(name, target);
  formula.drop();
}

export function isPending(array: NDArray): boolean {
  return stateOf(array).storage.pending !== undefined;
}
