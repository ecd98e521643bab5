import { expect, test } from 'vitest';

import { noise, withThreads } from '../support/values.js';

const long = noise([1_200_007], 'float32');
const table = noise([1031, 1100], 'float32');
const square = noise([333, 333], 'float64');

const CALLS = {
  exp: () => long.exp(),
  'a transposed operand': () => table.T.sin(),
  sum: () => long.sum(),
  std: () => long.std(),
  argmax: () => long.astype('float16').argmax(),
  'sums down columns': () => table.sum(0),
  'means along rows': () => table.mean(1),
  'few long sums': () => long.slice('7:').reshape([-1, 3]).sum(0),
  dot: () => long.dot(long.flip()),
  matmul: () => square.matmul(square.T),
  'skinny products': () => table.slice(':20').matmul(table.T),
  'a matrix times a vector': () => table.matmul(table.slice(0)),
  'a vector times a matrix': () => table.slice(':', 0).matmul(table),
  'stacked products': () => square.reshape([9, 111, 111]).matmul(square.reshape([9, 111, 111])),
};

test.each(Object.keys(CALLS))('%s gives the same bits at any thread count', (name) => {
  const [alone, ...others] = [1, 2, 3, 8].map((threads) =>
    withThreads(threads, () => CALLS[name]().toBytes()),
  );
  for (const bytes of others) expect(Buffer.compare(bytes, alone)).toBe(0);
});
