import * as nd from 'ndlane';
import { expect } from 'vitest';

import { readLines, testWithData } from '../support/shared-data.js';

testWithData('leave-one-out nearest neighbour gets 1776 of the digits right', () => {
  const rows = nd.array(
    readLines('uci/digits.csv').map((line) => line.split(',').map(Number)),
    { dtype: 'float32' },
  );
  const pixels = rows.slice(':', ':64');
  const labels = rows.slice(':', 64).toArray();
  const distances = pixels.square().sum(1).sub(pixels.matmul(pixels.T).mul(2));
  const nearest = nd.where(nd.eye(1797), Infinity, distances).argmin(1).toArray();
  expect(nearest.filter((other, row) => labels[other] === labels[row]).length).toBe(1776);
});

// The digits that NumPy 2.4 gets right in the mean and the deviation, rounded down to a tenth.
const NUMPY_DIGITS = { NumAcc1: [15, 15], NumAcc4: [15, 8.2], Michelso: [15, 13.8] };

for (const [name, digits] of Object.entries(NUMPY_DIGITS)) {
  testWithData(`mean and std match NIST's ${name}`, () => {
    const lines = readLines(`nist/${name}.dat`);
    const certified = ['ybar:', ' s:'].map((label) =>
      parseFloat(lines.find((line) => line.includes(label)).split(label)[1]),
    );
    const values = nd.array(
      lines.slice(lines.findLastIndex((line) => line.startsWith('Data:')) + 2).map(Number),
    );
    [values.mean(), values.std({ ddof: 1 })].forEach((result, k) => {
      expect(-Math.log10(Math.abs(result.item() / certified[k] - 1))).toBeGreaterThanOrEqual(
        digits[k],
      );
    });
  });
}
