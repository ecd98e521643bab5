import type { Chosen, Promote } from '../core/dtype-types.js';
import type { DType } from '../core/dtype.js';
import type { ArrayInput, Result } from '../core/input-types.js';
import type { NDArray } from '../core/ndarray.js';
import type { Checked } from '../core/shape-types.js';
import { abs, add, div, mod, mul, neg, pow, square, sub } from '../ops/elementwise/arithmetic.js';
import {
  type Bounded,
  type BroadcastThree,
  clip,
  maximum,
  minimum,
} from '../ops/elementwise/choice.js';
import { eq, ge, gt, le, lt, ne } from '../ops/elementwise/comparison.js';
import type { MapOptions } from '../ops/elementwise/define.js';
import { exp, log, sigmoid, sqrt } from '../ops/elementwise/exponential.js';
import { acos, cos, sin, tanh } from '../ops/elementwise/trigonometric.js';
import { binaryMethod, unaryMethod } from './forward.js';

/** The elementwise functions, as methods of NDArray. */
export class ElementwiseMethods {
  /** `this + b`. */
  readonly add = binaryMethod(add);
  /** `this - b`. */
  readonly sub = binaryMethod(sub);
  /** `this * b`. */
  readonly mul = binaryMethod(mul);
  /** `this / b`, which is float64 for integers. */
  readonly div = binaryMethod(div);
  /** The remainder of `this / b`, with the sign of `b` as in Python. */
  readonly mod = binaryMethod(mod);
  /** `this` to the power `b`. */
  readonly pow = binaryMethod(pow);
  /** `-this`. */
  readonly neg = unaryMethod(neg);
  /** The absolute value, which is real for complex input. */
  readonly abs = unaryMethod(abs);
  /** `this * this`. */
  readonly square = unaryMethod(square);
  /** `this == b`. */
  readonly eq = binaryMethod(eq);
  /** `this != b`. */
  readonly ne = binaryMethod(ne);
  /** `this < b`. */
  readonly lt = binaryMethod(lt);
  /** `this <= b`. */
  readonly le = binaryMethod(le);
  /** `this > b`. */
  readonly gt = binaryMethod(gt);
  /** `this >= b`. */
  readonly ge = binaryMethod(ge);
  /** The lesser of each pair, or NaN if either is. */
  readonly minimum = binaryMethod(minimum);
  /** The greater of each pair, or NaN if either is. */
  readonly maximum = binaryMethod(maximum);
  /** The square root. */
  readonly sqrt = unaryMethod(sqrt);
  /** e to the power of each element. */
  readonly exp = unaryMethod(exp);
  /** The natural logarithm. */
  readonly log = unaryMethod(log);
  /** The logistic function, `1 / (1 + exp(-this))`. */
  readonly sigmoid = unaryMethod(sigmoid);
  /** The sine. */
  readonly sin = unaryMethod(sin);
  /** The cosine. */
  readonly cos = unaryMethod(cos);
  /** The inverse cosine, from 0 to π. */
  readonly acos = unaryMethod(acos);
  /** The hyperbolic tangent. */
  readonly tanh = unaryMethod(tanh);

  /** Limits values to the interval from `min` to `max`. */
  clip<
    A extends NDArray,
    const Min extends ArrayInput | null,
    const Max extends ArrayInput | null = null,
    T extends DType | undefined = undefined,
    Out extends NDArray | undefined = undefined,
  >(
    this: A,
    min: Min & Checked<BroadcastThree<A, Min, Max>>,
    max?: Max,
    options?: MapOptions<T, Out>,
  ): Result<
    Out,
    Chosen<T, Promote<Bounded<A, Min>, Bounded<A, Max>>>,
    BroadcastThree<A, Min, Max>
  > {
    return clip<A, Min, Max, T, Out>(this, min, max, options);
  }
}
