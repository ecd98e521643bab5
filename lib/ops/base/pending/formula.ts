// Several elementwise ops that run as one pass, with no array between them.
import { addon } from '../../../addon/load.js';
import { elementsOf, loadElement, scalarArray } from '../../../core/arrays/elements.js';
import type { Layout } from '../../../core/arrays/layout.js';
import {
  arrayOf,
  isNDArray,
  layoutOf,
  type NDArray,
  stateOf,
  typeOf,
} from '../../../core/arrays/ndarray.js';
import { ArrayState } from '../../../core/arrays/state.js';
import { routineNumber, runJob } from '../../../core/calls/job.js';
import { IS_STRESSED } from '../../../core/memory/mode.js';
import { allocated } from '../../../core/memory/recycler.js';
import { FOREVER, type Snapshot, type Storage } from '../../../core/memory/storage.js';
import type { Scalar, TypeInfo } from '../../../core/types/dtype.js';

const [MAP, COPY, FORMULA] = ['map', 'copy', 'formula'].map(routineNumber);

/** A job has one parameter for each step, and an operand for each leaf and the output. */
export const MOST_STEPS = 16;
export const MOST_LEAVES = addon.maxOperands - 1;

// How a step is packed into a number. native/ops/fused/formula.cc reads it.
const CODE_BITS = 4;
const FIRST_SOURCE = 2 ** 16;
const SOURCES = 64;
const FIRST_STEP = 32;

/**
 * A write to a held storage first copies all of it. So it must be less than this many times as large
 * as the result, which may never need memory.
 */
const MOST_HELD = IS_STRESSED ? Infinity : 2;

/**
 * A pass starts each row anew if one leaf has gaps or repeats between rows. On shorter rows than these
 * it is slower than single ops, of which only the first would go by rows.
 */
const SHORTEST_ROW = IS_STRESSED ? 0 : 16;
const SHORTEST_BROADCAST_ROW = IS_STRESSED ? 0 : 256;

let walks = 0;

export function onlyValue(name: string, array: NDArray): Scalar {
  return loadElement(typeOf(array), elementsOf(name, array), stateOf(array).first);
}

/** Whether it pays for a result of this layout and bytes to wait on an operand that is in memory. */
export function isWorthHolding(operand: NDArray, result: Layout, bytes: number): boolean {
  const { layout, storage } = stateOf(operand);
  if (layout.size === 1) return true;
  const shortest =
    layout.size < result.size ? SHORTEST_BROADCAST_ROW : layout.contiguous ? 0 : SHORTEST_ROW;
  return (
    storage.isSoleWay &&
    storage.byteLength < MOST_HELD * bytes &&
    result.shape[result.rank - 1] >= shortest
  );
}

/** The time of a map with these parameters, or of a cast, in multiples of what moving one array takes. */
export function costOf(parameters: readonly number[]): number {
  return parameters.length === 0 ? 1 : Math.max(addon.mapCosts[parameters[0]], 1);
}

/** One op on plain arrays (leaves) and on other formulas of its own shape. */
export class Formula {
  /** Counts that include its operands. One that two of those share counts twice. */
  steps = 1;
  leaves = 0;
  /** The time of all its steps, as `costOf` counts it. */
  cost: number;
  /** A hash of its kernels and size, which tells the statements of a program apart. */
  key: number;
  /** The value of `allocated.bytes` when its first step was made. */
  born = allocated.bytes;
  /** Whether a pass has computed it. */
  hasRun = false;
  private users = 1;
  private snapshots: Snapshot[] | undefined = undefined;
  private walk = 0;
  private number = 0;

  /**
   * `parameters` are those of a map, or none for a cast. It takes over the list of operands, and one
   * use of each formula in it.
   */
  constructor(
    readonly name: string,
    readonly type: TypeInfo,
    readonly layout: Layout,
    private parameters: readonly number[],
    private operands: (NDArray | Formula)[],
  ) {
    const isCast = parameters.length === 0;
    this.cost = costOf(parameters);
    let key = (layout.size + (isCast ? type.code : 16 + parameters[0])) | 0;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      if (k > 0 && operand === operands[0] && operand instanceof Formula) continue;
      if (operand instanceof Formula) {
        this.steps += operand.steps;
        this.leaves += operand.leaves;
        this.cost += operand.cost;
        this.born = Math.min(this.born, operand.born);
        key ^= operand.key >>> 3;
      } else {
        this.leaves++;
        key += layoutOf(operand).rank;
      }
      key = Math.imul(key, 0x9e3779b1);
    }
    this.key = key >>> 2;
  }

  /** The bytes that it keeps alive. An array that it reads several times counts once. */
  get heldBytes(): number {
    return this.countHeld(++walks);
  }

  private countHeld(walk: number): number {
    const { operands, snapshots } = this;
    let bytes = 0;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      if (operand instanceof Formula && (k === 0 || operand !== operands[0]))
        bytes += operand.countHeld(walk);
    }
    for (let k = 0; snapshots !== undefined && k < snapshots.length; k++) {
      if (snapshots[k].walk !== walk) bytes += snapshots[k].bytes.byteLength;
      snapshots[k].walk = walk;
    }
    return bytes;
  }

  /** Counts one more user, who must `drop` it. */
  use(): this {
    this.users++;
    return this;
  }

  drop(): void {
    if (--this.users > 0) return;
    const { operands, snapshots } = this;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      if (operand instanceof Formula) operand.drop();
    }
    for (let k = 0; snapshots !== undefined && k < snapshots.length; k++) snapshots[k].drop();
  }

  /** An array of its dtype and layout. */
  arrayIn(storage: Storage): NDArray {
    return arrayOf(new ArrayState(this.type, this.layout, storage, 0));
  }

  /** Lets its other users read a storage that has its value, in place of computing that again. */
  yieldTo(storage: Storage): void {
    if (this.users === 1) return;
    const snapshot = storage.hold();
    if (snapshot === undefined) return;
    const operands = [this.arrayIn(snapshot.bytes)];
    const former = [...this.operands, ...(this.snapshots ?? [])];
    this.parameters = [];
    this.operands = operands;
    this.snapshots = [snapshot];
    for (const each of former) if (!isNDArray(each)) each.drop();
  }

  /** Tries to keep its leaves as they are now, whatever becomes of the arrays. */
  hold(): boolean {
    const { name, operands } = this;
    for (let k = 0; k < operands.length; k++) {
      const operand = operands[k];
      if (operand instanceof Formula) continue;
      const { type, layout, storage, offset } = stateOf(operand);
      if (layout.size === 1) {
        // It may be the array that passingScalar reuses. No scope may end the copy.
        operands[k] = scalarArray(name, type, onlyValue(name, operand));
        stateOf(operands[k] as NDArray).storage.lifetime = FOREVER;
        continue;
      }
      const snapshot = storage.hold();
      if (snapshot === undefined) return false;
      if (this.snapshots === undefined) this.snapshots = [snapshot];
      else this.snapshots.push(snapshot);
      operands[k] = arrayOf(new ArrayState(type, layout, snapshot.bytes, offset));
    }
    return true;
  }

  /** Computes it into an array of its shape, of any dtype. */
  runInto(name: string, target: NDArray): void {
    const outputs = [target];
    if (this.steps === 1 && typeOf(target) === this.type) {
      const { parameters } = this;
      this.hasRun = true;
      const routine = parameters.length === 0 ? COPY : MAP;
      return runJob({ name, routine, outputs, inputs: this.operands as NDArray[], parameters });
    }
    const inputs: NDArray[] = [];
    const parameters: number[] = [];
    this.encode(++walks, inputs, parameters);
    runJob({ name, routine: FORMULA, outputs, inputs, parameters });
  }

  /** Appends its leaves and steps, once in each walk, and returns the number that names its value. */
  private encode(walk: number, leaves: NDArray[], steps: number[]): number {
    if (this.walk === walk) return this.number;
    const { type, parameters, operands } = this;
    let step = type.code;
    if (parameters.length > 0)
      step += (parameters[1] + ((parameters[0] + 1) << CODE_BITS)) << CODE_BITS;
    for (let k = 0, unit = FIRST_SOURCE; k < operands.length; k++, unit *= SOURCES) {
      const operand = operands[k];
      step +=
        unit *
        (operand instanceof Formula
          ? operand.encode(walk, leaves, steps)
          : leaves.push(operand) - 1);
    }
    this.walk = walk;
    this.hasRun = true;
    return (this.number = FIRST_STEP + steps.push(step) - 1);
  }
}
