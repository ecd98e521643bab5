// A worker for the accumulators: node examples/cluster/worker.js redis://host:6379 /shared/data
import { startWorker } from 'ndlane/cluster';

const [redis, root] = process.argv.slice(2);
const worker = await startWorker({ redis, root });
process.once('SIGTERM', () => worker.close());
console.log(`Taking jobs on the files in ${root}`);
