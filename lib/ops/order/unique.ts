// The distinct elements.
import type { Axis } from '../../core/arrays/axes.js';
import { layoutOf, type NDArray, shapeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { type Shape, sizeOf } from '../../core/arrays/shape.js';
import { readFlag, readOptions } from '../../core/calls/arguments.js';
import { mayHaveGaps, noMaskedMeaning, readable } from '../../core/calls/dispatch.js';
import type { IndexDType } from '../../core/types/dtype-types.js';
import { type DType, type TypeInfo, types } from '../../core/types/dtype.js';
import type { ArrayInput, DTypeOf, Made, ShapeOf } from '../../core/types/input-types.js';
import type { Loose } from '../../core/types/shape-types.js';
import { castTo } from '../base/copy.js';
import { readAlong, readArray } from '../base/operands.js';
import { moved, reshaped } from '../base/views.js';
import { constant } from '../create/filled.js';
import { ramp } from '../create/ranges.js';
import { sub } from '../elementwise/arithmetic.js';
import { matches } from '../elementwise/closeness.js';
import { logicalNot } from '../elementwise/logic.js';
import { scatter, selectionOf, taken } from '../index/gather.js';
import { keptAlong, truePositions } from '../index/positions.js';
import { slicedAlong, span } from '../index/slice.js';
import { cumsum, diff } from '../reduce/scans.js';
import { readIndexType } from '../reduce/totals.js';
import { all, any } from '../reduce/truths.js';
import { keysOf, orderByKeys, ordered } from './primitive.js';

const NAME = 'unique';

/** The options of {@link unique}. */
export interface UniqueOptions {
  /** Compares whole slices along this axis. By default, the array is flattened. */
  axis?: Axis | null;
  /** Asks for `indices`: where each value first comes. */
  returnIndex?: boolean;
  /** Asks for `inverseIndices`: which of the values each element is. */
  returnInverse?: boolean;
  /** Asks for `counts`: how often each value comes. */
  returnCounts?: boolean;
  /** Whether all NaNs count as one, as they do by default when there is no axis. */
  equalNan?: boolean;
  /** The dtype of the indices and counts. */
  dtype?: IndexDType;
}

type Asked<O, Key extends keyof UniqueOptions, Field> =
  O extends Record<Key, true> ? Field : unknown;
type Parts<O, T extends DType> = Asked<O, 'returnIndex', { indices: Made<T, [number]> }> &
  Asked<O, 'returnInverse', { inverseIndices: Made<T, Shape> }> &
  Asked<O, 'returnCounts', { counts: Made<T, [number]> }>;

/** What {@link unique} gives for the options `O`: the values, or an object if more was asked for. */
export type Unique<
  A,
  O,
  Values = Made<DTypeOf<A>, O extends { axis: Axis } ? Loose<ShapeOf<A>> : [number]>,
> = O extends { returnIndex: true } | { returnInverse: true } | { returnCounts: true }
  ? { values: Values } & Parts<O, O extends { dtype: 'int64' } ? 'int64' : 'int32'>
  : Values;

/** The stable order of a vector's elements, or of a table's rows with the first column first. */
function rowOrder(rows: NDArray, type: TypeInfo): NDArray {
  if (rows.ndim === 1) return ordered(rows, { name: NAME, axis: 0, positions: type });
  const [count, columns] = shapeOf(rows);
  if (columns === 0 || count < 2) return ramp(NAME, type, count);
  const keys = keysOf(NAME, rows);
  const keyAt = (k: number): NDArray =>
    slicedAlong(NAME, keys[k % keys.length], 1, -1 - Math.floor(k / keys.length));
  return castTo(NAME, orderByKeys(NAME, columns * keys.length, keyAt, 0), type);
}

/** Whether each of the sorted rows differs from the one before. */
function runStarts(sorted: NDArray, equalNan: boolean): NDArray {
  const [count] = shapeOf(sorted);
  const starts = constant(NAME, types.bool, [count], true);
  const same = matches(span(NAME, sorted, 0, 1, count), span(NAME, sorted, 0, 0, -1), equalNan);
  const repeats: NDArray = layoutOf(same).rank === 1 ? same : all(same, 1);
  const gaps = mayHaveGaps(repeats) && readable(NAME, repeats)[1];
  if (gaps && any(gaps)) throw noMaskedMeaning(NAME);
  logicalNot(repeats, { out: span(NAME, starts, 0, 1, count) });
  return starts;
}

/**
 * The distinct elements, sorted. With any of the `return` options, an object with them as `values`.
 *
 * @example
 * nd.unique([3, 1, 3]); // [1, 3]
 * nd.unique([3, 1, 3], { returnCounts: true }).counts; // [1, 2]
 */
export function unique<const A extends ArrayInput, const O extends UniqueOptions = object>(
  a: A,
  options?: O,
): Unique<A, O> {
  const flags = ['returnIndex', 'returnInverse', 'returnCounts'] as const;
  const given = readOptions<UniqueOptions>(NAME, options, ['axis', ...flags, 'equalNan', 'dtype']);
  const [wantsIndex, wantsInverse, wantsCounts] = flags.map((flag) =>
    readFlag(NAME, flag, given[flag]),
  );
  const array = readArray(NAME, a);
  const [source, axis] = readAlong(NAME, array, given.axis ?? null);
  const { shape, rank } = layoutOf(source);
  const count = shape[axis];
  const equalNan = readFlag(NAME, 'equalNan', given.equalNan, rank === 1);
  const wantsMore = wantsIndex || wantsInverse || wantsCounts;
  const type = readIndexType(NAME, given.dtype, wantsMore ? count : 0);

  return composed(NAME, () => {
    const rows =
      rank === 1
        ? source
        : reshaped(NAME, moved(NAME, source, axis, 0), [count, sizeOf(shape.toSpliced(axis, 1))]);
    const order = rank > 1 || wantsIndex || wantsInverse ? rowOrder(rows, type) : undefined;
    const sorted = order ? taken(NAME, rows, order) : ordered(rows, { name: NAME, axis });
    const starts = runStarts(sorted, equalNan);
    if (!wantsMore && !order) return keptAlong(NAME, sorted, starts);
    const firsts = castTo(NAME, truePositions(NAME, starts), type);
    const indices = order && taken(NAME, order, firsts);
    const values = indices ? taken(NAME, source, indices, axis) : taken(NAME, sorted, firsts);
    if (!wantsMore) return values;
    const result: Record<string, NDArray | undefined> = { values };
    if (wantsIndex) result.indices = indices;
    if (wantsInverse && order) {
      const inverse = scatter(
        selectionOf(NAME, constant(NAME, type, [count], 0), order, 0),
        sub(cumsum(starts, { dtype: type.name }), 1),
      );
      result.inverseIndices = source === array ? inverse : reshaped(NAME, inverse, shapeOf(array));
    }
    if (wantsCounts) result.counts = diff(firsts, { append: count });
    return result;
  }) as Unique<A, O>;
}
