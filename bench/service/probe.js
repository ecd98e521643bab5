// Loaded into the service, to measure it from within between two messages from its parent.
import { readFile } from 'node:fs/promises';
import { createHistogram, monitorEventLoopDelay } from 'node:perf_hooks';

const [TICK_MS, SAMPLE_MS] = [1, 50];

process.once('message', () => {
  const delay = monitorEventLoopDelay({ resolution: TICK_MS });
  const reads = createHistogram();
  const resident = [];
  delay.enable();
  setInterval(async () => {
    resident.push(process.memoryUsage.rss());
    const start = process.hrtime.bigint();
    await readFile(new URL(import.meta.url));
    reads.record(process.hrtime.bigint() - start);
  }, SAMPLE_MS);
  process.once('message', () => {
    const [delayMs, readMs] = [delay, reads].map((histogram) => histogram.percentile(99) / 1e6);
    process.send({ delayMs, readMs, resident }, () => process.exit());
  });
});
