// Padding the ends of axes.
import { allocate } from '../../core/allocate.js';
import { readChoice, readOptions } from '../../core/arguments.js';
import { layerOf } from '../../core/dispatch.js';
import { types } from '../../core/dtype.js';
import { ValueError } from '../../core/errors.js';
import { type ArrayInput, type SameRank, typed } from '../../core/input-types.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import { composed } from '../../core/scope.js';
import { castTo, copyAs, submitCopy } from '../base/copy.js';
import { readArray } from '../base/operands.js';
import { stretched } from '../base/views.js';
import { ramp } from '../create/ranges.js';
import { mod, sub } from '../elementwise/arithmetic.js';
import { minimum } from '../elementwise/choice.js';
import { round } from '../elementwise/rounding.js';
import { readValues } from '../index/assign.js';
import { taken } from '../index/gather.js';
import { sliced, span } from '../index/slice.js';
import { toLists } from '../output/values.js';
import { mean } from '../reduce/moments.js';
import { max, min } from '../reduce/totals.js';
import { readCounts } from '../statistics/counts.js';
import { median } from '../statistics/quantiles.js';
import { joined } from './join.js';

const NAME = 'pad';
const MODES = [
  'constant',
  'edge',
  'wrap',
  'reflect',
  'symmetric',
  'maximum',
  'minimum',
  'mean',
  'median',
] as const;
const STATISTICS = { maximum: max, minimum: min, mean, median };

/** The options of {@link pad}. */
export interface PadOptions {
  /** What goes in the padding, in NumPy's words. The default is `'constant'`. */
  mode?: (typeof MODES)[number];
  /** 0 by default. One value, a pair for before and after, or a pair for each axis. */
  constantValues?: ArrayInput;
}

/** What continues `inner` along an axis, at `count` positions from `start` on. */
function continuation(
  mode: Exclude<PadOptions['mode'], 'constant' | undefined>,
  inner: NDArray,
  axis: number,
  start: number,
  count: number,
): NDArray {
  const length = shapeOf(inner)[axis];
  if (length === 0)
    throw new ValueError(`${NAME}: axis ${axis} is empty, so only a constant can pad it`);
  if (mode === 'maximum' || mode === 'minimum' || mode === 'mean' || mode === 'median') {
    const statistic = STATISTICS[mode] as (a: NDArray, options: object) => NDArray;
    const value = statistic(inner, { axis, keepdims: true });
    return typeOf(inner).isInteger ? round(value) : value;
  }
  const positions = ramp(NAME, types.float64, count, start);
  if (mode === 'edge' || mode === 'wrap')
    return taken(NAME, inner, positions, axis, mode === 'edge' ? 'clip' : 'wrap');
  // A symmetric mirror stands beyond the edge, and so repeats it.
  const beyond = mode === 'symmetric' ? 1 : 0;
  const period = Math.max(2 * (length - 1 + beyond), 1);
  const phases: NDArray = mod(positions, period);
  return taken(NAME, inner, minimum(phases, sub(period - beyond, phases)), axis);
}

/** Plain arrays can be written to, so one copy does for all axes. Later axes take the corners. */
function framed(source: NDArray, widths: number[][], constants: NDArray): NDArray {
  const shape = shapeOf(source);
  const result = allocate(
    NAME,
    typeOf(source),
    widths.map(([before, after], axis) => before + shape[axis] + after),
  );
  widths.forEach(([before, after], axis) => {
    const end = before + shape[axis];
    submitCopy(NAME, sliced(NAME, constants, [axis, 0]), span(NAME, result, axis, 0, before));
    submitCopy(
      NAME,
      sliced(NAME, constants, [axis, 1]),
      span(NAME, result, axis, end, end + after),
    );
  });
  submitCopy(
    NAME,
    source,
    widths.reduce(
      (inner, [before], axis) => span(NAME, inner, axis, before, before + shape[axis]),
      result,
    ),
  );
  return result;
}

/**
 * A copy with more elements at both ends of each axis. `padWidth` is one count, a pair for before
 * and after, or a pair for each axis.
 *
 * @example
 * nd.pad([1, 2, 3], [2, 1]); // [0, 0, 1, 2, 3, 0]
 * nd.pad([1, 2, 3], 2, { mode: 'reflect' }); // [3, 2, 1, 2, 3, 2, 1]
 */
export function pad<const A extends ArrayInput>(
  a: A,
  padWidth: ArrayInput,
  options?: PadOptions,
): SameRank<A> {
  const { mode: given, constantValues } = readOptions(NAME, options, ['mode', 'constantValues']);
  const mode = readChoice(NAME, 'mode', given, MODES);
  if (mode !== 'constant' && constantValues !== undefined)
    throw new ValueError(`${NAME}: mode '${mode}' takes no constantValues`);
  const source = readArray(NAME, a);
  const { shape, rank } = layoutOf(source);
  const counts = stretched(NAME, readCounts(NAME, 'padWidth', readArray(NAME, padWidth)), [
    rank,
    2,
  ]);
  const widths = (toLists(NAME, counts) as unknown[][]).map((pair) => pair.map(Number));
  const constants = stretched(NAME, readValues(NAME, source, constantValues ?? 0), [rank, 2]);
  if (mode === 'constant' && !layerOf(source) && !layerOf(constants))
    return typed(framed(source, widths, constants));
  return typed(
    composed(NAME, () => {
      // Each axis is padded across all that is there so far, which takes care of the corners.
      const result = widths.reduce((inner, [before, after], axis) => {
        const end = (start: number, count: number, side: number): NDArray[] => {
          if (count === 0) return [];
          const values =
            mode === 'constant'
              ? sliced(NAME, constants, [axis, side])
              : continuation(mode, inner, axis, start, count);
          return [
            stretched(NAME, castTo(NAME, values, typeOf(source)), shapeOf(inner).with(axis, count)),
          ];
        };
        return before + after === 0
          ? inner
          : joined(NAME, [...end(-before, before, 0), inner, ...end(shape[axis], after, 1)], axis);
      }, source);
      return result === source ? copyAs(NAME, source) : result;
    }),
  );
}
