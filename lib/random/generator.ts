import { readWhole } from '../core/arguments.js';
import type { Axis } from '../core/axes.js';
import type { IndexDType } from '../core/dtype-types.js';
import type { DType, IntegerDType } from '../core/dtype.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Made,
  type SameRank,
  typed,
} from '../core/input-types.js';
import type { NDArray } from '../core/ndarray.js';
import type { ToShape } from '../core/shape-types.js';
import type { Shape } from '../core/shape.js';
import {
  binomial,
  exponential,
  integers,
  normal,
  poisson,
  standard,
  uniform,
} from './distributions.js';
import { choice, permutation, shuffle } from './sampling.js';
import { childEntropy } from './seeding.js';
import { Stream } from './stream.js';

/** The shape of the result. Without one, it is that of the parameters: for numbers, 0-d. */
export type Size = Shape | number | undefined;

/** The result of a draw. */
export type Drawn<D extends DType, S extends Size> = Made<
  D,
  S extends Shape | number ? ToShape<S> : Shape
>;

/** Up to two parameters, which may stand before the options or among them. */
type Arguments<Options, First extends string, Second extends string = never> =
  | [options?: Options & Partial<Record<First | Second, ArrayInput>>]
  | [first: ArrayInput, options?: Options & Partial<Record<Second, ArrayInput>>]
  | ([Second] extends [never] ? never : [first: ArrayInput, second: ArrayInput, options?: Options]);

/** Each child takes some hundred bytes of heap. */
const MOST_CHILDREN = 2 ** 20;

/**
 * A stream of random numbers: PCG64, seeded as in NumPy. `random`, `uniform`, `integers`,
 * `permutation`, `shuffle` and `spawn` repeat NumPy's results bit for bit. Parameters may be arrays,
 * which broadcast. Make one with `defaultRng`. It is not for cryptography.
 */
export class Generator {
  readonly #entropy: readonly number[];
  readonly #stream: Stream;
  #children = 0;

  /** @internal */
  constructor(entropy: readonly number[]) {
    this.#entropy = entropy;
    this.#stream = new Stream(entropy);
  }

  /** Floats from 0 up to 1. */
  random<const S extends Size = [], T extends 'float32' | 'float64' = 'float64'>(options?: {
    size?: S;
    dtype?: T;
  }): Drawn<T, S> {
    return typed(standard('random', 'uniform', this.#stream, [options]));
  }

  /** Floats from `low` (0) up to `high` (1). */
  uniform<const S extends Size = undefined>(
    ...given: Arguments<{ size?: S }, 'low', 'high'>
  ): Drawn<'float64', S> {
    return typed(uniform(this.#stream, given));
  }

  /** Integers from `low` up to `high`, or with one bound from 0 up to that. `endpoint` includes it. int64 by default. */
  integers<const S extends Size = undefined, T extends IntegerDType | 'bool' = 'int64'>(
    ...given: Arguments<{ size?: S; dtype?: T; endpoint?: boolean }, 'low', 'high'>
  ): Drawn<T, S> {
    return typed(integers('integers', this.#stream, given));
  }

  /** Normal floats with mean 0 and deviation 1. */
  standardNormal<const S extends Size = [], T extends 'float32' | 'float64' = 'float64'>(options?: {
    size?: S;
    dtype?: T;
  }): Drawn<T, S> {
    return typed(standard('standardNormal', 'normal', this.#stream, [options]));
  }

  /** Normal floats with mean `loc` (0) and deviation `scale` (1). */
  normal<const S extends Size = undefined>(
    ...given: Arguments<{ size?: S }, 'loc', 'scale'>
  ): Drawn<'float64', S> {
    return typed(normal(this.#stream, given));
  }

  /** Exponential floats with mean `scale` (1). */
  exponential<const S extends Size = undefined>(
    ...given: Arguments<{ size?: S }, 'scale'>
  ): Drawn<'float64', S> {
    return typed(exponential(this.#stream, given));
  }

  /** The successes in `n` trials, each with chance `p`. */
  binomial<const S extends Size = undefined, T extends IndexDType = 'int32'>(
    ...given: Arguments<{ size?: S; dtype?: T }, 'n', 'p'>
  ): Drawn<T, S> {
    return typed(binomial(this.#stream, given));
  }

  /** Poisson counts with mean `lam` (1). */
  poisson<const S extends Size = undefined, T extends IndexDType = 'int32'>(
    ...given: Arguments<{ size?: S; dtype?: T }, 'lam'>
  ): Drawn<T, S> {
    return typed(poisson(this.#stream, given));
  }

  /**
   * A sample of the positions below a number, or of the slices along an axis of an array. `p` gives
   * the chance of each, and `replace: false` makes them distinct.
   */
  choice<A extends ArrayInput, const S extends Size = [], T extends IndexDType = 'int32'>(
    a: A,
    options?: { size?: S; replace?: boolean; p?: ArrayInput; axis?: Axis; dtype?: T },
  ): A extends number ? Drawn<T, S> : Made<DTypeOf<A>, Shape> {
    return typed(choice(this.#stream, a, options));
  }

  /** The positions below a number in random order, or a copy of an array shuffled along an axis (0). */
  permutation<const A extends ArrayInput, T extends IndexDType = 'int32'>(
    x: A,
    options?: Axis | { axis?: Axis; dtype?: T },
  ): A extends number ? Made<T, [A]> : SameRank<A> {
    return typed(permutation(this.#stream, x, options));
  }

  /** Shuffles an array in place, along an axis (0). */
  shuffle(x: NDArray, options?: Axis | { axis?: Axis }): void {
    shuffle(this.#stream, x, options);
  }

  /** New generators, independent of this one and of each other. */
  spawn(count: number): Generator[] {
    const length = readWhole('spawn', 'the count', count, 0, MOST_CHILDREN);
    return Array.from(
      { length },
      () => new Generator(childEntropy(this.#entropy, this.#children++)),
    );
  }
}
