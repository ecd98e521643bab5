// The primitives that put one array together from several.
import { numberOf } from '../../addon/load.js';
import { allocate, viewOf } from '../../core/allocate.js';
import { dispatch, type Primitive } from '../../core/dispatch.js';
import { TypeInfo } from '../../core/dtype.js';
import { scalarArray } from '../../core/elements.js';
import { ShapeError, show } from '../../core/errors.js';
import { routineNumber, submit } from '../../core/job.js';
import { Layout } from '../../core/layout.js';
import { layoutOf, NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import type { Shape } from '../../core/shape.js';
import { submitCopy } from './copy.js';

export function requireJoinable(name: string, inputs: readonly NDArray[], axis: number): void {
  const first = shapeOf(inputs[0]);
  inputs.forEach((input, position) => {
    const shape = shapeOf(input);
    if (
      shape.length !== first.length ||
      shape.some((own, each) => each !== axis && own !== first[each])
    ) {
      throw new ShapeError(
        `${name}: array ${position} has shape ${show(shape)}, which does not join ${show(first)} along axis ${axis}`,
      );
    }
  });
}

export const CONCATENATE: Primitive<{ name: string; axis: number; type: TypeInfo }> = {
  name: 'concatenate',
  run(inputs, { name, axis, type }) {
    requireJoinable(name, inputs, axis);
    const length = inputs.reduce((total, input) => total + shapeOf(input)[axis], 0);
    const result = allocate(name, type, shapeOf(inputs[0]).with(axis, length));
    const { strides } = layoutOf(result);
    let start = 0;
    for (const input of inputs) {
      submitCopy(
        name,
        input,
        viewOf(name, result, new Layout(shapeOf(input), strides), start * strides[axis]),
      );
      start += shapeOf(input)[axis];
    }
    return result;
  },
};

/** A view that has no element twice. */
export type Placing = (whole: NDArray) => NDArray;

const ADD = numberOf('maps', 'add');
const MAP = routineNumber('map');

const EMBED: Primitive<{ name: string; shape: Shape; placings: readonly Placing[] }> = {
  name: 'embed',
  run(parts, { name, shape, placings }) {
    const type = typeOf(parts[0]);
    const whole = submitCopy(name, scalarArray(name, type, false), allocate(name, type, shape));
    parts.forEach((part, k) => {
      const view = placings[k](whole);
      if (k === 0) submitCopy(name, part, view);
      else
        submit({
          name,
          routine: MAP,
          outputs: [view],
          inputs: [view, part],
          parameters: [ADD, type.code],
        });
    });
    return whole;
  },
};

/** Zeros of a shape, with each part added to the view that its placing gives. */
export function embedded(
  name: string,
  shape: Shape,
  parts: readonly NDArray[],
  placings: readonly Placing[],
): NDArray {
  return dispatch(EMBED, parts, { name, shape, placings });
}
