// Covariance over a 4 GB file: streamed in one process, and on one worker beside two. It needs redis-server.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { run } from '../dist/bundle/cluster.js';
import * as nd from '../dist/bundle/index.js';
import { startProcess, startRedis } from '../scripts/local-redis.js';
import { measureInChild } from './in-child.js';

const [ROWS, COLUMNS] = [15_625_000, 64];
const WORKER = fileURLToPath(new URL('../examples/cluster/worker.js', import.meta.url));

const root = mkdtempSync(join(tmpdir(), 'ndlane-bench-'));
const started = [await startRedis()];
try {
  const redis = started[0].url;
  const table = nd.tile(
    nd.random.defaultRng(1).random({ size: [ROWS / 125, COLUMNS], dtype: 'float32' }),
    [125, 1],
  );
  await nd.io.writeNpy(join(root, 'a.npy'), table);
  table.dispose();

  const streamed = await measureInChild(
    async (nd, path) => {
      const covariance = nd.stream.covariance();
      for await (const chunk of nd.io.npyChunks(path)) covariance.update(chunk);
      return covariance.result().toArray();
    },
    join(root, 'a.npy'),
  );
  console.log(
    `float32 ${ROWS}×${COLUMNS}, from the page cache\n\n| Where | Time | Beside one worker |\n| --- | --- | --- |`,
  );
  const times = [];
  for (const count of [1, 2]) {
    started.push(
      await startProcess(process.execPath, [WORKER, redis, root], 'Taking jobs', {
        NDLANE_THREADS: '1',
      }),
    );
    const start = performance.now();
    const result = await run('covariance', { redis, files: 'a.npy' });
    times.push([
      `${count} ${count === 1 ? 'worker' : 'workers'} of one thread`,
      (performance.now() - start) / 1000,
    ]);
    if (!nd.arrayEqual(result, streamed.result)) throw new Error('the workers gave other bits');
  }
  for (const [where, seconds] of [
    ...times,
    [`One process of ${nd.info().threads} threads`, streamed.seconds],
  ])
    console.log(`| ${where} | ${seconds.toFixed(1)} s | ${(times[0][1] / seconds).toFixed(2)}× |`);
  console.log(`\nThat process peaked at ${Math.round(streamed.peakBytes / 1e6)} MB.`);
} finally {
  for (const each of started.reverse()) await each.stop();
  rmSync(root, { recursive: true });
}
