import './tasks.js';

import { startWorker } from 'ndlane/cluster';

const [redis, root] = process.argv.slice(2);
const worker = await startWorker({ redis, root, lockDuration: 1000, onError() {} });
process.once('SIGTERM', () => worker.close());
console.log('ready');
