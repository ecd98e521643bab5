// The primitives that move elements.
import { allocateAs, prepareWrite } from '../../core/arrays/allocate.js';
import { denseLike, type Order, orderedLayout } from '../../core/arrays/layout.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/arrays/ndarray.js';
import { broadcastsTo, type Shape } from '../../core/arrays/shape.js';
import { dispatch, type Primitive } from '../../core/calls/dispatch.js';
import { type Job, routineNumber, submit } from '../../core/calls/job.js';
import { ShapeError, show } from '../../core/errors.js';
import type { TypeInfo } from '../../core/types/dtype.js';
import { sliced } from '../index/slice.js';
import { isPending, resultOf, takesFormula, writeResult } from './pending/results.js';

const COPY = routineNumber('copy');
const NO_PARAMETERS: readonly number[] = [];

export function copyJob(name: string, from: NDArray, to: NDArray): Job {
  return { name, routine: COPY, outputs: [to], inputs: [from], parameters: NO_PARAMETERS };
}

/** Fills a plain array from another, which broadcasts and is cast. */
export function submitCopy(name: string, from: NDArray, to: NDArray): NDArray {
  if (isPending(from) && takesFormula(layoutOf(to)))
    writeResult(name, typeOf(to), NO_PARAMETERS, [from], to);
  else submit(copyJob(name, from, to));
  return to;
}

export const CAST: Primitive<{ name: string; type: TypeInfo; order: Order }> = {
  name: 'cast',
  run([source], { name, type, order }) {
    const layout =
      order === 'C' ? denseLike(layoutOf(source)) : orderedLayout(shapeOf(source), order);
    const mayWait = type !== typeOf(source) && order === 'C' && takesFormula(layout);
    return (
      (mayWait ? resultOf(name, type, layout, NO_PARAMETERS, [source]) : undefined) ??
      submitCopy(name, source, allocateAs(name, type, layout))
    );
  },
};

/** A dense copy. */
export function copyAs(
  name: string,
  source: NDArray,
  type = typeOf(source),
  order: Order = 'C',
): NDArray {
  return dispatch(CAST, [source], { name, type, order });
}

/** The array itself if it has that dtype, and otherwise a copy that does. */
export function castTo(name: string, source: NDArray, type: TypeInfo): NDArray {
  return typeOf(source) === type ? source : copyAs(name, source, type);
}

/** The array itself if it is C-contiguous with that dtype, and otherwise such a copy. */
export function contiguousAs(name: string, source: NDArray, type = typeOf(source)): NDArray {
  return typeOf(source) === type && layoutOf(source).contiguous
    ? source
    : copyAs(name, source, type);
}

/** Values that broadcast to `wanted`. As in NumPy, extra leading axes of length 1 are dropped. */
export function fittedTo(name: string, source: NDArray, wanted: Shape): NDArray {
  const shape = shapeOf(source);
  let extra = 0;
  while (shape.length - extra > wanted.length && shape[extra] === 1) extra++;
  const trimmed = extra === 0 ? source : sliced(name, source, new Array<number>(extra).fill(0));
  if (broadcastsTo(shapeOf(trimmed), wanted)) return trimmed;
  throw new ShapeError(`${name}: shape ${show(shape)} does not broadcast to ${show(wanted)}`);
}

const ASSIGN: Primitive<string> = {
  name: 'assign',
  run([source], name, out) {
    const target = out as NDArray;
    prepareWrite(name, target);
    return submitCopy(name, fittedTo(name, source, shapeOf(target)), target);
  },
};

export function writeInto(name: string, target: NDArray, source: NDArray): NDArray {
  return dispatch(ASSIGN, [source], name, target);
}
