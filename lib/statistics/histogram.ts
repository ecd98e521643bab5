// Counting elements by interval.
import { layoutOf, type NDArray, typeOf } from '../core/arrays/ndarray.js';
import { composed } from '../core/arrays/scope.js';
import { readFlag, readOptions } from '../core/calls/arguments.js';
import { layerOf } from '../core/calls/dispatch.js';
import { ValueError } from '../core/errors.js';
import type { IndexDType } from '../core/types/dtype-types.js';
import { REALS, requireKind, type TypeInfo, types } from '../core/types/dtype.js';
import { type ArrayInput, type Made, type ShapeOf, typed } from '../core/types/input-types.js';
import { copyAs } from '../ops/base/copy.js';
import { readArray, readVector } from '../ops/base/operands.js';
import { ramp } from '../ops/create/ranges.js';
import { div, sub } from '../ops/elementwise/arithmetic.js';
import { ge, le } from '../ops/elementwise/comparison.js';
import { readLosslessly } from '../ops/index/lossless.js';
import { span } from '../ops/index/slice.js';
import { searched } from '../ops/order/search.js';
import { diff } from '../ops/reduce/scans.js';
import { readIndexType, sum } from '../ops/reduce/totals.js';
import { all } from '../ops/reduce/truths.js';
import { flip } from '../ops/shape/axes.js';
import { readWeights, tally } from '../ops/statistics/counts.js';
import { type BinRule, placesAmong, readEdges } from './bins.js';

const NAME = 'histogram';

/** The options of {@link histogram}. */
export interface HistogramOptions {
  /** A number of equal bins, 10 by default, or a rule that chooses one, or their ascending edges. */
  bins?: ArrayInput | BinRule;
  /** The outer edges of equal bins. By default, the least and the greatest element. */
  range?: readonly [number, number];
  /** Adds these up, in float64, in place of counting. */
  weights?: ArrayInput;
  /** Scales the result so that its integral is 1. */
  density?: boolean;
  /** That of the counts. */
  dtype?: IndexDType;
}

type Height<O> = O extends { weights: ArrayInput } | { density: true }
  ? 'float64'
  : O extends { density: boolean }
    ? IndexDType | 'float64'
    : O extends { dtype: 'int64' }
      ? 'int64'
      : 'int32';

/** What {@link histogram} gives for the options `O`. There is one more edge than there are bins. */
export interface Histogram<O = object> {
  hist: Made<Height<O>, [number]>;
  binEdges: NDArray<'float32' | 'float64', [number]>;
}

/** Values and their weights. Many bytes, as of an image, are counted first and then placed once each. */
function grouped(
  source: NDArray,
  weights: NDArray | undefined,
  type: TypeInfo,
): [values: NDArray, weights: NDArray | undefined] {
  const { beyond } = types.uint8;
  const areBytes = typeOf(source) === types.uint8 && !layerOf(source);
  if (weights || !areBytes || layoutOf(source).size < 16 * beyond) return [source, weights];
  return [ramp(NAME, types.uint8, beyond), tally(NAME, [source], beyond, type)];
}

/**
 * How many elements fall in each bin. A bin includes its left edge, and the last one both.
 *
 * @example
 * nd.histogram([0, 1, 1, 4], { bins: 2 }).hist; // [3, 1]
 */
export function histogram<const O extends HistogramOptions = object>(
  a: ArrayInput,
  options?: O,
): Histogram<O> {
  const {
    bins = 10,
    range,
    weights,
    density,
    dtype,
  } = readOptions<HistogramOptions>(NAME, options, [
    'bins',
    'range',
    'weights',
    'density',
    'dtype',
  ]);
  const source = readArray(NAME, a);
  const amounts = readWeights(NAME, weights, source);
  const scales = readFlag(NAME, 'density', density);
  const type =
    amounts || scales ? types.float64 : readIndexType(NAME, dtype, layoutOf(source).size);
  const edges = readEdges(NAME, source, bins, range, amounts !== undefined);
  const { size } = layoutOf(edges);
  const hist = composed(NAME, () => {
    const placesOf = (piece: NDArray): NDArray => placesAmong(NAME, edges, piece);
    const [values, counts] = grouped(source, amounts, type);
    const totals = copyAs(
      NAME,
      span(NAME, tally(NAME, [values], size + 1, type, counts, placesOf), 0, 1, size),
    );
    return scales ? div(div(totals, diff(edges)), sum(totals)) : totals;
  });
  return { hist: typed(hist), binEdges: typed(edges) };
}

/**
 * The edges that {@link histogram} would use.
 *
 * @example
 * nd.histogramBinEdges([0, 1, 1, 4], { bins: 'sqrt' }); // [0, 2, 4]
 */
export function histogramBinEdges(
  a: ArrayInput,
  options?: Pick<HistogramOptions, 'bins' | 'range' | 'weights'>,
): Histogram['binEdges'] {
  const name = 'histogramBinEdges';
  const { bins = 10, range, weights } = readOptions(name, options, ['bins', 'range', 'weights']);
  const source = readArray(name, a);
  return typed(
    readEdges(name, source, bins, range, readWeights(name, weights, source) !== undefined),
  );
}

/**
 * How many of the edges `bins`, which ascend or descend, each element has passed. An interval
 * includes its lower edge, or with `right` its upper one.
 *
 * @example
 * nd.digitize([0.2, 1, 7], [0, 1, 2.5]); // [1, 2, 3]
 */
export function digitize<const X extends ArrayInput, T extends IndexDType = 'int32'>(
  x: X,
  bins: ArrayInput,
  options?: { right?: boolean; dtype?: T },
): Made<T, ShapeOf<X>> {
  const name = 'digitize';
  const { right, dtype } = readOptions(name, options, ['right', 'dtype']);
  const afterEquals = !readFlag(name, 'right', right);
  const source = readArray(name, x);
  const edges = readVector(
    name,
    'bins',
    typeOf(source).isInteger ? readLosslessly(name, bins, typeOf(source)) : bins,
  );
  for (const each of [source, edges]) requireKind(name, typeOf(each), REALS);
  const type = readIndexType(name, dtype, edges.size);
  return typed(
    composed(name, (): NDArray => {
      const [later, earlier] = [span(name, edges, 0, 1, Infinity), span(name, edges, 0, 0, -1)];
      if (all(ge(later, earlier))) return searched(name, edges, source, afterEquals, type);
      if (!all(le(later, earlier))) throw new ValueError(`${name}: bins must ascend or descend`);
      return sub(edges.size, searched(name, flip(edges), source, afterEquals, type));
    }),
  );
}
