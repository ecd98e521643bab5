// What holds for a run in one process and on workers alike.
import './tasks.js';

import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';

import * as nd from 'ndlane';
import { run } from 'ndlane/cluster';
import { beforeAll, expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { noise } from '../support/values.js';

export const TABLE = noise([5000, 6]).add(1e6);
export const FILES = ['a.npy', 'b.npy'];

/** `where()` gives the options that say where to run. */
export function testRuns(pathOf, where) {
  beforeAll(async () => {
    mkdirSync(pathOf('root'), { recursive: true });
    await nd.io.writeNpy(pathOf('root/a.npy'), TABLE.slice(':3000'));
    await nd.io.writeNpy(pathOf('root/b.npy'), TABLE.slice('3000:').copy({ order: 'F' }));
    await nd.io.writeNpy(pathOf('root-secret.npy'), TABLE);
    symlinkSync(pathOf('root-secret.npy'), pathOf('root/link.npy'));
    writeFileSync(pathOf('root/text.npy'), 'no array');
  });

  const [edges, queries] = [nd.linspace(1e6 - 1, 1e6 + 1, 9), TABLE.slice('::999').add(0.01)];
  test.each([
    ['moments', undefined, []],
    ['covariance', undefined, []],
    ['histogram', { edges }, [edges]],
    ['leastSquares', { intercept: true }, [{ intercept: true }]],
    ['nearest', { queries, k: 3 }, [queries, { k: 3 }]],
  ])(
    '%s gives the bits that its accumulator gives on the same chunks',
    async (task, parameters, args) => {
      const accumulator = nd.stream[task](...args);
      for (const file of FILES)
        for await (const chunk of nd.io.npyChunks(pathOf(`root/${file}`), { rows: 700 }))
          accumulator.update(chunk);
      const seen = [];
      const result = await run(task, {
        ...where(),
        files: FILES,
        rows: 700,
        parameters,
        onProgress: (progress) => seen.push(progress),
      });
      assertMatches(result, accumulator.result());
      expect(seen.at(-1)).toEqual({ done: 8, total: 8 });
    },
  );

  test("a user's task gets its row ranges and parameters, and merges in chunk order", async () => {
    const parameters = new Map([[1n, { kind: [NaN, -0, undefined], set: new Set(['x']) }]]);
    const files = [
      { path: 'a.npy', rows: [0, 1500] },
      { path: 'b.npy', rows: [-100, Infinity] },
    ];
    expect(await run('trail', { ...where(), files, rows: 1000, parameters })).toEqual([
      ['a.npy', 0, 1000, parameters],
      ['a.npy', 1000, 500, parameters],
      ['b.npy', 4900, 100, parameters],
    ]);
  });

  test.each([
    ['moments', { files: 'absent.npy' }, { code: 'ENOENT', message: /absent\.npy/ }],
    [
      'moments',
      { files: '../root-secret.npy' },
      { code: 'ValueError', message: /outside the root/ },
    ],
    ['moments', { files: '../absent.npy' }, { code: 'ValueError', message: /outside the root/ }],
    [
      'moments',
      { files: pathOf('root-secret.npy') },
      { code: 'ValueError', message: /outside the root/ },
    ],
    ['moments', { files: 'link.npy' }, { code: 'ValueError', message: /outside the root/ }],
    [
      'moments',
      { files: 'text.npy' },
      { code: 'FormatError', message: /text\.npy.*not a \.npy file/ },
    ],
    ['toString', {}, { code: 'ValueError', message: /no task 'toString'/ }],
    ['histogram', { parameters: { edges: [2, 1] } }, { code: 'ValueError', message: /ascending/ }],
    ['trail', { parameters: () => 1 }, { code: 'ValueError', message: /a function cannot pass/ }],
    [
      'throws',
      { parameters: 0, rows: 5 },
      { name: 'RangeError', code: 'E_MINE', message: /bad chunk/ },
    ],
    ['throws', {}, { code: 'ShapeError', message: /do not broadcast/ }],
  ])('%s with %j rejects with the cause', async (task, options, { message, ...fields }) => {
    const error = await run(task, { ...where(), files: FILES, ...options }).catch(
      (thrown) => thrown,
    );
    expect(error).toMatchObject({ ...fields, message: expect.stringMatching(message) });
    expect(error instanceof nd.NdError).toBe(fields.code in nd);
  });

  test('a run stops at its signal', async () => {
    const controller = new AbortController();
    const running = run('moments', {
      ...where(),
      files: FILES,
      rows: 5,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  });
}
