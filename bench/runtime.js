// The Node that the benchmarks measure, whichever one starts them.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The option `--node`, for parseArgs. The default is the long-term release. */
export const NODE_OPTION = { node: { type: 'string', default: '24' } };

/** The path of a Node of that major version: this one, or else the one that npm has. */
export function nodeOf(major) {
  if (process.versions.node.split('.')[0] === major) return process.execPath;
  const script = fileURLToPath(new URL('../scripts/fetch-runtime.sh', import.meta.url));
  const name = `node-${process.platform}-${process.arch}@${major}`;
  return join(execFileSync('bash', [script, name], { encoding: 'utf8' }).trim(), 'bin/node');
}

/** The flags that give a Node 500 MB of live objects. */
export const LARGE_HEAP = ['--import', new URL('large-heap.js', import.meta.url).href];
