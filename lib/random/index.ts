// The namespace `nd.random`.
import { intercepted } from '../core/calls/job.js';
import { FOREVER } from '../core/memory/storage.js';
import { type ArrayInput, typed } from '../core/types/input-types.js';
import { writeInto } from '../ops/base/copy.js';
import { integers, standard } from './distributions.js';
import type { Drawn, DrawnFloat, Size } from './draws.js';
import { Generator } from './generator.js';
import { entropyOf, type Seed } from './seeding.js';
import { Stream } from './stream.js';

export type { Generator, Seed };

/**
 * A generator with this seed, or else one from the system's entropy.
 *
 * @example
 * const rng = nd.random.defaultRng(42);
 * rng.integers(0, 10, { size: 3, dtype: 'int32' }); // [0, 7, 6]
 */
export function defaultRng(seed?: Seed): Generator {
  return new Generator(entropyOf('defaultRng', seed));
}

let shared: Stream | undefined;

/** The stream of `rand` and its kin. It is made outside any trace and never replaced, as fused plans keep it. */
function defaultStream(): Stream {
  return (shared ??= intercepted(
    undefined,
    FOREVER,
    () => new Stream(entropyOf('seed', undefined)),
  ));
}

/** Resets the generator of `rand`, `randn` and `randint` to what `defaultRng(value)` starts as. */
export function seed(value?: Seed): void {
  const { state } = new Stream(entropyOf('seed', value));
  writeInto('seed', defaultStream().state, state);
}

/** Floats from 0 up to 1. */
export function rand<const S extends Size = [], T extends DrawnFloat = 'float64'>(
  shape?: S,
  options?: { dtype?: T },
): Drawn<T, S> {
  return typed(standard('rand', 'uniform', defaultStream(), [shape, options]));
}

/** Normal floats with mean 0 and deviation 1. */
export function randn<const S extends Size = [], T extends DrawnFloat = 'float64'>(
  shape?: S,
  options?: { dtype?: T },
): Drawn<T, S> {
  return typed(standard('randn', 'normal', defaultStream(), [shape, options]));
}

/** int64 numbers from `low` up to `high`, or with one bound from 0 up to that. */
export function randint<const S extends Size = undefined>(
  low: ArrayInput,
  high?: ArrayInput | null,
  shape?: S,
): Drawn<'int64', S> {
  return typed(integers('randint', defaultStream(), [low, high, { size: shape }]));
}
