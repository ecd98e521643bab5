// Public data with known answers, which lies beside the repository.
import { existsSync, readFileSync } from 'node:fs';

import { test } from 'vitest';

const FOLDER = new URL('../../../shared/data/', import.meta.url);

/** A test that skips where the data is absent, except in CI. */
export function testWithData(name, body) {
  test(name, (context) => {
    if (!existsSync(FOLDER) && !process.env.CI) context.skip('the folder ../shared/data is absent');
    return body();
  });
}

export const dataFile = (path) => new URL(path, FOLDER);

export const readLines = (path) =>
  readFileSync(new URL(path, FOLDER), 'latin1').trimEnd().split(/\r?\n/);
