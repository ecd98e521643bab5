import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { addon } from '../../dist/addon/load.js';

test('the instruction set that was asked for is the one that runs', () => {
  const asked = process.env.NDLANE_SIMD;
  const possible = { x64: ['avx2+avx512', 'avx2', 'scalar'], arm64: ['neon'] }[process.arch] ?? [
    'scalar',
  ];
  expect(asked ? [asked] : possible).toContain(addon.target);
  expect(nd.info().simd).toBe(addon.target.split('+')[0]);
});
