// The types of a differentiated function's arguments, and of their gradients.
import type { NDArray } from '../core/arrays/ndarray.js';
import type { ArrayInput, Like } from '../core/types/input-types.js';

/** Matches any NDArray, also one whose dtype is a type parameter. */
type AnyArray = Pick<NDArray, 'flags' | 'nbytes'>;

/** The leaves that have no gradient, and are passed on unchanged. */
type Passed = string | symbol | null | undefined | ((...args: never[]) => unknown);

/** The gradient of an argument: an array for each array or number in it. */
export type Gradient<T> = T extends AnyArray
  ? T
  : T extends Passed
    ? T
    : T extends ArrayInput
      ? T extends readonly NDArray[]
        ? T
        : Like<T>
      : { -readonly [K in keyof T]: T[K] extends boolean ? T[K] : Gradient<T[K]> };

/** What may be passed for a parameter of the function. */
export type Given<T> = T extends AnyArray ? (NDArray extends T ? ArrayInput : T) : T;

/** The gradient of the argument at `N`, or a list of those at each of `N`. */
export type Picked<Args extends unknown[], N> = N extends number
  ? Gradient<Args[N]>
  : { -readonly [K in keyof N]: Gradient<Args[N[K] & number]> };

/** Which arguments to differentiate by: the first by default. A list gives a list of results. */
export interface GradOptions<N = number | readonly number[]> {
  argnums?: N;
}

/** Derivatives in the form of `T`, with more axes. */
export type Derivatives<T, Leaf = never> = T extends NDArray
  ? [Leaf] extends [never]
    ? NDArray<T['dtype']>
    : Leaf
  : { [K in keyof T]: Derivatives<T[K], Leaf> };
