import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Awaits `work(nd, argument)` in a new process. `work` cannot use outer variables. */
export async function measureInChild(work, argument) {
  const code = `import * as nd from 'ndlane';
    import { readFileSync } from 'node:fs';
    // On Linux, maxRSS starts from that of the parent.
    const peak = () => 1024 * (process.platform === 'linux' ? Number(/VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status'))[1]) : process.resourceUsage().maxRSS);
    const [before, start] = [peak(), performance.now()];
    const result = await (${work})(nd, ${JSON.stringify(argument)});
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ result, seconds, peakBytes: peak(), addedBytes: peak() - before }));`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', code],
    { cwd: new URL('..', import.meta.url) },
  );
  return JSON.parse(stdout);
}
