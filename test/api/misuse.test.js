// Whatever a program passes, and however little the system gives, a call ends in a result or a typed error.
import { spawnSync } from 'node:child_process';

import { expect, test } from 'vitest';

import { NODE, ROOT, runNode } from '../support/child.js';
import { rounds } from '../support/stress.js';

test.each([1, 2])('wrong types, getters that detach and callbacks that dispose, with seed %i', (seed) => {
  const { status, stdout, stderr } = runNode(['test/support/misuse.js', String(seed), String(rounds(150))]);
  expect([status, stderr]).toEqual([0, '']);
  const { count, faults } = JSON.parse(stdout);
  expect(count).toBeGreaterThan(rounds(100_000));
  expect(faults).toEqual({});
});

// A sanitizer reserves terabytes of addresses, so no cap on them can be set.
const canCap = process.platform === 'linux' && !process.env.NDLANE_SANITIZER;

test.runIf(canCap).each([0.5, 3, 6, 12, 40])('with %f MB to spare, threads and working space fail softly', (spare) => {
  const { status, stdout, stderr } = spawnSync(NODE, ['test/support/capped.js', String(spare)], { cwd: ROOT, encoding: 'utf8' });
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toEqual({ sums: [2 ** 24, 2 ** 24], sorting: 'MemoryError', fewerThreads: true, afterwards: 0 });
});
