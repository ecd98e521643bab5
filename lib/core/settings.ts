// What the process runs on, and the limits that a user can set.
import { addon, version } from '../addon/load.js';
import { readChoice, readOptions, readWhole } from './arguments.js';
import { limits } from './memory/limits.js';

/** What {@link info} reports. */
export interface Info {
  version: string;
  /** The instruction set of the kernels. With `'avx2'`, some use AVX-512 where the CPU has it. */
  simd: 'avx2' | 'neon' | 'scalar';
  /** The most threads that one call uses, counting the caller's. */
  threads: number;
}

/** The version, the instruction set in use and the number of threads. */
export function info(): Info {
  const simd = addon.target === 'avx2+avx512' ? 'avx2' : addon.target;
  return { version, simd, threads: addon.threads() };
}

/** What {@link configure} takes. */
export interface Settings {
  /** The size of the one pool that the whole process shares, from 1 to 256. */
  threads?: number;
  /** The largest single allocation. By default, the memory available to the process. */
  maxBytes?: number;
}

/**
 * Changes the given settings.
 *
 * @example
 * nd.configure({ threads: 2, maxBytes: 2 ** 30 });
 */
export function configure(settings: Settings): void {
  const { threads, maxBytes } = readOptions('configure', settings, ['threads', 'maxBytes']);
  if (threads !== undefined) readWhole('configure', 'threads', threads, 1, addon.maxThreads);
  if (maxBytes !== undefined) {
    limits.maxBytes =
      maxBytes === Infinity ? maxBytes : readWhole('configure', 'maxBytes', maxBytes, 1);
    addon.limitScratch(Math.min(maxBytes, Number.MAX_SAFE_INTEGER));
  }
  if (threads !== undefined) addon.threads(threads);
}

function applyEnvironment(): void {
  const { NDLANE_SIMD: simd, NDLANE_THREADS: threads } = process.env;
  // The binary has read this one itself, and passed over what it does not know.
  if (simd) readChoice('ndlane', 'NDLANE_SIMD', simd, ['scalar', 'avx2', 'neon']);
  const count = threads
    ? readWhole('ndlane', 'NDLANE_THREADS', Number(threads) || threads, 1, addon.maxThreads)
    : undefined;
  // These are shared by the process, so a worker that starts later must not undo configure().
  if (addon.firstLoad) {
    addon.threads(count);
    addon.limitScratch(limits.maxBytes);
  }
}

applyEnvironment();
