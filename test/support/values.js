// Seeded inputs.
import * as nd from 'ndlane';

import { sizeOf } from './layouts.js';

export const DTYPES = [
  'bool',
  'int8',
  'int16',
  'int32',
  'int64',
  'uint8',
  'uint16',
  'uint32',
  'uint64',
  'float16',
  'bfloat16',
  'float32',
  'float64',
  'complex64',
  'complex128',
];

/** A function that gives numbers in (0, 1), by the Lehmer generator. */
export function seeded(seed) {
  let state = 48271 * (seed + 12345);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function generate(shape, dtype, seed, change) {
  const next = seeded(seed);
  const complex = dtype.startsWith('complex');
  const values = new Float64Array(sizeOf(shape) * (complex ? 2 : 1)).map(() => change(next()));
  return nd.fromBuffer(values, { dtype: complex ? 'complex128' : 'float64', shape }).astype(dtype);
}

/** Values from -1 to 1, which round when they are added. */
export const noise = (shape, dtype = 'float64', seed = 1) =>
  generate(shape, dtype, seed, (u) => 2 * u - 1);

/** Whole values from -4 to 4, whose sums are exact. */
export const wholes = (shape, dtype = 'float64', seed = 1) =>
  generate(shape, dtype, seed, (u) => Math.floor(9 * u) - 4);

/** Runs a function with a pool of that size. */
export function withThreads(threads, fn) {
  const before = nd.info().threads;
  nd.configure({ threads });
  try {
    return fn();
  } finally {
    nd.configure({ threads: before });
  }
}
