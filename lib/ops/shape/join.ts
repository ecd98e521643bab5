// Joining arrays.
import { asOwner } from '../../core/allocate.js';
import { readAxisOptions, readOptions } from '../../core/arguments.js';
import { type Axis, namesOf, readAxis, readPlace } from '../../core/axes.js';
import { dispatch, layerOf } from '../../core/dispatch.js';
import type { Chosen } from '../../core/dtype-types.js';
import { type DType, readDType } from '../../core/dtype.js';
import { ShapeError, show } from '../../core/errors.js';
import {
  type ArrayInput,
  type CommonOfAll,
  type Made,
  type ShapeOf,
  typed,
} from '../../core/input-types.js';
import { layoutOf, type NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import { promote, requireCast } from '../../core/promotion.js';
import type { Loose } from '../../core/shape-types.js';
import { requireRank, sameShape, type Shape } from '../../core/shape.js';
import { CONCATENATE } from '../base/assemble.js';
import { readArrayList } from '../base/operands.js';
import { flattened, padded, reshaped } from '../base/views.js';
import { expanded, type Inserted } from './reshape.js';

/** Any of the arrays may have the name. */
export function readJoinedAxis(name: string, axis: unknown, inputs: readonly NDArray[]): number {
  return readAxis(
    name,
    axis,
    inputs.find((input) => namesOf(input)?.includes(axis as string)) ?? inputs[0],
  );
}

export function requireStackable(name: string, inputs: readonly NDArray[]): void {
  const first = shapeOf(inputs[0]);
  const odd = inputs.findIndex((input) => !sameShape(shapeOf(input), first));
  if (odd >= 0)
    throw new ShapeError(
      `${name}: array ${odd} has shape ${show(shapeOf(inputs[odd]))}, but the first has ${show(first)}`,
    );
}

export function joined(
  name: string,
  inputs: readonly NDArray[],
  axis: unknown,
  dtype?: unknown,
): NDArray {
  const common = inputs.map(typeOf).reduce(promote);
  const type = readDType(name, dtype, common);
  for (const input of inputs) requireCast(name, typeOf(input), type, 'same_kind');
  return dispatch(CONCATENATE, inputs, {
    name,
    axis: readJoinedAxis(name, axis, inputs),
    type,
  });
}

/** Joins arrays along an existing axis, 0 by default. With `null`, they are flattened first. */
export function concatenate<
  const List extends readonly ArrayInput[],
  const Ax extends Axis | null = 0,
  T extends DType | undefined = undefined,
>(
  arrays: List,
  options?: Ax | { axis?: Ax; dtype?: T },
  more?: { dtype?: T },
): Made<Chosen<T, CommonOfAll<List>>, Ax extends null ? [number] : Loose<ShapeOf<List[number]>>>;
export function concatenate(
  arrays: readonly ArrayInput[],
  options?: Axis | null | { axis?: Axis | null; dtype?: DType },
): NDArray {
  const name = 'concatenate';
  const { axis = 0, dtype } = readAxisOptions<{ axis?: Axis | null; dtype?: DType }>(
    name,
    options,
    ['axis', 'dtype'],
  );
  const inputs = readArrayList(name, arrays);
  return typed(
    joined(
      name,
      axis === null ? inputs.map((input) => flattened(name, input)) : inputs,
      axis ?? 0,
      dtype,
    ),
  );
}

/** Joins arrays of one shape along a new axis, 0 by default. */
export function stack<
  const List extends readonly ArrayInput[],
  const Ax extends number = 0,
  T extends DType | undefined = undefined,
>(
  arrays: List,
  options?: Ax | { axis?: Ax; dtype?: T },
  more?: { dtype?: T },
): Made<Chosen<T, CommonOfAll<List>>, Inserted<ShapeOf<List[number]>, Ax, List['length']>>;
export function stack(
  arrays: readonly ArrayInput[],
  options?: number | { axis?: number; dtype?: DType },
): NDArray {
  const { axis = 0, dtype } = readAxisOptions<{ axis?: number; dtype?: DType }>('stack', options, [
    'axis',
    'dtype',
  ]);
  const inputs = readArrayList('stack', arrays);
  requireStackable('stack', inputs);
  const position = readPlace('stack', axis, inputs[0].ndim + 1);
  // Plain arrays that follow one another need no view each.
  if (position === 0 && inputs[0].ndim > 0 && !inputs.some(layerOf)) {
    const shape = [inputs.length, ...shapeOf(inputs[0])];
    requireRank('stack', shape.length);
    return typed(asOwner(reshaped('stack', joined('stack', inputs, 0, dtype), shape)));
  }
  return typed(
    joined(
      'stack',
      inputs.map((input) => expanded('stack', input, position)),
      position,
      dtype,
    ),
  );
}

/** A function that joins arrays along an axis of its own choice. */
export type Stacker = <
  const List extends readonly ArrayInput[],
  T extends DType | undefined = undefined,
>(
  arrays: List,
  options?: { dtype?: T },
) => Made<Chosen<T, CommonOfAll<List>>, Shape>;

function stacker(name: string, leastRank: number, axisFor: (rank: number) => number): Stacker {
  return (arrays, options) => {
    const { dtype } = readOptions(name, options, ['dtype']);
    const inputs = readArrayList(name, arrays).map((input) =>
      padded(name, input, leastRank - layoutOf(input).rank),
    );
    return typed(joined(name, inputs, axisFor(layoutOf(inputs[0]).rank), dtype));
  };
}

/** Joins arrays along the first axis. Vectors count as rows. */
export const vstack = stacker('vstack', 2, () => 0);

/** Joins arrays along the second axis, and vectors end to end. */
export const hstack = stacker('hstack', 1, (rank) => Math.min(rank - 1, 1));
