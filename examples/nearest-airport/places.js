import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import { csvParse } from 'd3-dsv';

const DATA = join(createRequire(import.meta.url).resolve('vega-datasets'), '../../data');

/** The rows of one of the files in the package vega-datasets. */
export function readPlaces(file) {
  return csvParse(readFileSync(join(DATA, file), 'utf8'), (row) => ({
    ...row,
    latitude: Number(row.latitude),
    longitude: Number(row.longitude),
  }));
}
