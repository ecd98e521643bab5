// Which part of a convolution to keep.
import type { Shape } from '../core/arrays/shape.js';
import { readChoice } from '../core/calls/arguments.js';
import { ShapeError, show } from '../core/errors.js';

/** `'full'` is every overlap, `'same'` the middle with the shape of the first array, and `'valid'` every overlap in full. */
export type ConvolutionMode = 'full' | 'same' | 'valid';

export function readConvolutionMode(name: string, mode: unknown): ConvolutionMode {
  return readChoice(name, 'mode', mode, ['full', 'same', 'valid']);
}

/** For the mode `'valid'`: whether the second array is the larger one along `axes`. */
export function isSecondLarger(
  name: string,
  first: Shape,
  second: Shape,
  axes: readonly number[],
): boolean {
  if (axes.every((axis) => first[axis] >= second[axis])) return false;
  if (axes.every((axis) => first[axis] <= second[axis])) return true;
  throw new ShapeError(
    `${name}: in mode 'valid', one of the shapes ${show(first)} and ${show(second)} must be at least as long as the other on every axis`,
  );
}
