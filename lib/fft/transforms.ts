// The Fourier transforms. Each takes O(n log n) at every length.
import { readOut } from '../core/allocate.js';
import { isList, readChoice, readOptions, readWhole } from '../core/arguments.js';
import { type Axis, readAxis } from '../core/axes.js';
import type { Inexact, Promote, Real } from '../core/dtype-types.js';
import { REALS, requireKind } from '../core/dtype.js';
import { ShapeError, show } from '../core/errors.js';
import {
  type ArrayInput,
  type DTypeOf,
  type Result,
  type ShapeOf,
  typed,
} from '../core/input-types.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../core/ndarray.js';
import { composed } from '../core/scope.js';
import type { Loose } from '../core/shape-types.js';
import { allAxes } from '../core/shape.js';
import { embedded } from '../ops/base/assemble.js';
import { copyAs } from '../ops/base/copy.js';
import { delivered } from '../ops/base/destination.js';
import { readArray } from '../ops/base/operands.js';
import { span } from '../ops/index/slice.js';
import { realTransformed, spectrumType, type Step, transformed } from './primitive.js';

const NORMS = ['backward', 'ortho', 'forward'] as const;

interface CommonOptions<Out> {
  /** Which direction divides by the length: `'backward'` by default. With `'ortho'`, both by its root. */
  norm?: (typeof NORMS)[number];
  out?: Out;
}

/** The options of a transform along one axis. */
export interface FftOptions<Out = NDArray | undefined> extends CommonOptions<Out> {
  /** The length of the transform. The input is cut, or padded with zeros, to fit it. */
  n?: number;
  /** The last by default. */
  axis?: Axis;
}

/** The options of a transform along several axes. */
export interface FftnOptions<Out = NDArray | undefined> extends CommonOptions<Out> {
  /** The length of the transform along each axis; -1 keeps one as it is. */
  s?: readonly number[];
  axes?: readonly Axis[];
}

/** complex64 for floats of up to 32 bits, and otherwise complex128. */
type Spectrum<A> = Promote<Inexact<DTypeOf<A>>, 'complex64'>;

/** A transform along one axis. */
export type Transform<GivesReal = false> = <
  const A extends ArrayInput,
  Out extends NDArray | undefined = undefined,
>(
  a: A,
  options?: FftOptions<Out>,
) => Result<Out, GivesReal extends true ? Real<Spectrum<A>> : Spectrum<A>, Loose<ShapeOf<A>>>;

/** A transform along several axes. */
export type TransformN = <const A extends ArrayInput, Out extends NDArray | undefined = undefined>(
  a: A,
  options?: FftnOptions<Out>,
) => Result<Out, Spectrum<A>, Loose<ShapeOf<A>>>;

function resized(name: string, source: NDArray, axis: number, length: number): NDArray {
  const shape = shapeOf(source);
  if (length <= shape[axis]) return span(name, source, axis, 0, length);
  return embedded(
    name,
    shape.with(axis, length),
    [source],
    [(whole) => span(name, whole, axis, 0, shape[axis])],
  );
}

function stepOf(name: string, axis: number, given: unknown, inverse: boolean, norm: unknown): Step {
  const length = readWhole(name, 'the length of a transform', given, 1);
  const divides = readChoice(name, 'norm', norm, NORMS);
  const scale =
    divides === 'ortho'
      ? 1 / Math.sqrt(length)
      : inverse === (divides === 'backward')
        ? 1 / length
        : 1;
  return { name, axis, length, inverse, scale };
}

function alongOne<GivesReal>(
  name: string,
  inverse: boolean,
  isReal: boolean,
): Transform<GivesReal> {
  return (a, options) => {
    const {
      n,
      axis: given = -1,
      norm,
      out,
    } = readOptions(name, options, ['n', 'axis', 'norm', 'out']);
    const source = readArray(name, a);
    if (isReal && !inverse) requireKind(name, typeOf(source), REALS);
    const axis = readAxis(name, given, source);
    const own = shapeOf(source)[axis];
    const takesHalf = isReal && inverse;
    const step = stepOf(name, axis, n ?? (takesHalf ? 2 * (own - 1) : own), inverse, norm);
    const needed = takesHalf ? Math.floor(step.length / 2) + 1 : step.length;
    const result = composed(name, () =>
      (isReal ? realTransformed : transformed)(resized(name, source, axis, needed), step),
    );
    return typed(delivered(name, result, readOut(name, out)));
  };
}

function alongSeveral(name: string, inverse: boolean, usualCount?: number): TransformN {
  return (a, options) => {
    const { s, axes, norm, out } = readOptions(name, options, ['s', 'axes', 'norm', 'out']);
    const source = readArray(name, a);
    const { shape, rank } = layoutOf(source);
    const count = usualCount ?? (isList(s) ? s.length : rank);
    const chosen = axes ?? allAxes(count).map((k) => k - count);
    if (!isList(chosen) || (s !== undefined && (!isList(s) || s.length !== chosen.length))) {
      throw new ShapeError(
        `${name}: s and axes must be lists of one length, got ${show(s)} and ${show(chosen)}`,
      );
    }
    const steps = chosen.map((each, k) => {
      const axis = readAxis(name, each, source);
      return stepOf(name, axis, s === undefined || s[k] === -1 ? shape[axis] : s[k], inverse, norm);
    });
    const result = composed(name, () =>
      steps.length === 0
        ? copyAs(name, source, spectrumType(source))
        : steps.reduceRight(
            (values, step) => transformed(resized(name, values, step.axis, step.length), step),
            source,
          ),
    );
    return typed(delivered(name, result, readOut(name, out)));
  };
}

/** The discrete Fourier transform. */
export const fft: Transform = alongOne('fft', false, false);

/** The inverse of {@link fft}. */
export const ifft: Transform = alongOne('ifft', true, false);

/**
 * The transform of real values, for the frequencies from 0 to half the length.
 *
 * @example
 * nd.fft.rfft([1, 0, -1, 0]).abs(); // [0, 2, 0]
 */
export const rfft: Transform = alongOne('rfft', false, true);

/** The inverse of {@link rfft}. An odd length must be given as `n`. */
export const irfft: Transform<true> = alongOne('irfft', true, true);

/** The transform along two axes, the last by default. */
export const fft2: TransformN = alongSeveral('fft2', false, 2);

/** The inverse of {@link fft2}. */
export const ifft2: TransformN = alongSeveral('ifft2', true, 2);

/** The transform along several axes, all by default. */
export const fftn: TransformN = alongSeveral('fftn', false);

/** The inverse of {@link fftn}. */
export const ifftn: TransformN = alongSeveral('ifftn', true);
