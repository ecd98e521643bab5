// Views that reorder, reverse or stretch axes.
import { readAxisOptions } from '../../core/arguments.js';
import { ShapeError, show } from '../../core/errors.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Like,
  type Made,
  type ShapeOf,
  typed,
} from '../../core/input-types.js';
import { shapeOf } from '../../core/ndarray.js';
import { allAxes, type Axes, readAxes, readShape, type Shape } from '../../core/shape.js';
import type { Broadcast, Checked, Permuted, ToShape } from '../../core/shape-types.js';
import { readArray } from '../base/operands.js';
import { permuted, stretched } from '../base/views.js';
import { Range, WHOLE_AXIS } from '../index/range.js';
import { sliced } from '../index/slice.js';
import { reversedAxes } from './reshape.js';

/** A view whose axis `k` is axis `axes[k]` of `a`. By default the axes are reversed. */
export function transpose<
  const A extends ArrayInput,
  const Ax extends Shape | undefined = undefined,
>(a: A, axes?: Ax & Checked<Permuted<ShapeOf<A>, Ax>>): Made<DTypeOf<A>, Permuted<ShapeOf<A>, Ax>> {
  const source = readArray('transpose', a);
  if (axes === undefined) return typed(reversedAxes('transpose', source));
  const shape = shapeOf(source);
  const order = readAxes('transpose', axes, shape.length);
  if (order.length !== shape.length || (axes as unknown) === null) {
    throw new ShapeError(
      `transpose: expected a list of all ${shape.length} axes of shape ${show(shape)}, got ${show(axes)}`,
    );
  }
  return typed(permuted('transpose', source, order));
}

/** A read-only view that repeats the elements to fill `shape`. */
export function broadcastTo<const A extends ArrayInput, const To extends Shape | number>(
  a: A,
  shape: To & Checked<Broadcast<ShapeOf<A>, ToShape<To>>>,
): Made<DTypeOf<A>, ToShape<To>> {
  return typed(
    stretched('broadcastTo', readArray('broadcastTo', a), readShape('broadcastTo', shape)),
  );
}

const BACKWARDS = new Range(null, null, -1);

/** A view that runs backwards along the given axes. By default, along all. */
export function flip<const A extends ArrayInput>(a: A, options?: Axes | { axis?: Axes }): Like<A> {
  const { axis } = readAxisOptions('flip', options, ['axis']);
  const source = readArray('flip', a);
  const rank = shapeOf(source).length;
  const axes = readAxes('flip', axis, rank);
  return typed(
    sliced(
      'flip',
      source,
      allAxes(rank).map((each) => (axes.includes(each) ? BACKWARDS : WHOLE_AXIS)),
    ),
  );
}
