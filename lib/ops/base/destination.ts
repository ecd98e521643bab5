// Where the result of a primitive goes.
import { allocateAs, prepareWrite } from '../../core/allocate.js';
import type { TypeInfo } from '../../core/dtype.js';
import { ShapeError, show } from '../../core/errors.js';
import type { Layout } from '../../core/layout.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import { requireCast } from '../../core/promotion.js';
import { sameShape, type Shape } from '../../core/shape.js';
import { writeInto } from './copy.js';

export function wrongOutShape(name: string, out: NDArray, shape: Shape): ShapeError {
  return new ShapeError(
    `${name}: the result has shape ${show(shape)}, but out has ${show(shapeOf(out))}`,
  );
}

/** A new array of this dense layout, or `out` once it is known to fit. */
export function destination(
  name: string,
  type: TypeInfo,
  layout: Layout,
  out: NDArray | undefined,
): NDArray {
  if (out === undefined) return allocateAs(name, type, layout);
  if (!sameShape(shapeOf(out), layout.shape)) throw wrongOutShape(name, out, layout.shape);
  requireCast(name, type, typeOf(out), 'same_kind');
  prepareWrite(name, out);
  return out;
}

/** A finished result, copied to `out` if that is given. */
export function delivered(name: string, result: NDArray, out: NDArray | undefined): NDArray {
  return out === undefined
    ? result
    : writeInto(name, destination(name, typeOf(result), layoutOf(result), out), result);
}
