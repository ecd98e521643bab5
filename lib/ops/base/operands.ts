// Turning whatever stands for an array into one.
import { isList } from '../../core/arguments.js';
import type { TypeInfo } from '../../core/dtype.js';
import { isScalar, scalarArray } from '../../core/elements.js';
import { show, ValueError } from '../../core/errors.js';
import { isNDArray, type NDArray } from '../../core/ndarray.js';
import { scalarType } from '../../core/promotion.js';
import { borrowTypedArray, isTypedArray } from './borrow.js';
import { readNested } from './nested.js';

/** Copies only lists and scalars, which get `type` if it is given. An array keeps its own dtype. */
export function readArray(name: string, value: unknown, type?: TypeInfo): NDArray {
  if (isNDArray(value)) return value;
  if (isScalar(value)) return scalarArray(name, type ?? scalarType(value), value);
  return isTypedArray(value) ? borrowTypedArray(name, value) : readNested(name, value, type);
}

export function readArrayList(name: string, values: unknown): NDArray[] {
  if (!isList(values) || values.length === 0) {
    throw new ValueError(`${name}: expected a list of at least one array, got ${show(values)}`);
  }
  return Array.from(values, (value) => readArray(name, value));
}
