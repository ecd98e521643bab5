// Fused functions, and their caches.
import { type Abortable, deferred, readSignal } from '../async/defer.js';
import { readTarget } from '../core/allocate.js';
import { isPlainObject, readOptions, requireFunction } from '../core/arguments.js';
import { layerOf } from '../core/dispatch.js';
import { isScalar } from '../core/elements.js';
import { ValueError } from '../core/errors.js';
import { intercepted } from '../core/job.js';
import { isNDArray, layoutOf, NDArray, stateOf, typeOf } from '../core/ndarray.js';
import { Parameter } from '../core/parameter.js';
import { runInScope } from '../core/scope.js';
import { current, FOREVER } from '../core/memory/storage.js';
import { mapTree } from '../core/tree.js';
import { copyAs, writeInto } from '../ops/base/copy.js';
import { destination } from '../ops/base/destination.js';
import { readArray } from '../ops/base/operands.js';
import { type Graph, Unplannable } from './graph.js';
import { Plan } from './plan.js';
import { ResultPlace, Trace } from './trace.js';

const NAME = 'fuse';
const MOST_SIGNATURES = 32;
const MOST_SHAPES = 128;

/** What a fused function takes after the arguments of the original. */
export interface FusedOptions<R = unknown> {
  /** Receives the result: an array, or for several results the same list or object of them. */
  out?: R;
}

/** What {@link fuse} makes of a function. */
export interface Fused<Args extends unknown[], R> {
  (...args: Args): R;
  (...args: [...Args, options: FusedOptions<R>]): R;
  /** The same off the event loop. */
  async(...args: Args | [...Args, options: FusedOptions<R> & Abortable]): Promise<R>;
  /** Prints how it would run for such arguments, and returns that text. */
  explain(...args: Args): string;
}

/** A Map that forgets what was used longest ago. */
class Recent<V> {
  private readonly entries = new Map<string, V>();
  private latest: string | undefined;

  constructor(private readonly capacity: number) {}

  get(key: string): V | undefined {
    const value = this.entries.get(key);
    return value === undefined || key === this.latest ? value : this.set(key, value);
  }

  set(key: string, value: V): V {
    this.entries.delete(key);
    this.entries.set((this.latest = key), value);
    if (this.entries.size > this.capacity)
      this.entries.delete(this.entries.keys().next().value as string);
    return value;
  }
}

interface Traced {
  readonly trace: Trace;
  readonly graph: Graph;
  readonly template: unknown;
}

/** The arguments of one call: arrays and numbers as leaves, and all else as part of the signature. */
class Arguments {
  readonly leaves: (NDArray | number | bigint)[] = [];
  readonly values: unknown[];
  signature = '';
  shapes = '';
  layered = false;

  constructor(given: readonly unknown[]) {
    this.values = given.map((argument) =>
      mapTree(NAME, argument, (leaf, path) => this.read(leaf, path), ';'),
    );
  }

  private read(leaf: unknown, path: string): unknown {
    if (typeof leaf === 'number' || typeof leaf === 'bigint') {
      this.signature += `${path}:${typeof leaf === 'bigint' ? 'n' : Number.isInteger(leaf)}`;
      this.leaves.push(leaf);
    } else if (leaf instanceof Parameter) {
      this.layered = true;
    } else if (leaf === null || leaf === undefined || typeof leaf === 'string' || isScalar(leaf)) {
      this.signature += `${path}=${typeof leaf === 'object' && leaf ? [leaf.re, leaf.im].join() : JSON.stringify(leaf)}`;
    } else {
      const array = readArray(NAME, leaf);
      const { type, layout, layer } = stateOf(array);
      this.layered ||= layer !== undefined;
      this.signature += `${path}:${type.code},${layout.rank}`;
      if (!layer) this.shapes += `;${layout.shape.join()}`;
      this.leaves.push(array);
      return array;
    }
    return leaf;
  }
}

/** A plan and what to return, or the reason why the function runs as it is. */
type Prepared = { plan: Plan; traced: Traced } | string;

class Fuser {
  private readonly traces = new Recent<Traced>(MOST_SIGNATURES);
  private readonly prepared = new Recent<Prepared>(MOST_SHAPES);

  constructor(private readonly fn: (...args: unknown[]) => unknown) {}

  prepare(args: Arguments): Prepared {
    const prepared = this.planFor(args);
    if (typeof prepared === 'string' || prepared.traced.trace.hasEffects) return prepared;
    // The function itself knows whether such a number is an error, or no limit, as it is to clip().
    return prepared.plan.takes(args.leaves)
      ? prepared
      : 'a number is out of the range of its dtype';
  }

  private planFor(args: Arguments): Prepared {
    if (args.layered || current.layering > 0)
      return 'an array is masked, named, lazy, tracked or traced';
    const key = `${args.signature}|${args.shapes}`;
    const known = this.prepared.get(key);
    if (typeof known === 'string' || known?.traced.trace.isCurrent) return known;
    const general = this.traces.get(args.signature);
    const traced = general?.trace.isCurrent ? general : this.trace(args);
    if (typeof traced === 'string') return this.prepared.set(key, traced);
    if (!traced.trace.readsLengths) this.traces.set(args.signature, traced);
    return this.prepared.set(key, {
      plan: intercepted(undefined, FOREVER, () => new Plan(traced.graph, args.leaves)),
      traced,
    });
  }

  private trace({ values }: Arguments): Traced | string {
    const trace = new Trace();
    let position = 0;
    const isLeaf = (leaf: unknown): leaf is NDArray | number | bigint =>
      isNDArray(leaf) || typeof leaf === 'number' || typeof leaf === 'bigint';
    const tracers = values.map((value) =>
      mapTree(NAME, value, (leaf) => (isLeaf(leaf) ? trace.argument(position++, leaf) : leaf)),
    );
    try {
      const [graph, template] = trace.run(() => this.fn(...tracers));
      return { trace, graph, template };
    } catch (error) {
      if (!(error instanceof Unplannable)) throw error;
      if (!trace.hasEffects) return error.message;
      throw new ValueError(
        `${NAME}: the function cannot be planned, as ${error.message}, and cannot run again, as it has changed an array or drawn numbers`,
      );
    }
  }

  run(prepared: Prepared, args: Arguments, out: unknown): unknown {
    if (typeof prepared === 'string') return deliverAll(this.fn(...args.values), out);
    const { plan, traced } = prepared;
    const outs =
      out === undefined ? [] : pairOuts(traced.template, out).map(([, target]) => target);
    if (outs.some((target) => layerOf(target)))
      return deliverAll(this.run(prepared, args, undefined), out);
    const results = runInScope(() => plan.run(args.leaves, outs));
    return mapTree(NAME, traced.template, (leaf) =>
      leaf instanceof ResultPlace ? results[leaf.position] : leaf,
    );
  }

  /** Takes the options off the end of the arguments. */
  split(
    given: unknown[],
    known: readonly ('out' | 'signal')[],
  ): [Arguments, { out?: unknown; signal?: unknown }] {
    const last = given.at(-1);
    const hasOptions =
      given.length > this.fn.length &&
      isPlainObject(last) &&
      !isScalar(last) &&
      (this.fn.length > 0 || known.some((key) => key in last));
    const options = readOptions<{ out?: unknown; signal?: unknown }>(
      NAME,
      hasOptions ? (given.pop() as object) : undefined,
      known,
    );
    return [new Arguments(given), options];
  }
}

/** Each array of a result with the array at the same place in `out`. */
function pairOuts(result: unknown, out: unknown): [unknown, NDArray][] {
  const targets = new Map<string, unknown>();
  const pairs: [unknown, NDArray][] = [];
  mapTree(NAME, out, (leaf, path) => targets.set(path, leaf));
  mapTree(
    NAME,
    result,
    (leaf, path) =>
      (isNDArray(leaf) || leaf instanceof ResultPlace) &&
      pairs.push([leaf, readTarget(NAME, `out${path}`, targets.get(path))]),
  );
  return pairs;
}

/** A result that comes later must not see what is written to the arguments meanwhile. */
function withOwnArrays(result: unknown): unknown {
  return mapTree(NAME, result, (leaf) =>
    isNDArray(leaf) && !current.lifetime.contains(stateOf(leaf).storage)
      ? copyAs(NAME, leaf)
      : leaf,
  );
}

function deliverAll(result: unknown, out: unknown): unknown {
  if (out === undefined) return result;
  const pairs = pairOuts(result, out) as [NDArray, NDArray][];
  for (const [array, target] of pairs) destination(NAME, typeOf(array), layoutOf(array), target);
  // A result may be an argument, or a view of one, that an earlier `out` overwrites.
  const sources = pairs.map(([array], k) => (k > 0 ? copyAs(NAME, array) : array));
  pairs.forEach(([, target], k) => writeInto(NAME, target, sources[k]));
  return out;
}

/**
 * A function with the same results as `fn`, which runs its elementwise steps and reductions in one
 * threaded pass, without temporaries. `fn` itself runs only to be traced: once for each signature
 * of dtypes and ranks, and of lengths if it reads them. It cannot read elements, or number arguments.
 *
 * @example
 * const distance = nd.fuse((rows, point) => rows.sub(point).square().sum(1).sqrt());
 * distance(nd.array([[3, 4], [0, 1]]), nd.zeros(2)); // [5, 1]
 */
export function fuse<Args extends unknown[], R>(fn: (...args: Args) => R): Fused<Args, R> {
  requireFunction(NAME, fn);
  const fuser = new Fuser(fn as (...args: unknown[]) => unknown);
  const fused = (...given: unknown[]): unknown => {
    const [args, { out }] = fuser.split(given, ['out']);
    return fuser.run(fuser.prepare(args), args, out);
  };
  return Object.assign(fused, {
    async async(...given: unknown[]): Promise<unknown> {
      const [args, { out, signal }] = fuser.split(given, ['out', 'signal']);
      const prepared = fuser.prepare(args);
      const work = (): unknown => withOwnArrays(fuser.run(prepared, args, undefined));
      return deliverAll(await deferred(NAME, readSignal(NAME, signal), work), out);
    },

    explain(...given: unknown[]): string {
      const prepared = fuser.prepare(fuser.split(given, ['out'])[0]);
      const text =
        typeof prepared === 'string' ? `not fused, as ${prepared}` : prepared.plan.toString();
      console.log(text);
      return text;
    },
  }) as Fused<Args, R>;
}
