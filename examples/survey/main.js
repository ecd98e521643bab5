// A cross-tabulation, and statistics with missing values, on the Palmer penguins, collected by Kristen
// Gorman and the Palmer Station Antarctica LTER.
import { readFileSync } from 'node:fs';

import * as nd from 'ndlane';

const FIELDS = ['Beak Length (mm)', 'Beak Depth (mm)', 'Flipper Length (mm)', 'Body Mass (g)'];
const file = new URL('../data/penguins.json', import.meta.resolve('vega-datasets'));
const birds = JSON.parse(readFileSync(file, 'utf8'));

const counts = new nd.KeyedMatrix();
for (const bird of birds) counts.increment(bird.Species, bird.Island);
counts.sortRows().sortColumns().addRowTotals('Total').addColumnTotals('Total');
console.log(`Penguins by species and island\n${counts}`);

// A measurement that was not taken is null in the file, and so is masked here.
const table = nd.ma
  .array(birds.map((bird) => FIELDS.map((field) => bird[field])))
  .named('bird', 'field');
const statistics = {
  missing: table.mask.sum('bird'),
  mean: table.mean('bird'),
  median: table.median('bird'),
  deviation: table.std({ axis: 'bird', ddof: 1 }),
};
const summary = new nd.KeyedMatrix();
for (const [heading, values] of Object.entries(statistics)) {
  for (const [[field], value] of values.round({ decimals: 2 }).entries())
    summary.set(FIELDS[field], heading, value);
}
console.log(`Measurements\n${summary}`);
