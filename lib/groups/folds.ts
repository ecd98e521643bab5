// The primitive that reduces the rows of a table by their codes.
import { allocate } from '../core/arrays/allocate.js';
import { type NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { dispatch, type Primitive } from '../core/calls/dispatch.js';
import { routineNumber, submit } from '../core/calls/job.js';
import { computeType, types } from '../core/types/dtype.js';
import { contiguousAs } from '../ops/base/copy.js';
import type { WithPullback } from '../ops/base/pullback.js';
import { constant } from '../ops/create/filled.js';
import { add, div, mul, neg, sub } from '../ops/elementwise/arithmetic.js';
import { maximum, where } from '../ops/elementwise/choice.js';
import { eq } from '../ops/elementwise/comparison.js';
import { taken } from '../ops/index/gather.js';
import { sliced } from '../ops/index/slice.js';

const ROUTINE = routineNumber('groupFold');

/** In the order of the native list. `middles` gives each group's lower median, and then each upper one. */
const FOLDS = ['count', 'sum', 'squares', 'min', 'max', 'middles'] as const;

export type Fold = (typeof FOLDS)[number];

/** Which group each row of a table belongs to, and which of its elements to pass over. */
export interface Grouping {
  readonly name: string;
  readonly codes: NDArray;
  readonly count: number;
  readonly gaps: NDArray | undefined;
}

const GROUP_FOLD: Primitive<WithPullback & { fold: Fold; count: number }> = {
  name: 'groupFold',
  run([table, ...others], { name, fold, count }) {
    const own = typeOf(table);
    const wide = own.isInexact ? computeType(own) : own === types.uint64 ? own : types.int64;
    const adds = fold === 'sum' || fold === 'squares';
    const type = fold === 'count' ? types.int32 : adds && own.isInexact ? types.float64 : wide;
    const result = allocate(name, type, [
      ...(fold === 'middles' ? [2] : []),
      count,
      shapeOf(table)[1],
    ]);
    const inputs = [
      fold === 'count' ? table : contiguousAs(name, table, wide),
      ...others.map((each) => contiguousAs(name, each)),
    ];
    submit({
      name,
      routine: ROUTINE,
      outputs: [result],
      inputs,
      parameters: [FOLDS.indexOf(fold)],
    });
    return result;
  },
};

function pullbackOf(by: Grouping, fold: Fold): WithPullback['back'] {
  const { name, codes, gaps } = by;
  const spread = (each: NDArray): NDArray => taken(name, each, codes);
  const present = (each: NDArray): NDArray => (gaps ? where(gaps, false, each) : each);
  /** The elements that equal the result of their group share its gradient. */
  const shared = (g: NDArray, result: NDArray, table: NDArray): NDArray => {
    const hits = present(eq(table, spread(result)));
    return where(hits, spread(div(g, maximum(folded(by, 'sum', hits), 1))), 0);
  };
  return (g, position, result, [table, , , centres]) => {
    if (fold === 'sum') return present(spread(g));
    if (fold === 'middles') {
      const [lower, upper] = [0, 1].map((k) =>
        shared(sliced(name, g, [k]), sliced(name, result, [k]), table),
      );
      return add(lower, upper);
    }
    if (fold !== 'squares') return shared(g, result, table);
    const slopes: NDArray = mul(present(sub(table, spread(centres))), spread(mul(g, 2)));
    return position === 0 ? slopes : neg(folded(by, 'sum', slopes));
  };
}

/**
 * A row for each group, from a real table. Floats add up in float64, and integers come as 64 bits.
 * `squares` adds up the squared distances from the `centres` of the groups.
 */
export function folded(by: Grouping, fold: Fold, table: NDArray, centres?: NDArray): NDArray {
  const { name, codes, count, gaps = constant(name, types.bool, [0], false) } = by;
  const inputs = [table, codes, gaps, ...(centres ? [centres] : [])];
  return dispatch(GROUP_FOLD, inputs, { name, fold, count, back: pullbackOf(by, fold) });
}
