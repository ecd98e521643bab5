// Softmax and cross-entropy. Both take the greatest logit off first, so no size overflows.
import { readAxisOptions, readChoice, readOptions } from '../core/arguments.js';
import { type Axis, readAxis } from '../core/axes.js';
import { dispatch } from '../core/dispatch.js';
import type { Inexact } from '../core/dtype-types.js';
import { ShapeError, show } from '../core/errors.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Made,
  type ShapeOf,
  typed,
} from '../core/input-types.js';
import { NDArray, shapeOf, typeOf } from '../core/ndarray.js';
import { composed } from '../core/scope.js';
import type { Fewer } from '../core/shape-types.js';
import { sameShape } from '../core/shape.js';
import { castTo } from '../ops/base/copy.js';
import { mul, sub } from '../ops/elementwise/arithmetic.js';
import { where } from '../ops/elementwise/choice.js';
import { isfinite } from '../ops/elementwise/classification.js';
import { logicalOr } from '../ops/elementwise/logic.js';
import { gathered, readIndices } from '../ops/index/gather.js';
import { selectAlong } from '../ops/index/take.js';
import { mean } from '../ops/reduce/moments.js';
import { sum } from '../ops/reduce/totals.js';
import { expanded } from '../ops/shape/reshape.js';
import { alongAxis, type Floated, readReal, SOFTMAX } from './rows.js';

/** A function along one axis, the last by default. */
export type Softmax = <const A extends ArrayInput>(
  a: A,
  options?: Axis | { axis?: Axis },
) => Floated<A>;

function softmaxOf(name: string, x: NDArray, axis: unknown, takesLog: boolean): NDArray {
  return alongAxis(name, x, axis, (rows) =>
    dispatch(SOFTMAX, [rows], { name, parameters: [Number(takesLog)] }),
  );
}

function softmaxer(name: string, takesLog: boolean): Softmax {
  return (a, options) =>
    typed(
      softmaxOf(
        name,
        readReal(name, a),
        readAxisOptions(name, options, ['axis']).axis ?? -1,
        takesLog,
      ),
    );
}

/**
 * `exp(a)` over its sum. A logit of -Infinity gives 0, and a row of nothing else NaN.
 *
 * @example
 * nd.nn.softmax([1000, 1000, -Infinity]); // [0.5, 0.5, 0]
 */
export const softmax: Softmax = softmaxer('softmax', false);

/** The logarithm of {@link softmax}, which stays accurate where that underflows. */
export const logSoftmax: Softmax = softmaxer('logSoftmax', true);

/** The options of {@link crossEntropy}. */
export interface LossOptions<R> {
  /** The axis of the classes; the last by default. */
  axis?: Axis;
  /** `'mean'` by default. `'none'` gives a loss for each label. */
  reduction?: R;
}

/**
 * The negative log-likelihood of the labels under the softmax of the logits. The labels are class
 * numbers, with the shape of the other axes, or else probabilities with the shape of the logits.
 */
export function crossEntropy<
  const A extends ArrayInput,
  R extends 'mean' | 'sum' | 'none' = 'mean',
>(
  logits: A,
  labels: ArrayInput,
  options?: LossOptions<R>,
): Made<Inexact<DTypeOf<A>>, R extends 'none' ? Fewer<ShapeOf<A>> : []> {
  const name = 'crossEntropy';
  const { axis: given = -1, reduction } = readOptions(name, options, ['axis', 'reduction']);
  const how = readChoice(name, 'reduction', reduction, ['mean', 'sum', 'none']);
  const [x, targets] = [readReal(name, logits, 1), readIndices(name, labels)];
  const axis = readAxis(name, given, x);
  const others = shapeOf(x).toSpliced(axis, 1);
  const areClasses = sameShape(shapeOf(targets), others);
  if (!areClasses && !sameShape(shapeOf(targets), shapeOf(x))) {
    throw new ShapeError(
      `${name}: logits of shape ${show(shapeOf(x))} need labels of shape ${show(others)}, got ${show(shapeOf(targets))}`,
    );
  }
  return typed(
    composed(name, () => {
      const logs = softmaxOf(name, x, axis, true);
      const chosen = areClasses
        ? gathered({
            ...selectAlong(name, logs, expanded(name, targets, axis), axis),
            bounds: 'strict',
          })
        : mul(
            where(logicalOr(targets, isfinite(logs)), logs, 0),
            castTo(name, targets, typeOf(logs)),
          );
      const losses: NDArray = sub(0, sum(chosen, axis));
      return how === 'none' ? losses : how === 'sum' ? sum(losses) : mean(losses);
    }),
  );
}
