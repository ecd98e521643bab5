// Imports the installed package, which must start no thread.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';

import smoke from './smoke.cjs';

// Node starts its own pool for the first file that it reads.
await readFile(new URL(import.meta.url));
const threads = () => readdirSync('/proc/self/task').length;
const counts = process.argv.includes('--count-threads');
const before = counts && threads();
const nd = await import('ndlane');
if (counts) assert.equal(threads(), before, 'importing started a thread');
await smoke(nd);
