// The primitives of the Fourier transform, along one axis.
import { allocate } from '../core/arrays/allocate.js';
import { type NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { dispatch, type Primitive } from '../core/calls/dispatch.js';
import { routineNumber, submit } from '../core/calls/job.js';
import { inexactType, realType, type TypeInfo, types } from '../core/types/dtype.js';
import { promote } from '../core/types/promotion.js';
import { castTo, contiguousAs, copyAs } from '../ops/base/copy.js';
import { moved, partOf } from '../ops/base/views.js';
import { conj } from '../ops/elementwise/complex.js';
import { span } from '../ops/index/slice.js';
import { flip } from '../ops/shape/axes.js';
import { joined } from '../ops/shape/join.js';

const COMPLEX_ROUTINE = routineNumber('fft');
const REAL_ROUTINE = routineNumber('realFft');

export interface Step {
  readonly name: string;
  readonly axis: number;
  /** The length in time or space, which a real transform's spectrum does not tell. */
  readonly length: number;
  readonly inverse: boolean;
  readonly scale: number;
}

export function spectrumType(source: NDArray): TypeInfo {
  return promote(inexactType(typeOf(source)), types.complex64);
}

const FFT: Primitive<Step> = {
  name: 'fft',
  run([source], { name, axis, inverse, scale }) {
    const type = spectrumType(source);
    const result = allocate(name, type, shapeOf(source));
    const [to, from] = [result, castTo(name, source, type)].map((array) =>
      moved(name, array, axis),
    );
    submit({
      name,
      routine: COMPLEX_ROUTINE,
      outputs: [to],
      inputs: [from],
      parameters: [Number(inverse), scale],
    });
    return result;
  },
};

/** The real transform of an even length, as a complex one of half that length. */
const REAL_FFT: Primitive<Step> = {
  name: 'rfft',
  run([source], { name, axis, length, inverse, scale }) {
    const complex = spectrumType(source);
    const from = contiguousAs(
      name,
      moved(name, source, axis),
      inverse ? complex : realType(complex),
    );
    const to = allocate(
      name,
      inverse ? realType(complex) : complex,
      shapeOf(from).with(-1, inverse ? length : length / 2 + 1),
    );
    submit({ name, routine: REAL_ROUTINE, outputs: [to], inputs: [from], parameters: [scale] });
    return contiguousAs(name, moved(name, to, shapeOf(to).length - 1, axis));
  },
};

export function transformed(source: NDArray, step: Step): NDArray {
  return dispatch(FFT, [source], step);
}

/** Between real values and the frequencies from 0 to half their length. */
export function realTransformed(source: NDArray, step: Step): NDArray {
  const { name, axis, length, inverse } = step;
  if (length % 2 === 0) return dispatch(REAL_FFT, [source], step);
  if (!inverse)
    return copyAs(name, span(name, transformed(source, step), axis, 0, (length + 1) / 2));
  const half = castTo(name, source, spectrumType(source));
  const whole = joined(name, [half, conj(flip(span(name, half, axis, 1, Infinity), axis))], axis);
  return copyAs(name, partOf(name, transformed(whole, step), 're'));
}
