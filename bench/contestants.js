// Each contestant is a process of its own, which answers lines of JSON.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

import { LARGE_HEAP } from './runtime.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const PYTHON = process.env.PYTHON ?? 'python3';

const pythonRuns = (code) => spawnSync(PYTHON, ['-c', code]).status === 0;

async function start(name, command, args, env) {
  const child = spawn(command, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async () => {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${name} has stopped`);
    return JSON.parse(value);
  };
  return {
    name,
    ...(await answer()),
    ask(request) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      return answer();
    },
    stop: () => child.stdin.end(),
  };
}

/** ndlane on that `node` first, then those of the `wanted` others that are installed. */
export async function startContestants(node, threads, wanted) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: threads, OMP_NUM_THREADS: threads };
  // These would keep OpenBLAS from choosing its best kernels.
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  // Without these, glibc hands freed arrays back to the system, and each new one pays page faults.
  const forPython = {
    ...env,
    MALLOC_MMAP_THRESHOLD_: 32 * 2 ** 20,
    MALLOC_TRIM_THRESHOLD_: 2 ** 30,
  };
  const heldToAvx2 = {
    ...forPython,
    OPENBLAS_CORETYPE: 'Haswell',
    NPY_DISABLE_CPU_FEATURES: 'X86_V4 AVX512_ICL AVX512_SPR',
  };
  const hasAvx512 =
    "from numpy._core._multiarray_umath import __cpu_features__ as f; assert f['AVX512F']";
  if (!pythonRuns('import numpy'))
    throw new Error(`The benchmark needs NumPy 2 in ${PYTHON}; set PYTHON to choose another.`);

  const python = here('workers/python.py');
  const contestants = [
    await start('ndlane', node, [here('workers/ndlane.js')], env),
    await start('numpy', PYTHON, [python, 'numpy'], forPython),
  ];
  const wants = (name) => wanted?.includes(name) ?? true;
  if (wants('heap'))
    contestants.push(await start('heap', node, [...LARGE_HEAP, here('workers/ndlane.js')], env));
  if (wants('numpy-avx2') && pythonRuns(hasAvx512))
    contestants.push(await start('numpy-avx2', PYTHON, [python, 'numpy'], heldToAvx2));
  if (wants('torch') && pythonRuns('import torch'))
    contestants.push(await start('torch', PYTHON, [python, 'torch'], forPython));
  if (wants('numpy-ts')) {
    if (!existsSync(here('node_modules/numpy-ts')))
      spawnSync('npm', ['ci'], { cwd: here('.'), stdio: ['ignore', 2, 2] });
    contestants.push(
      await start(
        'numpy-ts',
        node,
        ['--max-old-space-size=8192', here('workers/numpy-ts.js')],
        env,
      ),
    );
  }
  return contestants;
}
