// What a trace leaves: the calls of primitives that lead from the arguments to the results.
import type { Primitive } from '../core/dispatch.js';
import { type Scalar, TypeInfo } from '../core/dtype.js';
import { scalarArray } from '../core/elements.js';
import { intercepted, type Interceptor } from '../core/job.js';
import { NDArray } from '../core/ndarray.js';
import { FOREVER } from '../core/memory/storage.js';

export type Node =
  /** An array among the arguments. */
  | { readonly kind: 'argument'; readonly position: number }
  /** A number among the arguments, as a 0-d array. */
  | {
      readonly kind: 'parameter';
      readonly position: number;
      readonly type: TypeInfo;
      readonly name: string;
    }
  /** An array from outside the function, or one that it made without its arguments, if `own`. */
  | { readonly kind: 'constant'; readonly array: NDArray; readonly own: boolean }
  | Call
  /** One of the several results of a call. */
  | { readonly kind: 'part'; readonly inputs: readonly Node[]; readonly position: number };

export interface Call {
  readonly kind: 'call';
  readonly primitive: Primitive<unknown, unknown>;
  readonly inputs: readonly Node[];
  readonly parameters: unknown;
}

export interface Graph {
  /** Those that the results and the checks need, each after its inputs. */
  readonly nodes: readonly Node[];
  readonly results: readonly Node[];
  readonly checks: readonly Node[];
}

export function inputsOf(node: Node): readonly Node[] {
  return 'inputs' in node ? node.inputs : [];
}

/** Leaves out the dead values. */
export function graphOf(
  all: readonly Node[],
  results: readonly Node[],
  checks: readonly Node[],
): Graph {
  const live = new Set([...results, ...checks]);
  for (const node of all.toReversed())
    if (live.has(node)) for (const input of inputsOf(node)) live.add(input);
  return { nodes: all.filter((node) => live.has(node)), results, checks };
}

/** The value of a node, given the arguments and the values of its inputs. */
export function evaluate(
  node: Node,
  leaves: readonly unknown[],
  valueOf: (input: Node) => unknown,
): unknown {
  switch (node.kind) {
    case 'argument':
      return leaves[node.position];
    case 'parameter':
      return scalarArray(node.name, node.type, leaves[node.position] as Scalar);
    case 'constant':
      return node.array;
    case 'part':
      return (valueOf(node.inputs[0]) as NDArray[])[node.position];
    case 'call':
      return node.primitive.run(node.inputs.map(valueOf) as NDArray[], node.parameters);
  }
}

/** Thrown where a function cannot be planned ahead, and so must run as it is. */
export class Unplannable extends Error {}

const PLANNING: Interceptor = {
  hollow: true,
  submit() {},
  read() {
    throw new Unplannable('the shape of a result depends on elements');
  },
};

/** Runs primitives for the dtypes and shapes of their results, which get no elements. */
export function hollowly<T>(body: () => T): T {
  return intercepted(PLANNING, FOREVER, body);
}
