// Counting points by the cells of a grid.
import { requireSaneShape } from '../core/arrays/allocate.js';
import { isScalar, scalarArray } from '../core/arrays/elements.js';
import type { NDArray } from '../core/arrays/ndarray.js';
import { composed } from '../core/arrays/scope.js';
import { requireRank, sizeOf } from '../core/arrays/shape.js';
import { isList, readFlag, readOptions } from '../core/calls/arguments.js';
import { ShapeError, show } from '../core/errors.js';
import { types } from '../core/types/dtype.js';
import { type ArrayInput, typed } from '../core/types/input-types.js';
import { withoutNames } from '../names/layer.js';
import { copyAs } from '../ops/base/copy.js';
import { readArray, readArrayList, readVector } from '../ops/base/operands.js';
import { padded, reshaped } from '../ops/base/views.js';
import { add, div, mul, sub } from '../ops/elementwise/arithmetic.js';
import { where } from '../ops/elementwise/choice.js';
import { ge, lt } from '../ops/elementwise/comparison.js';
import { logicalAnd } from '../ops/elementwise/logic.js';
import { typeForIndices } from '../ops/index/positions.js';
import { span } from '../ops/index/slice.js';
import { diff } from '../ops/reduce/scans.js';
import { sum } from '../ops/reduce/totals.js';
import { requireStackable } from '../ops/shape/join.js';
import { unstack } from '../ops/shape/split.js';
import { readWeights, tally } from '../ops/statistics/counts.js';
import { placesAmong, readEdges } from './bins.js';

/** The options of {@link histogramdd} and {@link histogram2d}. */
export interface JointHistogramOptions {
  /** A number of equal bins, 10 by default, or for each coordinate such a number or the edges. */
  bins?: ArrayInput;
  /** For each coordinate, the outer edges of its equal bins, or null for its least and greatest value. */
  range?: readonly (readonly [number, number] | null)[] | NDArray;
  /** Adds these up, one for each point, in place of counting. */
  weights?: ArrayInput;
  /** Scales the result so that its integral is 1. */
  density?: boolean;
}

type Edges = NDArray<'float32' | 'float64', [number]>;

const OPTIONS = ['bins', 'range', 'weights', 'density'] as const;

/** The items of a list, or the slices of an array, and otherwise undefined. */
function itemsOf(name: string, given: unknown): readonly unknown[] | undefined {
  if (isList(given)) return Array.from(given);
  const array = typeof given === 'object' ? readArray(name, given) : undefined;
  return array && array.ndim > 0 ? unstack(array) : undefined;
}

function forEach(name: string, what: string, given: unknown, count: number): readonly unknown[] {
  const items = itemsOf(name, given);
  if (items?.length === count) return items;
  throw new ShapeError(
    `${name}: ${what} must have an item for each of ${count} coordinates, got ${show(given)}`,
  );
}

/** The heights, and then the edges for each coordinate. */
function counted(
  name: string,
  given: readonly NDArray[],
  { bins = 10, range, weights, density }: JointHistogramOptions,
): NDArray[] {
  const columns = given.map((each) =>
    withoutNames(name, readVector(name, 'each coordinate', each)),
  );
  requireStackable(name, columns);
  const rank = columns.length;
  requireRank(name, rank);
  const amounts = readWeights(name, weights, columns[0]);
  const scales = readFlag(name, 'density', density);
  const binsOf = itemsOf(name, bins) ? forEach(name, 'bins', bins, rank) : columns.map(() => bins);
  const ranges = range === undefined ? [] : forEach(name, 'range', range, rank);
  return composed(name, () => {
    const edges = columns.map((column, k) =>
      readEdges(name, column, binsOf[k], ranges[k], amounts !== undefined),
    );
    const shape = edges.map(({ size }) => size - 1);
    requireSaneShape(name, shape);
    const cells = sizeOf(shape);
    const type = typeForIndices(cells + 1);
    // Points outside go to one more cell. With a rim on each axis, memory would grow as 3 to the rank.
    const cellsOf = (...pieces: NDArray[]): NDArray => {
      let [places, isInside]: NDArray[] = [
        scalarArray(name, type, 0),
        scalarArray(name, types.bool, true),
      ];
      pieces.forEach((piece, k) => {
        const own: NDArray = sub(placesAmong(name, edges[k], piece), 1);
        isInside = logicalAnd(isInside, logicalAnd(ge(own, 0), lt(own, shape[k])));
        places = add(mul(places, shape[k]), own);
      });
      return where(isInside, places, cells);
    };
    const totals = tally(name, columns, cells + 1, types.float64, amounts, cellsOf);
    const heights = copyAs(name, reshaped(name, span(name, totals, 0, 0, cells), shape));
    if (!scales) return [heights, ...edges];
    const perVolume = edges.reduce(
      (part, each, k): NDArray => div(part, padded(name, diff(each), 0, rank - k - 1)),
      heights,
    );
    return [div(perVolume, sum(heights)), ...edges];
  });
}

/**
 * How many points fall in each cell, in float64. As in NumPy, each row of a matrix is a point, but
 * each item of a list has one coordinate of all the points.
 *
 * @example
 * nd.histogramdd(nd.array([[0, 0], [1, 0], [1, 1]]), { bins: 2 }).hist; // [[1, 0], [1, 1]]
 */
export function histogramdd(
  sample: ArrayInput,
  options?: JointHistogramOptions,
): { hist: NDArray<'float64'>; binEdges: Edges[] } {
  const name = 'histogramdd';
  const given = readOptions(name, options, OPTIONS);
  const arrays =
    isList(sample) && sample.length > 0 && !isScalar(sample[0])
      ? readArrayList(name, sample)
      : undefined;
  const table = arrays ? undefined : readArray(name, sample);
  const columns = arrays ?? (table?.ndim === 2 ? unstack(table, 1) : [table]);
  const [hist, ...binEdges] = counted(name, readArrayList(name, columns), given);
  return { hist: typed(hist), binEdges: binEdges.map(typed) };
}

/** How many of the points `x`, `y` fall in each cell, with a row for each bin of `x`. `bins` may also be the edges for both. */
export function histogram2d(
  x: ArrayInput,
  y: ArrayInput,
  options?: JointHistogramOptions,
): { hist: NDArray<'float64', [number, number]>; xedges: Edges; yedges: Edges } {
  const name = 'histogram2d';
  const given = readOptions(name, options, OPTIONS);
  const areShared = (itemsOf(name, given.bins)?.length ?? 0) > 2;
  const bins = areShared ? ([given.bins, given.bins] as ArrayInput) : given.bins;
  const [hist, xedges, yedges] = counted(name, readArrayList(name, [x, y]), { ...given, bins }).map(
    typed,
  );
  return { hist, xedges, yedges };
}
