// Regression and principal components on the Palmer penguins, collected by Kristen Gorman and the
// Palmer Station Antarctica LTER. Usage: node main.js [chart.svg]
import { readFileSync, writeFileSync } from 'node:fs';

import * as nd from 'ndlane';

import { scatter } from './chart.js';

const FIELDS = ['Beak Length (mm)', 'Beak Depth (mm)', 'Flipper Length (mm)', 'Body Mass (g)'];

const file = new URL('../data/penguins.json', import.meta.resolve('vega-datasets'));
const records = JSON.parse(readFileSync(file, 'utf8'));
const table = nd.array(records.map((record) => FIELDS.map((field) => record[field] ?? NaN)));
const isComplete = table.isfinite().all(1);
const birds = table.pick(isComplete);
const species = records.filter((_, k) => isComplete.get(k)).map((record) => record.Species);
const count = birds.length;

// Least squares, with a column of ones for the intercept.
const mass = birds.slice(':, -1');
const design = nd.insert(birds.slice(':, :-1'), 0, 1, { axis: 1 });
const { x, residuals } = nd.linalg.lstsq(design, mass);
const noise = residuals.div(count - design.shape[1]).sqrt();
const errors = nd.linalg.norm(nd.linalg.pinv(design), { axis: 1 }).mul(noise);

console.log(`Body mass of ${count} penguins, in grams:`);
['Intercept', ...FIELDS.slice(0, -1)].forEach((name, k) => {
  console.log(
    `  ${name.padEnd(20)} ${x.get(k).toFixed(2).padStart(9)} ± ${errors.get(k).toFixed(2)}`,
  );
});
console.log(`  R² = ${(1 - residuals.item() / count / mass.var().item()).toFixed(3)}`);

// The principal axes are the right singular vectors of the standardised table.
const { u, s, vh } = nd.linalg.svd(birds.sub(birds.mean(0)).div(birds.std(0)), {
  fullMatrices: false,
});
const shares = s.square().div(s.square().sum());

console.log('\nPrincipal axes, with their shares of the variance:');
for (const [[k], share] of shares.entries()) {
  console.log(
    `  ${(100 * share).toFixed(1).padStart(5)}%  ${vh.slice(k).toString({ precision: 2 })}`,
  );
}

const [chart = 'penguins.svg'] = process.argv.slice(2);
const labels = [0, 1].map((k) => `Component ${k + 1} (${(100 * shares.get(k)).toFixed(1)}%)`);
writeFileSync(chart, scatter(u.mul(s), species, labels));
console.log(`\nThe first two are drawn in ${chart}`);
