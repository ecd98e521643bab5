import type { Promote } from '../core/dtype-types.js';
import type { ArrayInput, Common, DTypeOf, Result, ShapeOf } from '../core/input-types.js';
import type { NDArray } from '../core/ndarray.js';
import type { Checked, Matmul } from '../core/shape-types.js';
import { dot, type Dot, matmul } from '../ops/products/matmul.js';
import { mean, std, variance } from '../ops/reduce/moments.js';
import { argmax, argmin, max, min, prod, sum } from '../ops/reduce/totals.js';
import { all, any } from '../ops/reduce/truths.js';
import { reducerMethod, truthMethod } from './forward.js';

/** The reductions and products, as methods of NDArray. */
export class ReductionMethods {
  /** The sum, accurate along every axis. */
  readonly sum = reducerMethod(sum);
  /** The product. */
  readonly prod = reducerMethod(prod);
  /** The least element, or NaN if there is one. */
  readonly min = reducerMethod(min);
  /** The greatest element, or NaN if there is one. */
  readonly max = reducerMethod(max);
  /** The position of the first least element or first NaN. */
  readonly argmin = reducerMethod(argmin);
  /** The position of the first greatest element or first NaN. */
  readonly argmax = reducerMethod(argmax);
  /** The arithmetic mean: float64 for integers, and NaN for no elements. */
  readonly mean = reducerMethod(mean);
  /** The mean squared distance from the mean. */
  readonly variance = reducerMethod(variance);
  /** The mean squared distance from the mean. */
  readonly var = reducerMethod(variance);
  /** The standard deviation: the square root of `variance`. */
  readonly std = reducerMethod(std);
  /** Whether any element is true or not zero: a boolean, or with options an array. */
  readonly any = truthMethod(any);
  /** Whether every element is true or not zero: a boolean, or with options an array. */
  readonly all = truthMethod(all);

  /** The matrix product over the last two axes; the others broadcast. */
  matmul<
    A extends NDArray,
    const B extends ArrayInput,
    Out extends NDArray | undefined = undefined,
  >(
    this: A,
    b: B & Checked<Matmul<ShapeOf<A>, ShapeOf<B>>>,
    options?: { out?: Out },
  ): Result<Out, Promote<DTypeOf<A>, DTypeOf<B>>, Matmul<ShapeOf<A>, ShapeOf<B>>> {
    return matmul<A, B, Out>(this, b, options);
  }

  /** The inner product of vectors, and `matmul` for matrices. */
  dot<A extends NDArray, const B extends ArrayInput, Out extends NDArray | undefined = undefined>(
    this: A,
    b: B & Checked<Dot<ShapeOf<A>, ShapeOf<B>>>,
    options?: { out?: Out },
  ): Result<Out, Common<A, B>, Dot<ShapeOf<A>, ShapeOf<B>>> {
    return dot<A, B, Out>(this, b, options);
  }
}
