import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { afterAll } from 'vitest';

/** A function that gives paths in a folder of the test file's own, which is removed afterwards. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ndlane-test-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name = '') => join(folder, name);
}

export async function collected(chunks) {
  const list = [];
  for await (const chunk of chunks) list.push(chunk);
  return list;
}
