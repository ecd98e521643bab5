// The nearest airport to each of many places.
//
// Each place becomes a unit vector from the centre of the Earth. The nearest airport is then the
// one with the greatest dot product, which nd.nearest finds without a matrix of all the pairs.
import * as nd from 'ndlane';

const EARTH_RADIUS_KM = 6371;

/** One of the files in the package vega-datasets. Its codes stay text, with their leading zeros. */
function readPlaces(file, text) {
  const url = new URL(`../data/${file}`, import.meta.resolve('vega-datasets'));
  return nd.io.readCsv(url, { columns: ['latitude', 'longitude', ...text], text });
}

export const readZipCodes = () => readPlaces('zipcodes.csv', ['zip_code', 'city']);
export const readAirports = () => readPlaces('airports.csv', ['iata', 'name']);

/** From shape [places, 2] to [places, 3]. */
function unitVectors(degrees) {
  const [latitude, longitude] = degrees.deg2rad().T;
  const radius = latitude.cos();
  return nd.stack([radius.mul(longitude.cos()), radius.mul(longitude.sin()), latitude.sin()], 1);
}

/** For each row of latitude and longitude in `places`: its nearest row of `airports`, and how far that is. */
export function findNearest(places, airports) {
  const { indices, distances } = nd.nearest(unitVectors(airports), unitVectors(places), {
    metric: 'dot',
  });
  // For this metric, a distance is the dot product negated.
  const cosines = distances.neg().clip(-1, 1);
  return { found: indices.ravel(), kilometres: cosines.acos().mul(EARTH_RADIUS_KM).ravel() };
}
