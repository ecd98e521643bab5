// Loads the search service on loopback for a bounded time: npm run bench:service -- [seconds] [--node 24] [--heap].
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';

import autocannon from 'autocannon';

import { LARGE_HEAP, NODE_OPTION, nodeOf } from '../runtime.js';

const CONNECTIONS = 16;
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { ...NODE_OPTION, heap: { type: 'boolean' } },
});
const duration = Math.min(Number(positionals[0]) || 20, 600);

const service = fork(new URL('../../examples/search-service/main.js', import.meta.url), ['0'], {
  execPath: nodeOf(options.node),
  execArgv: [
    ...(options.heap ? LARGE_HEAP : []),
    '--import',
    new URL('probe.js', import.meta.url).href,
  ],
  stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
});
try {
  const [address] = /http\S+/.exec((await once(service.stdout, 'data'))[0]);
  const body = JSON.stringify({
    vector: Array.from({ length: 384 }, (_, k) => Math.sin(k)),
    k: 10,
  });
  const load = (seconds) =>
    autocannon({
      url: `${address}/search`,
      method: 'POST',
      body,
      connections: CONNECTIONS,
      duration: seconds,
    });
  console.error(`Warming up, then ${duration} s with ${CONNECTIONS} connections…`);
  await load(2);
  service.send('start');
  const { requests, latency, non2xx, errors } = await load(duration);
  service.send('stop');
  const [{ delayMs, readMs, resident }] = await once(service, 'message');
  const quarters = [1, 2, 3, 4].map((k) =>
    (resident[Math.floor((k * resident.length) / 4) - 1] / 1e6).toFixed(0),
  );
  console.log(`Requests a second       ${requests.average.toFixed(0)}, with ${non2xx + errors} failures
Latency, p99            ${latency.p99} ms
Event-loop delay, p99   ${delayMs.toFixed(1)} ms (the target is under 10)
A file read, p99        ${readMs.toFixed(1)} ms
Resident, by quarter    ${quarters.join(', ')} MB`);
} finally {
  service.kill();
}
