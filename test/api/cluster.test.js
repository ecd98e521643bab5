// `ndlane/cluster` without Redis. `npm run test:cluster` holds workers to the same cases.
import { register, run } from 'ndlane/cluster';
import { expect, test } from 'vitest';

import { testRuns } from '../cluster/cases.js';
import { assertRefuses } from '../support/compare.js';
import { scratchFolder } from '../support/folder.js';

const pathOf = scratchFolder();

testRuns(pathOf, () => ({ root: pathOf('root') }));

test('tasks and addresses are checked', async () => {
  assertRefuses(() => register('moments', {}), 'ValueError', /already/);
  assertRefuses(() => register('mine', { map() {} }), 'ValueError', /merge must be a function/);
  for (const redis of ['', {}, null])
    await expect(run('moments', { files: 'a.npy', redis })).rejects.toThrow(/redis:\/\/ URL/);
});
