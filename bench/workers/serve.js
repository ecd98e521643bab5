// The part that the JavaScript contestants share. python.py follows the same steps.
import { createInterface } from 'node:readline';

import { GROUPS } from '../groups/index.js';

/** Long enough to include several garbage collections. */
const LOOP_SECONDS = 0.15;
const SAMPLES = 50;

/** Keeps results alive, so that the compiler cannot drop the calls. */
export let sink;

function timeLoop(call, count) {
  const start = performance.now();
  for (let turn = 0; turn < count; turn++) sink = call();
  return (performance.now() - start) / 1000;
}

function calibrate(call) {
  for (let count = 1; ; count *= 2) {
    const seconds = timeLoop(call, count);
    if (seconds > LOOP_SECONDS / 2) return Math.ceil((count * LOOP_SECONDS) / seconds);
  }
}

/** Evenly spaced values, by which results are compared. */
export function sample(values) {
  const count = Math.min(SAMPLES, values.length);
  return Array.from({ length: count }, (_, k) =>
    Number(values[Math.floor((k * values.length) / count)]),
  );
}

/** `prepare(row, inputs)` gives the calls to time by form, and a sample of the result. */
export async function serve(version, prepare) {
  const reply = (value) => console.log(JSON.stringify(value));
  let loops = {};
  reply({ version });
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    if (request.prepare) {
      const { group, label, inputs } = request.prepare;
      const { calls = {}, sample } = prepare(
        GROUPS[group].rows.find((row) => row.label === label),
        inputs,
      );
      loops = Object.fromEntries(
        Object.entries(calls).map(([form, call]) => [form, { call, count: calibrate(call) }]),
      );
      reply({ forms: Object.keys(loops), sample });
    } else {
      const { call, count } = loops[request.time];
      reply({ seconds: timeLoop(call, count) / count });
    }
  }
}
