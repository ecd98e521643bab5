// Finds the nearest airport to every US ZIP code. search.js does the work.
import * as nd from 'ndlane';

import { findNearest, readAirports, readZipCodes } from './search.js';

const zips = await readZipCodes();
const airports = await readAirports();

const start = performance.now();
const { found, kilometres } = findNearest(zips.data, airports.data);
const milliseconds = performance.now() - start;

const { simd, threads } = nd.info();
console.log(
  `${zips.data.shape[0]} ZIP codes, ${airports.data.shape[0]} airports; ${simd} on ${threads} threads\n`,
);
for (const code of ['10001', '60601', '80202', '94103', '99501']) {
  const row = zips.text.get('zip_code').indexOf(code);
  const [iata, name] = ['iata', 'name'].map((column) => airports.text.get(column)[found.get(row)]);
  console.log(
    `${code} ${zips.text.get('city')[row]}: ${name} (${iata}), ${kilometres.get(row).toFixed(1)} km`,
  );
}
console.log(`\nMean distance: ${kilometres.mean().item().toFixed(5)} km`);
console.log(`ndlane: ${milliseconds.toFixed(0)} ms`);
