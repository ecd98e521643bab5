// Copies with parts added, taken out or cleared.
import { allocate } from '../../core/arrays/allocate.js';
import type { Axis } from '../../core/arrays/axes.js';
import { isNDArray, layoutOf, type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { Range, readSelectors } from '../../core/arrays/range.js';
import { composed } from '../../core/arrays/scope.js';
import { allAxes, readIndex, type Shape } from '../../core/arrays/shape.js';
import { readAxisOptions } from '../../core/calls/arguments.js';
import type { Promote } from '../../core/types/dtype-types.js';
import { types } from '../../core/types/dtype.js';
import {
  type Along,
  type ArrayInput,
  type DTypeOf,
  type Made,
  typed,
} from '../../core/types/input-types.js';
import { castTo } from '../base/copy.js';
import { readAlong, readArray, readVector } from '../base/operands.js';
import { flattened, moved, padded, stretched } from '../base/views.js';
import { constant } from '../create/filled.js';
import { ramp } from '../create/ranges.js';
import { add } from '../elementwise/arithmetic.js';
import { where } from '../elementwise/choice.js';
import { eq } from '../elementwise/comparison.js';
import { assignAt, pick, type PickItem } from '../index/advanced.js';
import { readValues } from '../index/assign.js';
import { checkedIndices, readIndices, scatter, selectionOf, taken } from '../index/gather.js';
import { keptAlong, truePositions, typeForIndices } from '../index/positions.js';
import { span } from '../index/slice.js';
import { argsort } from '../order/sort.js';
import { toLists } from '../output/values.js';
import { all } from '../reduce/truths.js';
import { joined } from './join.js';

function readAxisOrFlat(
  name: string,
  options: Axis | null | { axis?: Axis | null } | undefined,
): unknown {
  return readAxisOptions(name, options, ['axis']).axis ?? null;
}

/** A copy with `values` at the end of an axis. By default both are flattened. */
export function append<const A extends ArrayInput, const B extends ArrayInput>(
  a: A,
  values: B,
  options?: Axis | null | { axis?: Axis | null },
): Made<Promote<DTypeOf<A>, DTypeOf<B>>, Shape> {
  const name = 'append';
  const axis = readAxisOrFlat(name, options);
  const parts = [a, values].map((part) => readArray(name, part));
  return typed(
    joined(name, axis === null ? parts.map((part) => flattened(name, part)) : parts, axis ?? 0),
  );
}

/** A string must be a range: a comparison such as '> 2' would test the positions, not the array. */
function readRangeOrArray(name: string, given: unknown): string | Range | NDArray {
  if (typeof given === 'string') readSelectors(name, [given]);
  return typeof given === 'string' || given instanceof Range ? given : readArray(name, given);
}

/** The positions below `length` that `item` does not name. */
function allBut(name: string, length: number, item: unknown): NDArray {
  const kept = constant(name, types.bool, [length], true);
  assignAt(kept, [item], false);
  return kept;
}

/** A copy without the positions along an axis that an index, range, list or mask names. It is also exported as `delete`. */
export function remove<const A extends ArrayInput, const Ax extends Axis | null = null>(
  a: A,
  positions: Exclude<PickItem, null>,
  options?: Ax | { axis?: Ax },
): Along<A, Ax> {
  const name = 'delete';
  const [source, axis] = readAlong(name, a, readAxisOrFlat(name, options));
  if (typeof positions === 'number') {
    const length = shapeOf(source)[axis];
    const gap = readIndex(name, positions, length, axis);
    return typed(
      joined(
        name,
        [span(name, source, axis, 0, gap), span(name, source, axis, gap + 1, length)],
        axis,
      ),
    );
  }
  const item = readRangeOrArray(name, positions);
  return typed(
    composed(name, () => keptAlong(name, source, allBut(name, shapeOf(source)[axis], item), axis)),
  );
}

/** The positions to insert before, from 0 to `length`, and whether they were a scalar. */
function readPlaces(
  name: string,
  given: unknown,
  length: number,
  axis: number,
): [NDArray, boolean] {
  const item = readRangeOrArray(name, given);
  const array = isNDArray(item) ? item : pick(name, ramp(name, types.int64, length), [item]);
  const vector = readVector(name, 'the positions', array, true);
  const indices =
    typeOf(vector) === types.bool ? truePositions(name, vector) : readIndices(name, vector);
  // The end is a place too, so it passes the check as 0 and is then put back.
  const atEnd = eq(indices, length);
  const inside = checkedIndices(
    name,
    where(atEnd, 0, indices),
    length || Number(all(atEnd)),
    'raise',
    axis,
  );
  return [where(atEnd, length, inside), layoutOf(array).rank === 0];
}

/** Up to this many places, joining the stretches between them beats an index for each slice. */
const FEW_PLACES = 32;

/** `source` with an equal share of `added` before each of the places. */
function spliced(
  name: string,
  source: NDArray,
  places: NDArray,
  added: NDArray,
  axis: number,
): NDArray {
  const cuts = (toLists(name, places) as bigint[]).map(Number);
  const share = shapeOf(added)[axis] / cuts.length;
  const parts: NDArray[] = [];
  let done = 0;
  for (const k of allAxes(cuts.length).sort((a, b) => cuts[a] - cuts[b])) {
    parts.push(span(name, source, axis, done, cuts[k]));
    parts.push(span(name, added, axis, k * share, (k + 1) * share));
    done = cuts[k];
  }
  return joined(name, [...parts, span(name, source, axis, done, Infinity)], axis);
}

/**
 * A copy with `values` before the given positions of an axis. By default the array is flattened.
 *
 * @example
 * nd.insert([1, 2, 3], [1, 3], [8, 9]); // [1, 8, 2, 3, 9]
 */
export function insert<const A extends ArrayInput, const Ax extends Axis | null = null>(
  a: A,
  positions: Exclude<PickItem, null>,
  values: ArrayInput,
  options?: Ax | { axis?: Ax },
): Along<A, Ax> {
  const name = 'insert';
  const [source, axis] = readAlong(name, a, readAxisOrFlat(name, options));
  const { shape, rank } = layoutOf(source);
  const given = readValues(name, source, values);
  return typed(
    composed(name, () => {
      const [places, bare] = readPlaces(name, positions, shape[axis], axis);
      // A single position takes any number of slices. A scalar one has them along the values' first
      // axis.
      const block = padded(name, given, rank - layoutOf(given).rank);
      const slices = bare ? moved(name, block, 0, axis) : block;
      const count = layoutOf(places).size === 1 ? shapeOf(slices)[axis] : layoutOf(places).size;
      const length = shape[axis];
      const added = stretched(name, castTo(name, slices, typeOf(source)), shape.with(axis, count));
      if (layoutOf(places).size <= FEW_PLACES) return spliced(name, source, places, added, axis);
      const targets: NDArray = add(places, argsort(argsort(places)));
      const type = typeForIndices(length + count);
      const origins = allocate(name, type, [length + count]);
      scatter(selectionOf(name, origins, targets, 0), ramp(name, type, count, length));
      assignAt(origins, [allBut(name, length + count, targets)], ramp(name, type, length));
      return taken(name, joined(name, [source, added], axis), origins, axis);
    }),
  );
}
