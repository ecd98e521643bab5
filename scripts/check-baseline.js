// Run on an emulated CPU without AVX, this dies if such code has leaked into the baseline.
import assert from 'node:assert/strict';

import * as nd from 'ndlane';

import { place } from '../test/support/layouts.js';
import { call, FAMILIES, mapArrays, readRecords } from '../test/support/records.js';

assert.equal(nd.info().simd, 'scalar');
const records = FAMILIES.flatMap(readRecords).flatMap(([, cases]) =>
  cases.filter(({ refusal }) => !refusal),
);
for (const { name, args } of records)
  call(
    name,
    mapArrays(args, (dense) => place(dense).array),
  );
assert.equal(
  nd
    .ones([300, 300])
    .matmul(nd.ones([300, 300]))
    .sum()
    .item(),
  300 ** 3,
);
console.log(`${records.length} calls ran on the baseline.`);
