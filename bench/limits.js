// What the hardware can do at best, from a small program that shares no code with ndlane.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** `{ flops, cacheBandwidth, memoryBandwidth }` for each second, or nothing without a compiler. */
export function measureLimits(folder, threads) {
  const program = join(folder, 'limits');
  const source = fileURLToPath(new URL('limits.cc', import.meta.url));
  try {
    execFileSync(process.env.CXX ?? 'c++', [
      '-std=c++17',
      '-O3',
      '-march=native',
      '-ffp-contract=fast',
      '-pthread',
      source,
      '-o',
      program,
    ]);
  } catch {
    return undefined;
  }
  return JSON.parse(execFileSync(program, [String(threads)], { encoding: 'utf8' }));
}
