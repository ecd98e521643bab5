// The time and the peak memory of reading large files, each in a process of its own. It needs 6 GB of disk and of memory.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import * as nd from '../dist/bundle/index.js';

import { measureInChild } from './in-child.js';

const folder = mkdtempSync(join(tmpdir(), 'ndlane-bench-'));
const block = nd.random
  .defaultRng(1)
  .uniform(-1000, 1000, { size: [1000, 10] })
  .round({ decimals: 4 });
/** So many thousand rows, in no memory. */
const repeated = (count) => block.broadcastTo([count, 1000, 10]);

async function report(label, path, read) {
  const { seconds, addedBytes, result } = await measureInChild(read, path);
  const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
  console.log(
    `| ${label} | ${megabytes(statSync(path).size)} | ${seconds.toFixed(2)} s | ${megabytes(addedBytes)} | ${megabytes(result)} |`,
  );
}

async function largestChunk(nd, path) {
  let most = 0;
  for await (const chunk of path.endsWith('csv') ? nd.io.csvChunks(path) : nd.io.npyChunks(path))
    most = Math.max(most, (chunk.columns ? chunk.data : chunk).nbytes);
  return most;
}

try {
  console.log(
    '| Read | File | Time | Peak memory added | Result |\n| --- | --- | --- | --- | --- |',
  );
  const [csv, npy] = ['a.csv', 'a.npy'].map((file) => join(folder, file));
  for (const count of [535, 5350]) {
    await nd.io.writeCsv(csv, repeated(count).reshape([-1, 10]));
    await report('readCsv', csv, async (nd, path) => (await nd.io.readCsv(path)).data.nbytes);
    await report('csvChunks', csv, largestChunk);
  }
  for (const count of [6250, 62_500]) {
    await nd.io.writeNpy(npy, repeated(count));
    await report('readNpy', npy, async (nd, path) => {
      const array = await nd.io.readNpy(path);
      if (!nd.arrayEqual(array.slice(0), array.slice(-1)) || !array.slice(-1).any())
        throw new Error('the file does not read back');
      return array.nbytes;
    });
    await report('npyChunks', npy, largestChunk);
  }
} finally {
  rmSync(folder, { recursive: true });
}
