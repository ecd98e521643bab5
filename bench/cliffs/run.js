// Sweeps sizes, and reports each that is much slower than a neighbour, or slower for its threads.
// Usage: npm run bench:cliffs -- [pattern] [--busy] [--all]. With --busy, another process spins.
import { spawn } from 'node:child_process';
import { parseArgs } from 'node:util';

import * as nd from '../../dist/bundle/index.js';
import { SWEEPS } from './sweeps.js';

/** Lesser ratios are within the noise of a shared machine. */
const CLIFF = 1.6;
const DRAG = 1.25;
const LOOP_MS = 4;
const { threads } = nd.info();
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { busy: { type: 'boolean' }, all: { type: 'boolean' } },
});

/** Microseconds for a call in a scope, which leaves the collector's rhythm out. */
function timeLoop(call, ms) {
  const start = performance.now();
  const discarding = () => void call();
  for (let count = 1; ; count++) {
    nd.scope(discarding);
    const passed = performance.now() - start;
    if (passed > ms) return (1000 * passed) / count;
  }
}

/** Median times with one thread and with all, taken in turn. */
function measure(call, rounds) {
  const times = [[], []];
  timeLoop(call, LOOP_MS);
  for (let round = 0; round < rounds; round++) {
    [1, threads].forEach((count, k) => {
      nd.configure({ threads: count });
      times[k].push(timeLoop(call, options.busy ? 5 * LOOP_MS : LOOP_MS));
    });
  }
  return times.map((list) => list.sort((a, b) => a - b)[rounds >> 1]);
}

function findings(points) {
  return points.flatMap(({ n, alone, time, work }, k) => {
    const found =
      time > DRAG * alone ? [`${n}: ${(time / alone).toFixed(1)}× its time on one thread`] : [];
    // A smaller size may cost more for each element, as the call's own cost is shared by fewer.
    const before = points[k - 1] ? time / work / (points[k - 1].time / points[k - 1].work) : 0;
    const after = points[k + 1]
      ? time / points[k + 1].time / Math.max(1, work / points[k + 1].work)
      : 0;
    if (before > CLIFF) found.push(`${n}: ${before.toFixed(1)}× as slow as ${points[k - 1].n}`);
    else if (after > CLIFF && work < points[k + 1].work)
      found.push(`${n}: ${after.toFixed(1)}× as slow as ${points[k + 1].n}`);
    return found;
  });
}

const spinner =
  options.busy && spawn(process.execPath, ['-e', 'for (;;) if (process.ppid === 1) break;']);
try {
  const small = SWEEPS.add.make(16);
  const overhead = () =>
    Math.min(
      ...[1, 2, 3].map(() =>
        timeLoop(() => {
          for (let k = 0; k < 1000; k++) small();
        }, 100),
      ),
    );
  const fresh = overhead();
  for (const [name, { sizes, work, make }] of Object.entries(SWEEPS)) {
    if (!new RegExp(positionals[0] ?? '').test(name)) continue;
    const take = (n, rounds) => {
      const [alone, time] = measure(make(n), rounds);
      return { n, alone, time, work: work(n) };
    };
    let points = sizes.map((n) => take(n, 3));
    // What stands out is measured again, for longer.
    const suspects = findings(points).flatMap((text) => text.match(/^\d+|\d+$/g).map(Number));
    points = points.map((point) => (suspects.includes(point.n) ? take(point.n, 11) : point));
    console.log(`${name}: ${findings(points).join('; ') || 'smooth'}`);
    if (options.all)
      console.log(
        points
          .map(({ n, alone, time }) => `  ${n} ${alone.toPrecision(3)}/${time.toPrecision(3)} µs`)
          .join(''),
      );
  }
  console.log(
    `An add of 16 takes ${(overhead() / fresh).toFixed(2)}× as long after all this as in a fresh process.`,
  );
} finally {
  if (spinner) spinner.kill();
}
