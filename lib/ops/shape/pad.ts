// Padding the ends of axes.
import type { Axis } from '../../core/arrays/axes.js';
import { NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { allAxes } from '../../core/arrays/shape.js';
import { isPlainObject, readChoice, readOptions } from '../../core/calls/arguments.js';
import { show, ValueError } from '../../core/errors.js';
import { type ArrayInput, type SameRank, typed } from '../../core/types/input-types.js';
import { withoutNames } from '../../names/layer.js';
import { castTo } from '../base/copy.js';
import { assembled, NestedJoin, type Part, shapeOfPart } from '../base/nested-join.js';
import { readArray } from '../base/operands.js';
import { stretched } from '../base/views.js';
import { readValues } from '../index/assign.js';
import { sliced } from '../index/slice.js';
import { lanes } from '../iterate/walk.js';
import { toLists } from '../output/values.js';
import { readCounts } from '../statistics/counts.js';
import { readByAxis } from './by-name.js';
import { type Margin, mirrored, ramped, repeated, summarised } from './continuations.js';
import { joined } from './join.js';

const NAME = 'pad';

/** Each mode, with the option that only it takes. */
const MODES = {
  constant: 'constantValues',
  edge: undefined,
  wrap: undefined,
  empty: undefined,
  reflect: 'reflectType',
  symmetric: 'reflectType',
  linear_ramp: 'endValues',
  maximum: 'statLength',
  minimum: 'statLength',
  mean: 'statLength',
  median: 'statLength',
} as const;

type Mode = keyof typeof MODES;

/** Fills the ends of one lane, which has zeros there, in place. */
export type Padder = (lane: NDArray, widths: [before: number, after: number], axis: number) => void;

/** The options of {@link pad}. Each of the values is one, a pair for before and after, or a pair for each axis. */
export interface PadOptions {
  /** What goes in the padding, in NumPy's words, or a function. The default is `'constant'`. */
  mode?: Mode | Padder;
  /** 0 by default. */
  constantValues?: ArrayInput;
  /** Where `'linear_ramp'` ends; 0 by default. */
  endValues?: ArrayInput;
  /** How many elements at an end go into a statistic. By default, all. */
  statLength?: ArrayInput | null;
  /** `'odd'` turns a mirror image upside down, about the value at the edge. */
  reflectType?: 'even' | 'odd';
}

function readPairs(what: string, given: unknown, rank: number): number[][] {
  const counts = stretched(NAME, readCounts(NAME, what, readArray(NAME, given)), [rank, 2]);
  return (toLists(NAME, counts) as unknown[][]).map((pair) => pair.map(Number));
}

function readWidths(source: NDArray, given: unknown): number[][] {
  if (!isPlainObject(given)) return readPairs('padWidth', given, source.ndim);
  const byAxis = readByAxis(NAME, source, given);
  return allAxes(source.ndim).map((axis) => readPairs('padWidth', byAxis.get(axis) ?? 0, 1)[0]);
}

/** The function that gives the values of a margin, for a mode that continues the elements. */
function continuationFor(
  mode: Exclude<Mode, 'constant' | 'empty'>,
  options: PadOptions,
  rank: number,
): (margin: Margin) => NDArray {
  if (mode === 'edge' || mode === 'wrap') return (margin) => repeated(margin, mode === 'wrap');
  if (mode === 'reflect' || mode === 'symmetric') {
    const isOdd = readChoice(NAME, 'reflectType', options.reflectType, ['even', 'odd']) === 'odd';
    return (margin) => mirrored(margin, mode === 'symmetric', isOdd);
  }
  if (mode === 'linear_ramp') {
    const ends = stretched(NAME, readArray(NAME, options.endValues ?? 0), [rank, 2]);
    return (margin) => ramped(margin, valueFor(margin, ends));
  }
  const lengths = readPairs('statLength', options.statLength ?? Number.MAX_SAFE_INTEGER, rank);
  return (margin) => summarised(margin, mode, lengths[margin.axis][margin.isBefore ? 0 : 1]);
}

function valueFor({ axis, isBefore }: Pick<Margin, 'axis' | 'isBefore'>, pairs: NDArray): NDArray {
  return sliced(NAME, withoutNames(NAME, pairs), [axis, isBefore ? 0 : 1]);
}

/** Each axis is padded across all that is there so far, which takes care of the corners. */
function extended(
  source: NDArray,
  widths: number[][],
  valuesOf: (margin: Margin) => NDArray,
): NDArray {
  const type = typeOf(source);
  const endOf = (inner: NDArray, axis: number, isBefore: boolean): NDArray[] => {
    const count = widths[axis][isBefore ? 0 : 1];
    if (count === 0) return [];
    const values = castTo(NAME, valuesOf({ inner, axis, count, isBefore }), type);
    return [stretched(NAME, values, shapeOf(inner).with(axis, count))];
  };
  const axes = allAxes(widths.length).filter((axis) => widths[axis][0] + widths[axis][1] > 0);
  const grown = (inner: NDArray, axis: number): NDArray =>
    joined(NAME, [...endOf(inner, axis, true), inner, ...endOf(inner, axis, false)], axis);
  // A lane is padded from its own elements alone. So the thin ends of one axis can go through the
  // later axes by themselves, and the source is copied just once.
  const framed = (inner: Part, axis: number, place: number): Part => {
    const end = (isBefore: boolean): NDArray[] =>
      endOf(source, axis, isBefore).map((each) => axes.slice(place + 1).reduce(grown, each));
    return new NestedJoin(NAME, [...end(true), inner, ...end(false)], axis);
  };
  return composed(NAME, () => assembled(NAME, axes.reduceRight(framed, source), type));
}

function withConstants(source: NDArray, widths: number[][], values: unknown): NDArray {
  const type = typeOf(source);
  const constants = stretched(NAME, readValues(NAME, source, values), [source.ndim, 2]);
  const framed = (inner: Part, [before, after]: number[], axis: number): Part => {
    const end = (count: number, isBefore: boolean): NDArray =>
      stretched(
        NAME,
        castTo(NAME, valueFor({ axis, isBefore }, constants), type),
        shapeOfPart(inner).with(axis, count),
      );
    if (before + after === 0) return inner;
    return new NestedJoin(NAME, [end(before, true), inner, end(after, false)], axis);
  };
  return composed(NAME, () => assembled(NAME, widths.reduce(framed, source), type));
}

/**
 * A copy with more elements at both ends of each axis. `padWidth` is one count, a pair for before
 * and after, a pair for each axis, or an object with a count or pair for some axes.
 *
 * @example
 * nd.pad([1, 2, 3], [2, 1]); // [0, 0, 1, 2, 3, 0]
 * nd.pad([1, 2, 3], 2, { mode: 'reflect' }); // [3, 2, 1, 2, 3, 2, 1]
 * nd.pad([[4]], { 1: [2, 0] }, { mode: 'linear_ramp' }); // [[0, 2, 4]]
 */
export function pad<const A extends ArrayInput>(
  a: A,
  padWidth: ArrayInput | Readonly<Record<Axis, number | readonly [number, number]>>,
  options?: PadOptions,
): SameRank<A> {
  const own = ['constantValues', 'endValues', 'statLength', 'reflectType'] as const;
  const given = readOptions(NAME, options, ['mode', ...own]);
  const mode =
    typeof given.mode === 'function'
      ? given.mode
      : readChoice(NAME, 'mode', given.mode, Object.keys(MODES) as Mode[]);
  const stray = own.find(
    (key) => given[key] !== undefined && (typeof mode === 'function' || key !== MODES[mode]),
  );
  if (stray) throw new ValueError(`${NAME}: mode ${show(mode)} takes no ${stray}`);
  const source = readArray(NAME, a);
  const widths = readWidths(source, padWidth);
  if (typeof mode === 'function') {
    const result = withConstants(source, widths, 0);
    widths.forEach(([before, after], axis) => {
      for (const lane of lanes(result, axis)) mode(lane, [before, after], axis);
    });
    return typed(result);
  }
  if (mode === 'constant' || mode === 'empty')
    return typed(withConstants(source, widths, given.constantValues ?? 0));
  const empty = widths.findIndex(
    ([before, after], axis) => shapeOf(source)[axis] === 0 && before + after > 0,
  );
  if (empty >= 0)
    throw new ValueError(`${NAME}: axis ${empty} is empty, so only a constant can pad it`);
  return typed(extended(source, widths, continuationFor(mode, given, source.ndim)));
}
