// Finds the nearest airport to every US ZIP code.
//
// Each place becomes a unit vector from the centre of the Earth. The nearest airport is then the
// one with the greatest dot product, so one matmul compares many ZIP codes with all the airports.
import * as nd from 'ndlane';

import { nearestByLoop } from './plain-loop.js';

const EARTH_RADIUS_KM = 6371;
const CHUNK_ROWS = 128;

/** One of the files in the package vega-datasets. Its codes stay text, with their leading zeros. */
function readPlaces(file, text) {
  const url = new URL(`../data/${file}`, import.meta.resolve('vega-datasets'));
  return nd.io.readCsv(url, { columns: ['latitude', 'longitude', ...text], text });
}

/** From shape [places, 2] to [places, 3]. */
function unitVectors(degrees) {
  const radians = degrees.deg2rad();
  const latitude = radians.slice(':', 0);
  const longitude = radians.slice(':', 1);
  const radius = latitude.cos();
  return nd.stack([radius.mul(longitude.cos()), radius.mul(longitude.sin()), latitude.sin()], 1);
}

/** For each row of `from`, the position of the nearest row of `to`. */
function nearest(from, to) {
  const columns = to.T.copy();
  const chunks = [];
  // All the products at once would take over 1 GB. scope() lets each chunk reuse the last one's memory.
  for (let start = 0; start < from.shape[0]; start += CHUNK_ROWS) {
    const rows = from.slice(nd.range(start, start + CHUNK_ROWS));
    chunks.push(nd.scope(() => rows.matmul(columns).argmax(1)));
  }
  return nd.concatenate(chunks).toArray();
}

function timed(work) {
  const start = performance.now();
  return [work(), performance.now() - start];
}

const zips = await readPlaces('zipcodes.csv', ['zip_code', 'city']);
const airports = await readPlaces('airports.csv', ['iata', 'name']);
const zipVectors = unitVectors(zips.data);
const airportVectors = unitVectors(airports.data);

const [found, ourTime] = timed(() => nearest(zipVectors, airportVectors));
const [foundByLoop, loopTime] = timed(() => nearestByLoop(zipVectors.data, airportVectors.data));

const cosines = zipVectors.mul(airportVectors.take(found, 0)).sum(1);
const distances = cosines.clip(-1, 1).acos().mul(EARTH_RADIUS_KM);

const { simd, threads } = nd.info();
console.log(
  `${zips.data.shape[0]} ZIP codes, ${airports.data.shape[0]} airports; ${simd} on ${threads} threads\n`,
);
for (const code of ['10001', '60601', '80202', '94103', '99501']) {
  const row = zips.text.get('zip_code').indexOf(code);
  const [iata, name] = ['iata', 'name'].map((column) => airports.text.get(column)[found[row]]);
  console.log(
    `${code} ${zips.text.get('city')[row]}: ${name} (${iata}), ${distances.get(row).toFixed(1)} km`,
  );
}
const agreed = nd.eq(found, foundByLoop).sum().item();
console.log(`\nMean distance: ${distances.mean().item().toFixed(5)} km`);
console.log(`ndlane: ${ourTime.toFixed(0)} ms`);
console.log(
  `Plain JavaScript loop: ${loopTime.toFixed(0)} ms, with the same airport for ${agreed} ZIP codes`,
);
