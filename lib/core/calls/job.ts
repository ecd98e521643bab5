// Calling the native addon: a job is encoded into a descriptor buffer, which C++ checks and runs.
import type { Abort, Call, Memory } from '../../addon/binding.js';
import { addon, numberOf } from '../../addon/load.js';
import { type NDArray, stateOf } from '../arrays/ndarray.js';
import { MAX_RANK } from '../arrays/shape.js';
import type { ArrayState } from '../arrays/state.js';
import { attributed } from '../errors.js';
import type { Block } from '../memory/block.js';
import {
  current,
  Lifetime,
  type Loan,
  type Storage,
  type Tracer,
  type Watcher,
} from '../memory/storage.js';
import { types } from '../types/dtype.js';

/** One call of a native routine, on plain arrays. The routine's header says what it takes. */
export interface Job {
  /** The public function, for errors. */
  readonly name: string;
  readonly routine: number;
  readonly outputs: readonly NDArray[];
  readonly inputs: readonly NDArray[];
  readonly parameters: readonly number[];
}

export function routineNumber(name: string): number {
  return numberOf('routines', name);
}

// The buffer that every call is encoded into. It fits the most operands at the greatest rank, and
// the most buffers of a fused plan.
const descriptor = new ArrayBuffer(40960);
const words = new Int32Array(descriptor);
const doubles = new Float64Array(descriptor);
export const WIDE = -(2 ** 31);
const { run } = addon;

/** Writes an integer at `next`, as three words if past 32 bits. Returns the next position. */
function describeNumber(value: number, next: number): number {
  words[next] = value;
  if (value > WIDE && value < -WIDE) return next + 1;
  words.set([WIDE, value % 2 ** 32, Math.min(Math.floor(value / 2 ** 32), 2 ** 30)], next);
  return next + 3;
}

/** Checks a storage, and gives its place in its memory, while `used` words of a descriptor stand. */
function startOf(name: string, storage: Storage, used: number): number {
  storage.requireIntact(name);
  if (storage.pending !== undefined) settleMidway(storage, used);
  return storage.block.base + storage.byteOffset;
}

/** Pending work is a job too, and needs the descriptor. */
function settleMidway(storage: Storage, used: number): void {
  const saved = words.slice(0, used);
  storage.settle();
  words.set(saved);
}

function describeOperand(name: string, state: ArrayState, first: number): number {
  const { type, layout, storage } = state;
  const { shape, strides, rank } = layout;
  const start = startOf(name, storage, first);
  words[first] = type.code;
  let next = describeNumber(start + state.offset * type.itemsize, first + 1);
  words[next++] = rank;
  for (let axis = rank - 1; axis >= 0; axis--) {
    if (layout.isWide) {
      next = describeNumber(strides[axis], describeNumber(shape[axis], next));
    } else {
      words[next++] = shape[axis];
      words[next++] = strides[axis];
    }
  }
  return next;
}

function memoryOf(array: NDArray): Memory {
  return stateOf(array).storage.block.memory;
}

function describeHead(
  routine: number,
  outputs: number,
  inputs: number,
  parameters: readonly number[],
): number {
  words[0] = routine;
  words[1] = outputs;
  words[2] = inputs;
  words[3] = parameters.length;
  for (let k = 0; k < parameters.length; k++) doubles[2 + k] = parameters[k];
  return 4 + 2 * parameters.length;
}

/** Fills the descriptor, and returns how many words that took. */
function writeDescriptor({ name, routine, outputs, inputs, parameters }: Job): number {
  let next = describeHead(routine, outputs.length, inputs.length, parameters);
  for (let k = 0; k < outputs.length; k++) {
    const state = stateOf(outputs[k]);
    next = describeOperand(name, state, next);
    state.storage.spareSnapshot(name);
  }
  for (let k = 0; k < inputs.length; k++) next = describeOperand(name, stateOf(inputs[k]), next);
  return next;
}

/** Padding after a descriptor: the addon reads this far ahead, to check all axes at once. */
export const READ_AHEAD = 2 * MAX_RANK + 4;

/** A job that is encoded now and run later. It keeps the memory blocks of its operands alive. */
export class Described {
  private readonly descriptor: ArrayBuffer;
  private readonly holders: readonly { readonly block: Block }[];

  /** An operand that is on `loans` has the block that its loan has when the job starts. */
  constructor(job: Job, loans?: ReadonlySet<Loan>) {
    this.descriptor = descriptor.slice(0, 4 * (writeDescriptor(job) + READ_AHEAD));
    this.holders = [...job.outputs, ...job.inputs].map((array) => {
      const { block, loan } = stateOf(array).storage;
      return loan && loans?.has(loan) ? loan.bytes : { block };
    });
  }

  private get call(): Call {
    return [this.descriptor, ...this.holders.map(({ block }) => block.memory)];
  }

  run(name: string): void {
    try {
      run(...this.call);
    } catch (error) {
      throw attributed(name, error);
    }
  }

  /** Runs jobs in order, off the event loop. */
  static start(jobs: readonly Described[], done: (error?: Error) => void): Abort {
    const batch = [...jobs];
    const abort = addon.start(
      batch.map((job) => job.call),
      (error) => {
        running.delete(batch);
        done(error);
      },
    );
    running.add(batch);
    return abort;
  }
}

/** Keeps jobs, and so their memory, alive while another thread works on them. */
const running = new Set<readonly Described[]>();

/** Receives jobs instead of the addon, to trace them for `fuse` or record an async call. */
export interface Interceptor extends Watcher {
  readonly tracer?: Tracer;
  submit(job: Job): void;
}

/** Runs `body` with the given interceptor, or none. The arrays that it makes get `lifetime`. */
export function intercepted<T>(
  interceptor: Interceptor | undefined,
  lifetime: Lifetime,
  body: () => T,
): T {
  const outer = { ...current };
  Object.assign(current, { interceptor, tracer: interceptor?.tracer, lifetime });
  try {
    return body();
  } finally {
    Object.assign(current, outer);
  }
}

/**
 * Runs a job, or passes it to the current interceptor. Outputs may overlap inputs: the result is
 * what copies of the inputs would give.
 */
export function submit(job: Job): void {
  if (current.interceptor === undefined) runJob(job);
  else (current.interceptor as Interceptor).submit(job);
}

export function runJob(job: Job): void {
  const { name, outputs, inputs } = job;
  writeDescriptor(job);
  try {
    // A call with spread arguments costs as much as a small op.
    if (outputs.length === 1 && inputs.length === 2) {
      run(descriptor, memoryOf(outputs[0]), memoryOf(inputs[0]), memoryOf(inputs[1]));
    } else if (outputs.length === 1 && inputs.length === 1) {
      run(descriptor, memoryOf(outputs[0]), memoryOf(inputs[0]));
    } else {
      const call: Call = [descriptor];
      for (let k = 0; k < outputs.length; k++) call.push(memoryOf(outputs[k]));
      for (let k = 0; k < inputs.length; k++) call.push(memoryOf(inputs[k]));
      run(...call);
    }
  } catch (error) {
    throw attributed(name, error);
  }
}

/** A range of bytes in a storage. */
export interface Span {
  readonly storage: Storage;
  readonly start: number;
  readonly bytes: number;
}

/** Runs a routine with each span as a uint8 vector, without the cost of making those arrays. */
export function runOnSpans(
  name: string,
  routine: number,
  spans: readonly Span[],
  parameters: readonly number[],
): void {
  const call: Call = [descriptor];
  let next = describeHead(routine, 0, spans.length, parameters);
  for (const { storage, start, bytes } of spans) {
    const offset = startOf(name, storage, next) + start;
    words[next] = types.uint8.code;
    next = describeNumber(offset, next + 1);
    words[next] = 1;
    next = describeNumber(bytes, next + 1);
    words[next++] = 1;
    call.push(storage.block.memory);
  }
  try {
    run(...call);
  } catch (error) {
    throw attributed(name, error);
  }
}
