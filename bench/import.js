// How much longer than an empty script one takes that imports the package.
import { spawnSync } from 'node:child_process';

const SCRIPTS = ['', "import 'ndlane';"];
const times = SCRIPTS.map(() => []);
for (let round = 0; round < 21; round++) {
  SCRIPTS.forEach((code, k) => {
    const start = performance.now();
    spawnSync(process.execPath, ['--input-type=module', '-e', code || ';'], {
      cwd: new URL('..', import.meta.url),
      stdio: 'inherit',
    });
    times[k].push(performance.now() - start);
  });
}
const [empty, importing] = times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
console.log(
  `An empty script takes ${empty.toFixed(0)} ms, and importing ndlane adds ${(importing - empty).toFixed(0)} ms; the target is 30.`,
);
