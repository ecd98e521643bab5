// Running a function while its ops are recorded, and pulling gradients back through that record.
import { isNDArray, layoutOf, NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { sameShape } from '../core/arrays/shape.js';
import { isList, readOptions, readWhole, requireFunction } from '../core/calls/arguments.js';
import { layerOf } from '../core/calls/dispatch.js';
import { explainedForCopies } from '../core/calls/instances.js';
import { mapVariables } from '../core/calls/tree.js';
import { DTypeError, ShapeError, show, ValueError } from '../core/errors.js';
import { current } from '../core/memory/storage.js';
import { namedLike, withoutNames } from '../names/layer.js';
import { readArray } from '../ops/base/operands.js';
import { constant } from '../ops/create/filled.js';
import { gradientsOf, nodeOn, type Seed } from './backward.js';
import type { Rules } from './rule.js';
import { RULES } from './rules/index.js';
import type { GradOptions } from './signatures.js';
import { trackedPart, trackingOf, Trail } from './trail.js';

/** One run of a function on a trail of its own. */
export class Run {
  private readonly trail: Trail;
  private readonly variables: NDArray[] = [];
  private readonly inputs: unknown;
  private readonly outputs: NDArray[] = [];
  /** What the function returned, no longer tracked by this trail. */
  readonly value: unknown;

  constructor(
    private readonly name: string,
    fn: (primals: never) => unknown,
    primals: unknown,
    rules: Rules,
  ) {
    const trail = (this.trail = new Trail(rules));
    this.inputs = mapVariables(name, primals, (leaf) => {
      const variable = trail.variable(name, readArray(name, leaf));
      this.variables.push(trackedPart(variable));
      return variable;
    });
    current.layering++;
    try {
      this.value = mapVariables(
        name,
        fn(mapVariables(name, this.inputs, (leaf) => leaf) as never),
        (leaf, path) => {
          if (!isNDArray(leaf))
            throw new ValueError(
              `${name}: the function must return arrays, got ${show(leaf)}${path && ` at ${path}`}; a JavaScript value has no gradient`,
            );
          if (typeOf(leaf).kind !== 'float')
            throw new DTypeError(
              `${name}: the function must return real floats, got ${leaf.dtype}`,
            );
          this.outputs.push(trackedPart(leaf));
          return this.untracked(leaf);
        },
      );
    } catch (error) {
      throw explainedForCopies(name, error);
    } finally {
      current.layering--;
      trail.closed = true;
    }
  }

  get outputSizes(): number[] {
    return this.outputs.map((output) => layoutOf(output).size);
  }

  /** The gradient of each variable, given a gradient for each output. */
  pullLeaves(upstream: readonly (NDArray | undefined)[]): NDArray[] {
    const { name, trail, variables } = this;
    const seeds = this.outputs.flatMap((output, k): Seed[] => {
      const g = upstream[k];
      if (g && !sameShape(shapeOf(g), shapeOf(output)))
        throw new ShapeError(
          `${name}: expected shape ${show(shapeOf(output))}, got ${show(shapeOf(g))}`,
        );
      return g ? [[nodeOn(trail, output), withoutNames(name, g)]] : [];
    });
    return gradientsOf(name, trail, seeds, variables);
  }

  /** Puts one leaf for each variable into the nested structure of the arguments. */
  shaped(leaves: readonly unknown[]): unknown {
    let next = 0;
    return mapVariables(this.name, this.inputs, (input) => {
      const leaf = leaves[next++];
      return isNDArray(leaf) ? namedLike(this.name, leaf, input as NDArray) : leaf;
    });
  }

  pull(upstream: unknown): unknown {
    const given = new Map<string, unknown>();
    const leaves: NDArray[] = [];
    mapVariables(this.name, upstream, (leaf, path) => given.set(path, leaf));
    mapVariables(this.name, this.value, (_, path) => {
      if (!given.has(path))
        throw new ValueError(
          `${this.name}: expected an array at ${path || 'the top'}, to match the function's`,
        );
      leaves.push(readArray(this.name, given.get(path)));
    });
    return this.shaped(this.pullLeaves(leaves));
  }

  release(): void {
    this.trail.clear(true);
  }

  untracked(array: NDArray): NDArray {
    const layer = layerOf(array);
    if (layer === this.trail) return trackingOf(array)?.beneath as NDArray;
    return layer?.over && !(layer instanceof Trail)
      ? layer.over(array, (beneath) => this.untracked(beneath))
      : array;
  }
}

/** Splits a call into the arguments that `argnums` chooses, and a function of just those. */
export function partial(
  name: string,
  fn: unknown,
  options: GradOptions | undefined,
): (args: unknown[]) => [(primals: unknown) => unknown, unknown] {
  requireFunction(name, fn);
  const { argnums = 0 } = readOptions(name, options, ['argnums']);
  const chosen = (isList(argnums) ? argnums : [argnums]).map((each) =>
    readWhole(name, 'argnums', each, 0),
  );
  if (new Set(chosen).size < chosen.length)
    throw new ValueError(`${name}: argnums ${show(argnums)} has a repeat`);
  return (args) => {
    if (chosen.some((position) => position >= args.length))
      throw new ValueError(
        `${name}: argnums is ${show(argnums)}, but there are ${args.length} arguments`,
      );
    const primals = chosen.map((position) =>
      mapVariables(name, args[position], (leaf) => readArray(name, leaf)),
    );
    const call = (given: unknown): unknown => {
      const list = (isList(argnums) ? given : [given]) as unknown[];
      return (fn as (...args: unknown[]) => unknown)(
        ...args.map((arg, position) => list[chosen.indexOf(position)] ?? arg),
      );
    };
    return [call, isList(argnums) ? primals : primals[0]];
  };
}

/** A pullback is linear, so its own pullback is the forward derivative. */
export function transposeOf(name: string, run: Run): Run {
  // Any values would do but zeros, which would make every result count as unused.
  const ones = mapVariables(name, run.value, (leaf) =>
    constant(name, typeOf(leaf as NDArray), shapeOf(leaf as NDArray), 1),
  );
  return new Run(name, (upstream) => run.pull(upstream), ones, RULES);
}
