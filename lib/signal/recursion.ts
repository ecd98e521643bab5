// The primitive of linear filters: y[n] = initial[n] + Σ forward[k]·x[n-k] - Σ backward[k]·y[n-1-k].
import { allocate } from '../core/arrays/allocate.js';
import { type NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { sizeOf } from '../core/arrays/shape.js';
import { dispatch, type Primitive } from '../core/calls/dispatch.js';
import { routineNumber, submit } from '../core/calls/job.js';
import { ShapeError } from '../core/errors.js';
import type { TypeInfo } from '../core/types/dtype.js';
import { namedLike, withoutNames } from '../names/layer.js';
import { castTo, contiguousAs } from '../ops/base/copy.js';
import { refuseIf } from '../ops/base/guard.js';
import { readVector } from '../ops/base/operands.js';
import type { WithPullback } from '../ops/base/pullback.js';
import { padded, reshaped } from '../ops/base/views.js';
import { constant } from '../ops/create/filled.js';
import { add, div, mul, neg, sub } from '../ops/elementwise/arithmetic.js';
import { eq } from '../ops/elementwise/comparison.js';
import { sliced, span } from '../ops/index/slice.js';
import { sum } from '../ops/reduce/totals.js';
import { flip } from '../ops/shape/axes.js';
import { joined } from '../ops/shape/join.js';

const ROUTINE = routineNumber('filter');

/** Vectors of one dtype, divided by the leading term of the denominator. */
export interface Taps {
  readonly forward: NDArray;
  readonly backward: NDArray;
}

/** The operands are x and the initial terms as [outer, steps, inner], with the taps between them. */
const FILTER: Primitive<WithPullback> = {
  name: 'filter',
  run(given, { name }) {
    const type = typeOf(given[1]);
    const inputs = given.map((input) => contiguousAs(name, input, type));
    const result = allocate(name, type, shapeOf(inputs[0]));
    submit({ name, routine: ROUTINE, outputs: [result], inputs, parameters: [] });
    return result;
  },
};

function filtered(
  name: string,
  x: NDArray,
  forward: NDArray,
  backward: NDArray,
  initial = span(name, x, 1, 0, 0),
): NDArray {
  // The adjoint of a filter is the same filter, run backwards in time.
  const back: WithPullback['back'] = (g, position, y, [signal, b, a, terms]) => {
    const reversed = (taps: NDArray): NDArray => flip(filtered(name, flip(g, 1), taps, a), 1);
    if (position === 0) return reversed(b);
    const each = reversed(constant(name, typeOf(b), [1], 1));
    const steps = shapeOf(y)[1];
    if (position === 3) {
      const late = shapeOf(terms).with(1, Math.max(shapeOf(terms)[1] - steps, 0));
      return joined(
        name,
        [span(name, each, 1, 0, shapeOf(terms)[1]), constant(name, typeOf(b), late, 0)],
        1,
      );
    }
    const [taps, source, delay] = position === 1 ? [b, signal, 0] : [a, neg(y), 1];
    const sums = Array.from({ length: taps.size }, (_, k) => {
      const lag = Math.min(k + delay, steps);
      return padded(
        name,
        sum(mul(span(name, each, 1, lag, steps), span(name, source, 1, 0, steps - lag))),
        1,
      );
    });
    return joined(name, [constant(name, typeOf(b), [0], 0), ...sums], 0);
  };
  return dispatch(FILTER, [x, forward, backward, initial], { name, back });
}

export function readTaps(
  name: string,
  numerator: unknown,
  denominator: unknown,
  type: TypeInfo,
): Taps {
  const [b, a] = [numerator, denominator].map((each) =>
    castTo(name, withoutNames(name, readVector(name, 'the coefficients', each, true)), type),
  );
  if (a.size === 0 || b.size === 0)
    throw new ShapeError(`${name}: the coefficients cannot be empty`);
  const first = sliced(name, a, [0]);
  refuseIf(name, eq(first, 0), 'the first coefficient of the denominator cannot be 0');
  return { forward: div(b, first), backward: div(span(name, a, 0, 1, Infinity), first) };
}

/** How many past values the filter holds. */
export function orderOf({ forward, backward }: Taps): number {
  return Math.max(forward.size - 1, backward.size);
}

/** `state` is that of the transposed direct form II, whose terms are just those to add at the first steps. */
export function filteredAlong(
  name: string,
  { forward, backward }: Taps,
  x: NDArray,
  axis: number,
  state?: NDArray,
): NDArray {
  const folded = (each: NDArray): NDArray => {
    const shape = shapeOf(each);
    return reshaped(name, withoutNames(name, each), [
      sizeOf(shape.slice(0, axis)),
      shape[axis],
      sizeOf(shape.slice(axis + 1)),
    ]);
  };
  const y = filtered(name, folded(x), forward, backward, state && folded(state));
  return namedLike(name, reshaped(name, y, shapeOf(x)), x);
}

/** The filter's state after input `x` and output `y`: the terms that are still due to later outputs. */
export function stateAfter(
  name: string,
  taps: Taps,
  x: NDArray,
  y: NDArray,
  axis: number,
  before: NDArray,
): NDArray {
  const [order, steps, type] = [orderOf(taps), shapeOf(x)[axis], typeOf(y)];
  const silence = constant(name, type, shapeOf(before), 0);
  const recent = Math.min(order, steps);
  const later = (signal: NDArray, start: number): NDArray =>
    span(name, signal, axis, start, start + order);
  const ringing = (signal: NDArray, forward: NDArray): NDArray => {
    const tail = joined(name, [span(name, signal, axis, steps - recent, steps), silence], axis);
    return later(
      filteredAlong(name, { forward, backward: span(name, forward, 0, 0, 0) }, tail, axis),
      recent,
    );
  };
  const delayed = joined(name, [constant(name, type, [1], 0), taps.backward], 0);
  return add(
    sub(ringing(x, taps.forward), ringing(y, delayed)),
    later(joined(name, [before, silence], axis), recent),
  );
}
