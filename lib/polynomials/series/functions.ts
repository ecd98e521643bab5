// The functions that each basis has, under its own prefix.
import { readAxis } from '../../core/arrays/axes.js';
import { type NDArray, shapeOf } from '../../core/arrays/ndarray.js';
import {
  isList,
  readFlag,
  readNumber,
  readOptions,
  readWhole,
} from '../../core/calls/arguments.js';
import type { AnyFunction } from '../../core/calls/surplus.js';
import { show, ValueError } from '../../core/errors.js';
import type { ArrayInput } from '../../core/types/input-types.js';
import { moved, padded, reshaped } from '../../ops/base/views.js';
import { mul, neg } from '../../ops/elementwise/arithmetic.js';
import { stack } from '../../ops/shape/join.js';
import {
  type DerivativeOptions,
  differentiated,
  divided,
  type IntegralOptions,
  integrated,
  power,
  product,
  substituted,
  valuesAt,
  withRoots,
} from './algebra.js';
import { type Basis, type OrthogonalBasis, POWERS } from './bases.js';
import { inNameOf, readInexact, readSeries, readStack, sumOf, trimmed } from './coefficients.js';
import { type Fit, FIT_OPTIONS, type FitOptions, fitted, vandermonde } from './fit.js';
import { inBasis } from './recurrence.js';
import { companionOf, gaussRule, rootsOf } from './roots.js';

type In = ArrayInput;

/** The functions of a basis, without its prefix. Coefficients have the lowest degree first. */
export interface SeriesFunctions {
  /** The sum of two series. */
  add: (a: In, b: In) => NDArray;
  /** The first series less the second. */
  sub: (a: In, b: In) => NDArray;
  /** The product of two series. */
  mul: (a: In, b: In) => NDArray;
  /** The product with x. */
  mulx: (c: In) => NDArray;
  /** Long division. */
  div: (a: In, b: In) => { quotient: NDArray; remainder: NDArray };
  /** A whole power, which is refused above any `maxpower`. */
  pow: (c: In, exponent: number, options?: { maxpower?: number }) => NDArray;
  /** The series of `offset + scale·x`. */
  line: (offset: number, scale: number) => NDArray;
  /** Without the last coefficients that are no larger than `tol`. */
  trim: (c: In, options?: { tol?: number }) => NDArray;
  /** The derivative of each series along `axis`. */
  der: (c: In, options?: DerivativeOptions & { axis?: number }) => NDArray;
  /** The integral of each series along `axis`. */
  int: (c: In, options?: IntegralOptions & { axis?: number }) => NDArray;
  /** The values at `x`. Further axes of `c` come before those of `x`, or without `tensor` broadcast with them. */
  val: (x: In, c: In, options?: { tensor?: boolean }) => NDArray;
  /** The values at the points (x, y), where `c[i][j]` is for degree i in x and j in y. */
  val2d: (x: In, y: In, c: In) => NDArray;
  /** The same in three variables. */
  val3d: (x: In, y: In, z: In, c: In) => NDArray;
  /** The values at every x with every y. */
  grid2d: (x: In, y: In, c: In) => NDArray;
  /** The same in three variables. */
  grid3d: (x: In, y: In, z: In, c: In) => NDArray;
  /** Each basis polynomial up to `deg` at each point, along a new last axis. */
  vander: (x: In, deg: number) => NDArray;
  /** The same for all products of one in x and one in y. */
  vander2d: (x: In, y: In, deg: readonly number[]) => NDArray;
  /** The same in three variables. */
  vander3d: (x: In, y: In, z: In, deg: readonly number[]) => NDArray;
  /** The series that is nearest to the points. `deg` is its degree, or a list of the degrees to use. */
  fit: <const O extends FitOptions = object>(
    x: In,
    y: In,
    deg: number | readonly number[],
    options?: O,
  ) => Fit<NDArray, O>;
  /** The series of the product of `x - root`. */
  fromroots: (roots: In) => NDArray;
  /** The roots, sorted and always complex. */
  roots: (c: In) => NDArray;
  /** A matrix whose eigenvalues are the roots. */
  companion: (c: In) => NDArray;
}

/** The functions of an orthogonal basis, without its prefix. */
export interface OrthogonalFunctions extends SeriesFunctions {
  /** Gauss's points and weights, which integrate exactly up to degree `2·deg - 1`. */
  gauss: (deg: number) => { x: NDArray; w: NDArray };
  /** The weight function under which the basis is orthogonal. */
  weight: (x: In) => NDArray;
  /** The same polynomial in powers of x. */
  '2poly': (c: In) => NDArray;
}

/** The members of `T`, with a prefix. */
export type Prefixed<P extends string, T> = {
  readonly [K in keyof T & string as `${P}${K}`]: T[K];
};

/** The functions of `T`, each with its public name as an extra first argument, for errors. */
type Definitions<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => unknown
    ? (name: string, ...args: A) => unknown
    : never;
};

/** Gives each definition its name, and the count of parameters by which surplus ones are refused. */
export function defined<P extends string, T>(
  prefix: P,
  definitions: Definitions<T>,
): Prefixed<P, T> {
  const entries = Object.entries(definitions as Record<string, AnyFunction>).map(([key, body]) => {
    const name = prefix + key;
    const run = (...given: unknown[]): unknown => inNameOf(name, () => body(name, ...given));
    const forms = [
      (a: unknown): unknown => run(a),
      (a: unknown, b: unknown): unknown => run(a, b),
      (a: unknown, b: unknown, c: unknown): unknown => run(a, b, c),
      (a: unknown, b: unknown, c: unknown, d: unknown): unknown => run(a, b, c, d),
    ];
    return [name, Object.defineProperty(forms[body.length - 2], 'name', { value: name })];
  });
  return Object.fromEntries(entries) as Prefixed<P, T>;
}

function along(
  name: string,
  given: unknown,
  axis: unknown,
  change: (c: NDArray) => NDArray,
): NDArray {
  const c = readStack(name, given);
  const place = readAxis(name, axis ?? 0, c);
  return moved(name, change(moved(name, c, place, 0)), 0, place);
}

function inVariables(
  name: string,
  basis: Basis,
  points: In[],
  given: In,
  isGrid: boolean,
): NDArray {
  const c = readStack(name, given);
  if (c.ndim < points.length)
    throw new ValueError(
      `${name}: c needs an axis for each variable, got shape ${show(shapeOf(c))}`,
    );
  // Points that are taken together must have one shape.
  const each = isGrid ? points : [...stack(points)];
  return each.reduce(
    (rest: NDArray, x, k) => valuesAt(name, basis, readInexact(name, x), rest, isGrid || k === 0),
    c,
  );
}

function jointVandermonde(name: string, basis: Basis, points: In[], deg: unknown): NDArray {
  if (!isList(deg) || deg.length !== points.length)
    throw new ValueError(
      `${name}: deg must be a list of ${points.length} degrees, got ${show(deg)}`,
    );
  return points
    .map((x, k) =>
      vandermonde(name, basis, readInexact(name, x), readWhole(name, 'deg', deg[k], 0)),
    )
    .reduce((left, right) => {
      const both: NDArray = mul(
        padded(name, left, 0, 1),
        moved(name, padded(name, right, 0, 1), right.ndim, right.ndim - 1),
      );
      const [rows, columns] = shapeOf(both).slice(-2);
      return reshaped(name, both, [...shapeOf(both).slice(0, -2), rows * columns]);
    });
}

export function readTolerance(name: string, options: { tol?: number } | undefined): number {
  const tolerance = readNumber(name, 'tol', readOptions(name, options, ['tol']).tol ?? 0);
  if (tolerance >= 0) return tolerance;
  throw new ValueError(`${name}: tol must not be negative, got ${tolerance}`);
}

export function seriesFunctions(basis: Basis): Definitions<SeriesFunctions> {
  return {
    add: (name, a, b) => trimmed(name, sumOf(name, readSeries(name, a), readSeries(name, b))),
    sub: (name, a, b) => trimmed(name, sumOf(name, readSeries(name, a), neg(readSeries(name, b)))),
    mul: (name, a, b) => product(name, basis, readSeries(name, a), readSeries(name, b)),
    mulx: (name, c) => trimmed(name, inBasis(name, basis).times(readSeries(name, c))),
    div(name, a, b) {
      const [quotient, remainder] = divided(name, basis, readSeries(name, a), readSeries(name, b));
      return { quotient, remainder };
    },
    pow(name, c, exponent, options) {
      const { maxpower } = readOptions(name, options, ['maxpower']);
      const most = maxpower === undefined ? Infinity : readWhole(name, 'maxpower', maxpower, 0);
      return power(
        name,
        basis,
        readSeries(name, c),
        readWhole(name, 'the power', exponent, 0, most),
      );
    },
    line(name, offset, scale) {
      const c = readSeries(name, [
        readNumber(name, 'offset', offset),
        readNumber(name, 'scale', scale),
      ]);
      return substituted(name, POWERS, c, inBasis(name, basis));
    },
    trim: (name, c, options) => trimmed(name, readSeries(name, c), readTolerance(name, options)),
    der(name, c, options) {
      const given = readOptions(name, options, ['m', 'scl', 'axis']);
      return along(name, c, given.axis, (each) => differentiated(name, basis, each, given));
    },
    int(name, c, options) {
      const given = readOptions(name, options, ['m', 'k', 'lbnd', 'scl', 'axis']);
      return along(name, c, given.axis, (each) => integrated(name, basis, each, given));
    },
    val(name, x, c, options) {
      const tensor = readFlag(name, 'tensor', readOptions(name, options, ['tensor']).tensor, true);
      return valuesAt(name, basis, readInexact(name, x), readStack(name, c), tensor);
    },
    val2d: (name, x, y, c) => inVariables(name, basis, [x, y], c, false),
    val3d: (name, x, y, z, c) => inVariables(name, basis, [x, y, z], c, false),
    grid2d: (name, x, y, c) => inVariables(name, basis, [x, y], c, true),
    grid3d: (name, x, y, z, c) => inVariables(name, basis, [x, y, z], c, true),
    vander: (name, x, deg) => jointVandermonde(name, basis, [x], [deg]),
    vander2d: (name, x, y, deg) => jointVandermonde(name, basis, [x, y], deg),
    vander3d: (name, x, y, z, deg) => jointVandermonde(name, basis, [x, y, z], deg),
    fit: (name, x, y, deg, options) =>
      fitted(
        name,
        basis,
        [x, y, deg],
        readOptions<FitOptions>(name, options, FIT_OPTIONS),
        (c) => c,
      ),
    fromroots: (name, roots) => withRoots(name, basis, roots),
    roots: (name, c) => rootsOf(name, basis, readSeries(name, c)),
    companion: (name, c) => companionOf(name, basis, readSeries(name, c)),
  };
}

/** All that a basis has: the functions with its prefix, and the one that converts from powers. */
export type OrthogonalModule<P extends string> = Prefixed<P, OrthogonalFunctions> &
  Prefixed<'poly2', Record<P, (c: In) => NDArray>>;

export function orthogonalModule<P extends string>(
  basis: OrthogonalBasis,
  weight: (x: NDArray) => NDArray,
): OrthogonalModule<P> {
  const converter =
    (from: Basis, to: Basis) =>
    (name: string, c: In): NDArray =>
      substituted(name, from, readSeries(name, c), inBasis(name, to));
  return {
    ...defined<string, OrthogonalFunctions>(basis.prefix, {
      ...seriesFunctions(basis),
      gauss: (name, deg) => gaussRule(name, basis, readWhole(name, 'deg', deg, 1)),
      weight: (name, x) => weight(readInexact(name, x)),
      '2poly': converter(basis, POWERS),
    }),
    ...defined<string, Record<string, (c: In) => NDArray>>('poly2', {
      [basis.prefix]: converter(POWERS, basis),
    }),
  } as OrthogonalModule<P>;
}
