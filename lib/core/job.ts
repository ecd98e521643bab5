// The crossing into C++.
import type { Described, Memory } from '../addon/binding.js';
import { addon, numberOf } from '../addon/load.js';
import { attributed } from './errors.js';
import type { Layout } from './layout.js';
import { type NDArray, stateOf } from './ndarray.js';
import { MAX_RANK } from './shape.js';
import type { ArrayState } from './state.js';
import { current, Lifetime, type Watcher } from './memory/storage.js';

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

// Room for the most operands, each of the greatest rank.
const descriptor = new ArrayBuffer(20480);
const words = new Int32Array(descriptor);
const doubles = new Float64Array(descriptor);
const WIDE = -(2 ** 31);
const { run } = addon;

/** Each of these writes at `next`, and returns the position after. */
function describeNumber(value: number, next: number): number {
  words[next] = value;
  return value === (value | 0) && value !== WIDE ? next + 1 : describeWide(value, next);
}

function describeWide(value: number, next: number): number {
  words.set([WIDE, value % 2 ** 32, Math.min(Math.floor(value / 2 ** 32), 2 ** 30)], next);
  return next + 3;
}

function describeOperand(
  name: string,
  { type, layout, storage, offset }: ArrayState,
  start: number,
): number {
  storage.requireIntact(name);
  words[start] = type.code;
  const next = describeNumber(
    storage.block.base + storage.byteOffset + offset * type.itemsize,
    start + 1,
  );
  words[next] = layout.rank;
  if (layout.rank !== 1 || !layout.contiguous) return describeAxes(layout, next + 1);
  return describeNumber(1, describeNumber(layout.size, next + 1));
}

function describeAxes({ shape, strides, rank }: Layout, start: number): number {
  let next = start;
  for (let axis = rank - 1; axis >= 0; axis--)
    next = describeNumber(strides[axis], describeNumber(shape[axis], next));
  return next;
}

function memoryOf(array: NDArray): Memory {
  return stateOf(array).storage.block.memory;
}

/** Fills the descriptor, and returns how many words that took. */
function writeDescriptor({ name, routine, outputs, inputs, parameters }: Job): number {
  words[0] = routine;
  words[1] = outputs.length;
  words[2] = inputs.length;
  words[3] = parameters.length;
  for (let k = 0; k < parameters.length; k++) doubles[2 + k] = parameters[k];
  let next = 4 + 2 * parameters.length;
  for (let k = 0; k < outputs.length; k++) next = describeOperand(name, stateOf(outputs[k]), next);
  for (let k = 0; k < inputs.length; k++) next = describeOperand(name, stateOf(inputs[k]), next);
  return next;
}

/** The binary reads ahead by up to this many words, to check a wide number's axes at once. */
const READ_AHEAD = 2 * MAX_RANK + 4;

/** The job as it is now, to be run later. */
export function describeJob(job: Job): Described {
  return [
    descriptor.slice(0, 4 * (writeDescriptor(job) + READ_AHEAD)),
    ...job.outputs.map(memoryOf),
    ...job.inputs.map(memoryOf),
  ];
}

export function runDescribed(name: string, described: Described): void {
  try {
    run(...described);
  } catch (error) {
    throw attributed(name, error);
  }
}

/** Takes the jobs in place of the binary. */
export interface Interceptor extends Watcher {
  submit(job: Job): void;
}

/** Runs `body` under an interceptor, or none, and with that lifetime for what it makes. */
export function intercepted<T>(
  interceptor: Interceptor | undefined,
  lifetime: Lifetime,
  body: () => T,
): T {
  const outer = { interceptor: current.interceptor, lifetime: current.lifetime };
  Object.assign(current, { interceptor, lifetime });
  try {
    return body();
  } finally {
    Object.assign(current, outer);
  }
}

/** Hands a job in. Outputs may overlap inputs: the result is what copies of the inputs would give. */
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
      run(descriptor, ...outputs.map(memoryOf), ...inputs.map(memoryOf));
    }
  } catch (error) {
    throw attributed(name, error);
  }
}
