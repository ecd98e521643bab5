// Reading and writing through a mask, with no array of indices in between.
import { allocate, allocateAs, prepareWrite } from '../../core/arrays/allocate.js';
import { elementsOf } from '../../core/arrays/elements.js';
import { SCALAR_LAYOUT } from '../../core/arrays/layout.js';
import { layoutOf, type NDArray, shapeOf, stateOf, typeOf } from '../../core/arrays/ndarray.js';
import { requireRank, sameShape } from '../../core/arrays/shape.js';
import { dispatch, layerOf, type Primitive } from '../../core/calls/dispatch.js';
import { routineNumber, submit } from '../../core/calls/job.js';
import { types } from '../../core/types/dtype.js';
import { contiguousAs, copyAs, fittedTo, submitCopy } from '../base/copy.js';

const COUNT_TRUE = routineNumber('countTrue');
const COMPRESS = routineNumber('compress');
const EXPAND = routineNumber('expand');
const NO_PARAMETERS: readonly number[] = [];

function submitOnMask(name: string, routine: number, output: NDArray, inputs: NDArray[]): NDArray {
  submit({ name, routine, outputs: [output], inputs, parameters: NO_PARAMETERS });
  return output;
}

/** A mask as contiguous bools. Shared memory is copied, as it could change after being counted. */
export function steadyMask(name: string, source: NDArray): NDArray {
  const isShared = stateOf(source).storage.home === 'shared';
  return (isShared ? copyAs : contiguousAs)(name, source, types.bool);
}

const COUNT: Primitive<string, number> = {
  name: 'countTrue',
  run([mask], name) {
    const count = allocateAs(name, types.float64, SCALAR_LAYOUT);
    submitOnMask(name, COUNT_TRUE, count, [mask]);
    const found = elementsOf(name, count)[stateOf(count).first] as number;
    // As a small integer, it keeps the shapes that it goes into from becoming lists of doubles.
    return found < 2 ** 30 ? found | 0 : found;
  },
};

/** How many elements of a plain mask are true. */
export function countTrue(name: string, mask: NDArray): number {
  return dispatch(COUNT, [mask], name);
}

/** Whether `compressed` and `expandInto` apply. Layered and strided arrays go through indices. */
export function masksDirectly(whole: NDArray, mask: NDArray): boolean {
  const { shape, rank, contiguous } = layoutOf(whole);
  const own = layoutOf(mask);
  return (
    layerOf(whole) === undefined &&
    layerOf(mask) === undefined &&
    typeOf(mask) === types.bool &&
    (contiguous || (rank === 1 && own.rank === 1)) &&
    sameShape(own.shape, own.rank === rank ? shape : shape.slice(0, own.rank))
  );
}

function selectedShape(name: string, whole: NDArray, mask: NDArray): number[] {
  const shape = [countTrue(name, mask)];
  const lengths = shapeOf(whole);
  for (let axis = layoutOf(mask).rank; axis < lengths.length; axis++) shape.push(lengths[axis]);
  requireRank(name, shape.length);
  return shape;
}

/** A copy of the elements, or rows, at which the mask is true. */
export function compressed(name: string, whole: NDArray, given: NDArray): NDArray {
  const mask = steadyMask(name, given);
  const result = allocate(name, typeOf(whole), selectedShape(name, whole, mask));
  return submitOnMask(name, COMPRESS, result, [whole, mask]);
}

/** Writes plain values, which broadcast, to the elements or rows at which the mask is true. */
export function expandInto(name: string, whole: NDArray, given: NDArray, values: NDArray): void {
  const mask = steadyMask(name, given);
  const type = typeOf(whole);
  let source = values;
  if (layoutOf(values).size !== 1) {
    const shape = selectedShape(name, whole, mask);
    if (!sameShape(shapeOf(values), shape))
      source = submitCopy(name, fittedTo(name, values, shape), allocate(name, type, shape));
  }
  prepareWrite(name, whole);
  submitOnMask(name, EXPAND, whole, [contiguousAs(name, source, type), mask]);
}
