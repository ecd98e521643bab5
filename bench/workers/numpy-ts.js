import { readFileSync } from 'node:fs';

import * as np from 'numpy-ts';

import { readInput } from '../inputs.js';
import { sample, serve } from './serve.js';

np.configureWasm({ maxMemory: 2 ** 31 - 2 ** 16 });

const { version } = JSON.parse(
  readFileSync(new URL('../node_modules/numpy-ts/package.json', import.meta.url)),
);
let arrays = {};

function load(input) {
  const array = np.zeros(input.shape, input.dtype);
  array.data.set(readInput(input));
  return array;
}

await serve(version, (row, inputs) => {
  for (const array of Object.values(arrays)) array.dispose();
  arrays = {};
  if (!row.ts) return {};
  arrays = Object.fromEntries(inputs.map((input) => [input.name, load(input)]));
  const start = performance.now();
  const result = row.ts(np, arrays);
  return {
    firstSeconds: (performance.now() - start) / 1000,
    calls: { plain: () => row.ts(np, arrays).dispose?.() },
    sample: sample(typeof result === 'object' ? np.flatten(result).data : [result]),
  };
});
