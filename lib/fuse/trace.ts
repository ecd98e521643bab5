// Running a function once on arrays without elements, to learn its graph.
import { allocateAs, viewOf } from '../core/allocate.js';
import { isList } from '../core/arguments.js';
import { callerOf, dispatch, type Layer, type Primitive } from '../core/dispatch.js';
import { computeType } from '../core/dtype.js';
import { scalarArray } from '../core/elements.js';
import { show, ValueError } from '../core/errors.js';
import { intercepted, type Interceptor, type Job, runJob } from '../core/job.js';
import { denseLike } from '../core/layout.js';
import { arrayOf, isNDArray, layoutOf, NDArray, stateOf, typeOf } from '../core/ndarray.js';
import { Parameter } from '../core/parameter.js';
import { isInsideLibrary, keep } from '../core/scope.js';
import { ArrayState } from '../core/state.js';
import { hollowStorage, Lifetime, Storage } from '../core/memory/storage.js';
import { mapTree } from '../core/tree.js';
import { CAST, castTo, copyAs } from '../ops/base/copy.js';
import { GUARD } from '../ops/base/guard.js';
import { square, sub } from '../ops/elementwise/arithmetic.js';
import { copiedData } from '../ops/output/values.js';
import { DEVIATION, MEAN, type Reducing, Reduction, VARIANCE } from '../ops/reduce/primitive.js';
import {
  type Call,
  evaluate,
  type Graph,
  graphOf,
  hollowly,
  type Node,
  Unplannable,
} from './graph.js';
import { TracedNumber, unreadable, watched } from './tracers.js';

/** Above every other layer, which it leaves to run eagerly. */
const LEVEL = Infinity;

const MEAN_SQUARE = new Reduction('var', 'sum', { averages: true });
const ROOT_MEAN_SQUARE = new Reduction('std', 'sum', { averages: true, takesRoot: true });

/** A stand-in with the dtype and shape of `array`, and no memory. */
export function hollowLike(array: NDArray): NDArray {
  return hollowly(() => allocateAs('fuse', typeOf(array), denseLike(layoutOf(array))));
}

export class Trace implements Layer, Interceptor {
  readonly level = LEVEL;
  /** Whether the function looked at a length, so that the graph holds for these shapes alone. */
  readsLengths = false;
  /** Whether it wrote to an array from outside, or drew random numbers. */
  hasEffects = false;
  /** The arrays from outside that constants were computed from, as they were then. */
  readonly sources = new Map<Storage, number>();
  private open = true;
  private readonly lifetime = new Lifetime();
  private readonly nodes = new Map<Node, { id: number; stand: unknown }>();
  private readonly nodeOf = new WeakMap<NDArray, Node>();
  private readonly known = new Map<unknown, Node>();
  private readonly primitives = new Map<unknown, number>();
  private readonly captured = new Map<Storage, number>();
  private readonly checks: Node[] = [];

  /** Whether the constants still are what the function would compute. */
  get isCurrent(): boolean {
    if (this.hasEffects) return false;
    for (const [storage, version] of this.sources)
      if (storage.version !== version || storage.exposed) return false;
    return true;
  }

  argument(position: number, value: NDArray | number | bigint): NDArray | Parameter {
    if (isNDArray(value))
      return this.tracer(this.add({ kind: 'argument', position }, () => hollowLike(value)));
    const sample = typeof value === 'bigint' ? 1n : Number.isInteger(value) ? 1 : 0.5;
    return new TracedNumber(sample, (name, type) =>
      this.tracer(
        this.add(
          { kind: 'parameter', position, type, name },
          () => scalarArray(name, type, false),
          `${position} ${type.name}`,
        ),
      ),
    );
  }

  /** The graph, and the function's result with the number of a graph's result in place of each array. */
  run(call: () => unknown): [Graph, unknown] {
    try {
      const results: Node[] = [];
      const template = mapTree('fuse', intercepted(this, this.lifetime, call), (leaf) => {
        if (isNDArray(leaf)) return new ResultPlace(results.push(this.nodeFor(leaf)) - 1);
        if (typeof leaf !== 'object' || leaf === null) return leaf;
        throw new ValueError(
          `fuse: the function must return arrays, or lists and objects of them, got ${show(leaf)}`,
        );
      });
      for (const [storage, version] of this.captured)
        if (storage.version !== version)
          throw new Unplannable('it writes to an array that it has used');
      return [graphOf([...this.nodes.keys()], results, this.checks), template];
    } finally {
      this.open = false;
      for (const table of [this.nodes, this.known, this.captured]) table.clear();
    }
  }

  apply<P, R>(
    primitive: Primitive<P, R>,
    arrays: readonly NDArray[],
    parameters: P,
    out?: NDArray,
  ): R {
    const name = callerOf(primitive, parameters);
    if (!this.open)
      throw new ValueError(
        `${name}: a traced value was kept past the end of its function, and has no elements`,
      );
    if (out) throw new Unplannable('it writes to an array');
    if (primitive === (VARIANCE as unknown) || primitive === (DEVIATION as unknown))
      return this.spread(primitive.name, arrays[0], parameters as Reducing) as R;
    const inputs = arrays.map((array) => this.nodeFor(array));
    const call: Node = { kind: 'call', primitive, inputs, parameters };
    const node = this.add(
      call,
      () => hollowly(() => evaluate(call, [], (input) => this.standOf(input))),
      this.keyOf(call),
    );
    if (primitive === (GUARD as unknown)) this.checks.push(node);
    const stand = this.standOf(node);
    if (!isList(stand)) return this.tracer(node) as R;
    return stand.map((part, position) =>
      this.tracer(this.add({ kind: 'part', inputs: [node], position }, () => part)),
    ) as R;
  }

  peel(name: string): never {
    throw this.open && isInsideLibrary()
      ? new Unplannable('a function that it calls needs elements')
      : unreadable(name);
  }

  submit(job: Job): void {
    if (job.outputs.some((output) => !this.lifetime.contains(stateOf(output).storage)))
      this.hasEffects = true;
    for (const input of job.inputs) this.read(stateOf(input).storage);
    runJob(job);
  }

  read(storage: Storage): void {
    if (storage.exposed || !this.lifetime.contains(storage))
      this.sources.set(storage, this.sources.get(storage) ?? storage.version);
  }

  /** A variance is two plain reductions with elementwise steps between, which can all be fused. */
  private spread(name: string, source: NDArray, reducing: Reducing): NDArray {
    const values = castTo(name, source, computeType(reducing.type));
    const centres = dispatch(MEAN, [values], {
      ...reducing,
      keepdims: true,
      type: typeOf(values),
      ddof: 0,
    });
    return dispatch(
      name === 'std' ? ROOT_MEAN_SQUARE : MEAN_SQUARE,
      [square(sub(values, centres))],
      reducing,
    );
  }

  /** Equal for calls that must give equal results, where that is plain to see. */
  private keyOf({ primitive, inputs, parameters }: Call): string | undefined {
    if (parameters !== undefined && !(primitive instanceof Reduction) && primitive !== CAST)
      return undefined;
    if (!this.primitives.has(primitive)) this.primitives.set(primitive, this.primitives.size);
    return JSON.stringify([
      this.primitives.get(primitive),
      inputs.map((input) => this.nodes.get(input)?.id),
      parameters,
    ]);
  }

  private add(node: Node, standOf: () => unknown, key?: unknown): Node {
    const same = this.known.get(key);
    if (same) return same;
    this.nodes.set(node, { id: this.nodes.size, stand: standOf() });
    if (key !== undefined) this.known.set(key, node);
    return node;
  }

  private standOf(node: Node): unknown {
    return this.nodes.get(node)?.stand;
  }

  private nodeFor(array: NDArray): Node {
    const { layer, storage, layout, type } = stateOf(array);
    storage.requireIntact('fuse');
    if (layer === this) return this.nodeOf.get(array) as Node;
    if (layer) throw new Unplannable('it uses an array that is masked, named, tracked or lazy');
    const own = !storage.exposed && this.lifetime.contains(storage);
    // Single values are copied, so that equal ones can be one node.
    const single = own && layout.rank === 0;
    const key = single
      ? `${type.name} ${String(new Uint8Array(copiedData('fuse', array).buffer))}`
      : array;
    if (!single && !this.captured.has(storage)) this.captured.set(storage, storage.version);
    return (
      this.known.get(key) ??
      this.add(
        {
          kind: 'constant',
          array: keep(single ? copyAs('fuse', array) : viewOf('fuse', array, layout)),
          own,
        },
        () => hollowLike(array),
        key,
      )
    );
  }

  private tracer(node: Node): NDArray {
    const { type, layout } = stateOf(this.standOf(node) as NDArray);
    const state = new ArrayState(
      type,
      watched(layout, () => (this.readsLengths = true)),
      hollowStorage(0),
      0,
    );
    state.layer = this;
    const array = arrayOf(state);
    this.nodeOf.set(array, node);
    return array;
  }
}

/** Stands for an array in what a traced function returned. */
export class ResultPlace {
  constructor(readonly position: number) {}
}
