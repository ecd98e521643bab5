// The distributions of single numbers that native/ops/random/variates.cc lists.
import type { NDArray } from '../core/arrays/ndarray.js';
import { composed } from '../core/arrays/scope.js';
import { ValueError } from '../core/errors.js';
import { add, sub } from '../ops/elementwise/arithmetic.js';
import { isfinite } from '../ops/elementwise/classification.js';
import { le, lt } from '../ops/elementwise/comparison.js';
import { readIndexType } from '../ops/reduce/totals.js';
import { all } from '../ops/reduce/truths.js';
import { readCounts } from '../ops/statistics/counts.js';
import { type Given, LARGEST_MEAN, readFloatType } from './distributions.js';
import { readArguments, readParameter, readSize, type Stream } from './stream.js';

interface Range {
  readonly least: number;
  readonly most: number;
  readonly wording: string;
  readonly isWhole?: boolean;
  /** The default, if the parameter has one. */
  readonly usual?: number;
}

const { MAX_VALUE: most, MIN_VALUE, EPSILON } = Number;
const FINITE: Range = { least: -most, most, wording: 'finite' };
const FROM_ZERO: Range = { least: 0, most, wording: 'finite, and 0 or more' };
const POSITIVE: Range = { least: MIN_VALUE, most, wording: 'finite and above 0' };
const CHANCE: Range = { least: MIN_VALUE, most: 1, wording: 'above 0 and at most 1' };
const COUNT: Range = { least: 0, most: LARGEST_MEAN / 2, wording: 'from 0 to 2^51', isWhole: true };
const CENTRE: Range = { ...FINITE, usual: 0 };
const SCALE: Range = { ...FROM_ZERO, usual: 1 };

interface Distribution {
  readonly takes: Readonly<Record<string, Range>>;
  /** The default dtype, if it gives counts. */
  readonly counts?: 'int32' | 'int64';
  /** What the parameters must meet together. */
  readonly needs?: readonly [wording: string, holds: (...parameters: NDArray[]) => boolean];
}

/** In the order of the binary's list. */
const DISTRIBUTIONS: Readonly<Record<string, Distribution>> = {
  beta: { takes: { a: POSITIVE, b: POSITIVE } },
  chisquare: { takes: { df: POSITIVE } },
  f: { takes: { dfnum: POSITIVE, dfden: POSITIVE } },
  gamma: { takes: { shape: FROM_ZERO, scale: SCALE } },
  gumbel: { takes: { loc: CENTRE, scale: SCALE } },
  laplace: { takes: { loc: CENTRE, scale: SCALE } },
  logistic: { takes: { loc: CENTRE, scale: SCALE } },
  lognormal: { takes: { mean: CENTRE, sigma: SCALE } },
  noncentralChisquare: { takes: { df: POSITIVE, nonc: FROM_ZERO } },
  noncentralF: { takes: { dfnum: POSITIVE, dfden: POSITIVE, nonc: FROM_ZERO } },
  pareto: { takes: { a: POSITIVE } },
  power: { takes: { a: POSITIVE } },
  rayleigh: { takes: { scale: SCALE } },
  standardCauchy: { takes: {} },
  standardGamma: { takes: { shape: FROM_ZERO } },
  standardT: { takes: { df: POSITIVE } },
  triangular: {
    takes: { left: FINITE, mode: FINITE, right: FINITE },
    needs: [
      'left must be below right by a finite amount, with mode from one to the other',
      (left, mode, right) =>
        all(le(left, mode)) &&
        all(le(mode, right)) &&
        all(lt(left, right)) &&
        all(isfinite(sub(right, left))),
    ],
  },
  vonmises: { takes: { mu: FINITE, kappa: FROM_ZERO } },
  wald: { takes: { mean: POSITIVE, scale: POSITIVE } },
  weibull: { takes: { a: FROM_ZERO } },
  geometric: { takes: { p: CHANCE }, counts: 'int32' },
  hypergeometric: {
    takes: { ngood: COUNT, nbad: COUNT, nsample: COUNT },
    counts: 'int32',
    needs: [
      'nsample must be at most ngood + nbad',
      (good, bad, sample) => all(le(sample, add(good, bad))),
    ],
  },
  logseries: {
    takes: { p: { least: 0, most: 1 - EPSILON / 2, wording: '0 or more, and below 1' } },
    counts: 'int32',
  },
  negativeBinomial: { takes: { n: POSITIVE, p: CHANCE }, counts: 'int32' },
  zipf: {
    takes: { a: { least: 1 + EPSILON, most, wording: 'finite and above 1' } },
    counts: 'int64',
  },
};

/** The native list ends with a draw that only `dirichlet` uses: the scaled logarithm of a gamma draw. */
export const LOG_GAMMA = Object.keys(DISTRIBUTIONS).length;

function readWithin(name: string, what: string, given: unknown, range: Range): NDArray {
  const values = readParameter(
    name,
    what,
    given === undefined ? range.usual : given,
    range.least,
    range.most,
    range.wording,
  );
  return range.isWhole ? readCounts(name, what, values) : values;
}

export const readFinite = (name: string, what: string, given: unknown): NDArray =>
  readWithin(name, what, given, FINITE);
export const readFromZero = (name: string, what: string, given: unknown): NDArray =>
  readWithin(name, what, given, FROM_ZERO);
export const readCount = (name: string, what: string, given: unknown): NDArray =>
  readWithin(name, what, given, COUNT);

function drawOf(
  name: string,
  { takes, counts, needs }: Distribution,
  place: number,
): (stream: Stream, given: Given) => NDArray {
  const [names, ranges] = [Object.keys(takes), Object.values(takes)];
  return (stream, given) => {
    const named = readArguments(name, given, names, ['dtype']);
    const type = counts
      ? readIndexType(name, named.dtype ?? counts, 0)
      : readFloatType(name, named.dtype);
    const parameters = names.map((what, k) => readWithin(name, what, named[what], ranges[k]));
    const shape = readSize(name, named.size, parameters);
    if (needs && !composed(name, () => needs[1](...parameters)))
      throw new ValueError(`${name}: ${needs[0]}`);
    return stream.draw(name, 'variate', type, shape, parameters, [place]);
  };
}

/** The draw of each, by name. */
export const VARIATES = Object.fromEntries(
  Object.entries(DISTRIBUTIONS).map(([name, distribution], place) => [
    name,
    drawOf(name, distribution, place),
  ]),
);
