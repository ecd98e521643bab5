import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The program that starts this Node. Under another loader or an emulator, `execPath` does not. */
export const NODE = process.env.NDLANE_TEST_NODE ?? process.execPath;

/** Runs Node in the project's folder. */
export function runNode(args, env = {}) {
  return spawnSync(NODE, args, {
    cwd: ROOT,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
}

/** Calls `fn(nd)` in a new process, and returns its result. `fn` cannot use outer variables. */
export function inChild(fn, { env, flags = [] } = {}) {
  const code = `import * as nd from 'ndlane'; console.log(JSON.stringify(await (${fn})(nd)));`;
  const { status, signal, stdout, stderr } = runNode(
    [...flags, '--input-type=module', '-e', code],
    env,
  );
  if (status !== 0) throw new Error(`the child ended with ${signal ?? status}: ${stderr}`);
  return JSON.parse(stdout);
}
