import { readWhole } from '../core/arguments.js';
import { showContents } from '../core/contents.js';
import type { Axis } from '../core/axes.js';
import type { IndexDType } from '../core/dtype-types.js';
import type { IntegerDType } from '../core/dtype.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Made,
  type SameRank,
  typed,
} from '../core/input-types.js';
import type { NDArray } from '../core/ndarray.js';
import { published } from '../core/published.js';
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
import type { Drawn, DrawnFloat, DrawOfNone, DrawOfOne, DrawOfTwo, Size } from './draws.js';
import { choice, permutation, shuffle } from './sampling.js';
import { childEntropy } from './seeding.js';
import { Stream } from './stream.js';

type ChoiceOptions<T> = { replace?: boolean; p?: ArrayInput; axis?: Axis; dtype?: T };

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
    showContents(this, () => ({
      entropy: [...entropy],
      state: this.#stream.state.toArray(),
      children: this.#children,
    }));
  }

  /** Floats from 0 up to 1. */
  declare random: DrawOfNone;
  /** Floats from `low` (0) up to `high` (1). */
  declare uniform: DrawOfTwo<'low', 'high', DrawnFloat, 'float64'>;
  /** Integers from `low` up to `high`, or with one bound from 0 up to that. `endpoint` includes it. int64 by default. */
  declare integers: DrawOfTwo<
    'low',
    'high',
    IntegerDType | 'bool',
    'int64',
    { endpoint?: boolean }
  >;
  /** Normal floats with mean 0 and deviation 1. */
  declare standardNormal: DrawOfNone;
  /** Normal floats with mean `loc` (0) and deviation `scale` (1). */
  declare normal: DrawOfTwo<'loc', 'scale', DrawnFloat, 'float64'>;
  /** Exponential floats with mean `scale` (1). */
  declare exponential: DrawOfOne<'scale', DrawnFloat, 'float64'>;
  /** The successes in `n` trials, each with chance `p`. */
  declare binomial: DrawOfTwo<'n', 'p', IndexDType, 'int32'>;
  /** Poisson counts with mean `lam` (1). */
  declare poisson: DrawOfOne<'lam', IndexDType, 'int32'>;

  static {
    const draws: Record<string, (stream: Stream, given: readonly unknown[]) => NDArray> = {
      random: (stream, given) => standard('random', 'uniform', stream, given),
      standardNormal: (stream, given) => standard('standardNormal', 'normal', stream, given),
      integers: (stream, given) => integers('integers', stream, given),
      uniform,
      normal,
      exponential,
      binomial,
      poisson,
    };
    for (const [name, draw] of Object.entries(draws))
      Object.defineProperty(this.prototype, name, {
        value(this: Generator, ...given: unknown[]): NDArray {
          return draw(this.#stream, given);
        },
        writable: true,
        configurable: true,
      });
  }

  /**
   * A sample of the positions below a number, or of the slices along an axis of an array. `p` gives
   * the chance of each, and `replace: false` makes them distinct.
   */
  choice<A extends ArrayInput, const S extends Size = [], T extends IndexDType = 'int32'>(
    a: A,
    ...given: [options?: ChoiceOptions<T> & { size?: S }] | [size: S, options?: ChoiceOptions<T>]
  ): A extends number ? Drawn<T, S> : Made<DTypeOf<A>, Shape> {
    return typed(choice(this.#stream, a, given));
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

// Its instances are public, but the class is not.
published(Generator);
