// Puts the methods on NDArray, which itself knows no op.
import type { DType, TypedArray } from '../core/dtype.js';
import { NDArray } from '../core/ndarray.js';
import type { Shape } from '../core/shape.js';
import type { Reversed } from '../core/shape-types.js';
import { AccessMethods } from './access.js';
import { ElementwiseMethods } from './elementwise.js';
import { InPlaceMethods } from './in-place.js';
import { OutputMethods, UNTYPED_MEMBERS } from './output.js';
import { ReductionMethods } from './reductions.js';
import { ShapeMethods } from './shape.js';

declare module '../core/ndarray.js' {
  interface NDArray<out D extends DType = DType, out S extends Shape = Shape>
    extends
      AccessMethods,
      ElementwiseMethods,
      InPlaceMethods,
      OutputMethods,
      ReductionMethods,
      ShapeMethods {
    /**
     * A typed array over the very elements of a C-contiguous array; any other is an error. bool
     * comes as bytes, 16-bit floats as their bits, and complex numbers as pairs of floats.
     */
    readonly data: TypedArray<D>;
    /** A view with the axes reversed. */
    readonly T: NDArray<D, Reversed<S>>;
  }
}

const TOPICS = [
  AccessMethods,
  ElementwiseMethods,
  InPlaceMethods,
  OutputMethods,
  ReductionMethods,
  ShapeMethods,
];

// A topic's methods are on its prototype, and its forwarders on an instance.
for (const source of [
  UNTYPED_MEMBERS,
  ...TOPICS.flatMap((Topic) => [Topic.prototype, new Topic()]),
]) {
  for (const key of Reflect.ownKeys(source)) {
    if (key === 'constructor') continue;
    Object.defineProperty(NDArray.prototype, key, {
      ...Object.getOwnPropertyDescriptor(source, key),
      enumerable: false,
    });
  }
}
