// The crossing into C++.
import type { Memory } from '../addon/binding.js';
import { addon, numberOf } from '../addon/load.js';
import { attributed } from './errors.js';
import { type NDArray, stateOf } from './ndarray.js';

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
const descriptor = new Float64Array(1024);
const descriptorBuffer = descriptor.buffer;
const { run } = addon;

function describeOperand(name: string, array: NDArray, start: number): number {
  const { type, layout, storage, offset } = stateOf(array);
  storage.requireIntact(name);
  const { shape, strides } = layout;
  let next = start;
  descriptor[next++] = type.code;
  descriptor[next++] = storage.block.base + storage.byteOffset + offset * type.itemsize;
  descriptor[next++] = shape.length;
  for (let axis = 0; axis < shape.length; axis++) {
    descriptor[next++] = shape[axis];
    descriptor[next++] = strides[axis];
  }
  return next;
}

function memoryOf(array: NDArray): Memory {
  return stateOf(array).storage.block.memory;
}

/** Runs a job. Outputs may overlap inputs: the result is what copies of the inputs would give. */
export function submit({ name, routine, outputs, inputs, parameters }: Job): void {
  descriptor[0] = routine;
  descriptor[1] = outputs.length;
  descriptor[2] = inputs.length;
  descriptor[3] = parameters.length;
  let next = 4;
  for (let k = 0; k < parameters.length; k++) descriptor[next++] = parameters[k];
  for (let k = 0; k < outputs.length; k++) next = describeOperand(name, outputs[k], next);
  for (let k = 0; k < inputs.length; k++) next = describeOperand(name, inputs[k], next);
  try {
    // A call with spread arguments costs as much as a small op.
    if (outputs.length === 1 && inputs.length === 2) {
      run(descriptorBuffer, memoryOf(outputs[0]), memoryOf(inputs[0]), memoryOf(inputs[1]));
    } else if (outputs.length === 1 && inputs.length === 1) {
      run(descriptorBuffer, memoryOf(outputs[0]), memoryOf(inputs[0]));
    } else {
      run(descriptorBuffer, ...outputs.map(memoryOf), ...inputs.map(memoryOf));
    }
  } catch (error) {
    throw attributed(name, error);
  }
}
