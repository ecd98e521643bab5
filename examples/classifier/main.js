// Tells the species of a penguin from four measurements. The data are the Palmer penguins,
// collected by Kristen Gorman and the Palmer Station Antarctica LTER.
import { readFileSync } from 'node:fs';

import * as nd from 'ndlane';

import { train } from './network.js';

const FIELDS = ['Beak Length (mm)', 'Beak Depth (mm)', 'Flipper Length (mm)', 'Body Mass (g)'];

const file = new URL('../data/penguins.json', import.meta.resolve('vega-datasets'));
const birds = JSON.parse(readFileSync(file, 'utf8')).filter((bird) =>
  FIELDS.every((field) => bird[field] !== null),
);
const species = [...new Set(birds.map((bird) => bird.Species))];

train(
  nd.array(birds.map((bird) => FIELDS.map((field) => bird[field]))),
  nd.array(birds.map((bird) => species.indexOf(bird.Species))),
  {
    hidden: 16,
    epochs: 10,
    report(epoch, loss, accuracy) {
      console.log(
        `Epoch ${String(epoch).padStart(2)}: loss ${loss.toFixed(4)}, held-out accuracy ${(100 * accuracy).toFixed(1)}%`,
      );
    },
  },
);
