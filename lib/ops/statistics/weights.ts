// The weights of a reduction.
import { type NDArray, shapeOf } from '../../core/arrays/ndarray.js';
import { sameShape } from '../../core/arrays/shape.js';
import { ShapeError, show } from '../../core/errors.js';
import { permuted, reshaped } from '../base/views.js';
import type { Request } from '../reduce/request.js';

/** Weights with the shape of the array, or of its reduced axes, so that they broadcast against it. */
export function alignedWeights(
  { name, source, axes }: Request<unknown>,
  weights: NDArray,
): NDArray {
  const shape = shapeOf(source);
  if (sameShape(shapeOf(weights), shape)) return weights;
  if (
    !sameShape(
      shapeOf(weights),
      axes.map((axis) => shape[axis]),
    )
  ) {
    throw new ShapeError(
      `${name}: weights of shape ${show(shapeOf(weights))} match neither shape ${show(shape)} nor its axes ${show(axes)}`,
    );
  }
  const inOrder = permuted(
    name,
    weights,
    axes.toSorted((a, b) => a - b).map((axis) => axes.indexOf(axis)),
  );
  return reshaped(
    name,
    inOrder,
    shape.map((length, axis) => (axes.includes(axis) ? length : 1)),
  );
}
