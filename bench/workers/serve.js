// The part that the JavaScript contestants share. python.py follows the same steps.
import { createInterface } from 'node:readline';

import { GROUPS } from '../groups/index.js';

const MOST_GROWTH = 4;
/** A prime, so that the samples do not fall in one column. */
const SAMPLES = 997;
/** A call that takes longer than this is timed just once. */
const SLOW_SECONDS = 5;

/** Keeps results alive, so that the compiler cannot drop the calls. */
export let sink;

function callOften(call, count) {
  for (let turn = 0; turn < count; turn++) {
    // As in Python's timeit, a result is dead before the next is made.
    sink = undefined;
    sink = call();
  }
}

async function timeLoop(call, count) {
  const start = performance.now();
  if (call.isAsync) for (let turn = 0; turn < count; turn++) sink = await call();
  else callOften(call, count);
  // Results that are still pending are computed at the end of the turn, and that counts.
  await undefined;
  return (performance.now() - start) / 1000;
}

/** The time of one call, from a loop that is lengthened until it is long enough. */
async function secondsPerCall(loop) {
  for (;;) {
    const { call, count, turnSeconds } = loop;
    const seconds = await timeLoop(call, count);
    if (seconds > turnSeconds / 2) return seconds / count;
    loop.count = Math.ceil(count * Math.min(turnSeconds / seconds, MOST_GROWTH));
  }
}

/** Evenly spaced values, by which results are compared. */
export function sample(values) {
  const count = Math.min(SAMPLES, values.length);
  return Array.from({ length: count }, (_, k) =>
    Number(values[Math.floor((k * values.length) / count)]),
  );
}

/** `prepare(row, inputs)` gives the calls to time by form, a sample of the result, and maybe how long that took. */
export async function serve(version, prepare) {
  const reply = (value) => console.log(JSON.stringify(value));
  let loops = {};
  reply({ version, node: process.versions.node });
  for await (const line of createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    if (request.prepare) {
      const { group, label, inputs, plain, turnSeconds } = request.prepare;
      const {
        calls = {},
        sample,
        firstSeconds,
      } = await prepare(
        GROUPS[group].rows.find((row) => row.label === label),
        inputs,
      );
      loops = {};
      for (const [form, call] of Object.entries(calls)) {
        if (plain && ['scope', 'out'].includes(form)) continue;
        loops[form] =
          firstSeconds > SLOW_SECONDS ? { once: firstSeconds } : { call, count: 1, turnSeconds };
        if (!loops[form].once) await secondsPerCall(loops[form]);
      }
      reply({ forms: Object.keys(loops), sample });
    } else {
      const { call, count, once } = loops[request.time];
      // Between turns, caches go cold and an idle pool gives its memory back.
      if (!once) await timeLoop(call, Math.ceil(count / 3));
      reply({ seconds: once ?? (await secondsPerCall(loops[request.time])) });
    }
  }
}
