// What the process runs on, and the limits that a user can set.
import { addon, version } from '../../addon/load.js';
import { printing, type PrintOptions, readPrintOptions } from '../arrays/printing.js';
import { readChoice, readFlag, readOptions, readWhole } from '../calls/arguments.js';
import { limits } from '../memory/limits.js';
import { recycling } from '../memory/mode.js';

/** What {@link info} reports. */
export interface Info {
  version: string;
  /** The instruction set of the kernels. */
  simd: 'avx2' | 'neon' | 'scalar';
  /** Whether some of the `'avx2'` kernels use AVX-512. */
  avx512?: boolean;
  /** The most threads that one call uses, counting the caller's. */
  threads: number;
}

/** The version, the instruction set in use and the number of threads. */
export function info(): Required<Info> {
  const { target } = addon;
  const avx512 = target === 'avx2+avx512';
  return { version, simd: avx512 ? 'avx2' : target, avx512, threads: addon.threads() };
}

/** What {@link configure} takes. */
export interface Settings {
  /** The size of the one pool that the whole process shares, from 1 to 256. */
  threads?: number;
  /** The largest single allocation. By default, the memory available to the process. */
  maxBytes?: number;
  /**
   * Whether this thread asks V8 for young collections, to reuse dead arrays sooner, and lets light ops
   * share a pass. It does by default.
   */
  recycle?: boolean;
  /** How this thread prints arrays. */
  print?: PrintOptions;
}

/**
 * Changes the given settings.
 *
 * @example
 * nd.configure({ threads: 2, maxBytes: 2 ** 30 });
 */
export function configure(settings: Settings): void {
  const { threads, maxBytes, recycle, print } = readOptions('configure', settings, [
    'threads',
    'maxBytes',
    'recycle',
    'print',
  ]);
  const printed = readPrintOptions('configure', print);
  const collects = readFlag('configure', 'recycle', recycle, recycling.collects);
  const count =
    threads === undefined
      ? undefined
      : readWhole('configure', 'threads', threads, 1, addon.maxThreads);
  if (maxBytes !== undefined) {
    limits.maxBytes =
      maxBytes === Infinity ? maxBytes : readWhole('configure', 'maxBytes', maxBytes, 1);
    addon.limitScratch(Math.min(maxBytes, Number.MAX_SAFE_INTEGER));
  }
  if (count !== undefined) addon.threads(count);
  recycling.collects = collects;
  Object.assign(printing, printed);
}

function applyEnvironment(): void {
  const { NDLANE_SIMD: simd, NDLANE_THREADS: threads } = process.env;
  // The addon has read NDLANE_SIMD already, but ignores unknown values. This reports them.
  if (simd) readChoice('ndlane', 'NDLANE_SIMD', simd, ['scalar', 'avx2', 'neon']);
  const count = threads
    ? readWhole('ndlane', 'NDLANE_THREADS', Number(threads) || threads, 1, addon.maxThreads)
    : undefined;
  // The pool and the scratch limit are process-wide, so a worker that starts later must not undo
  // configure().
  if (addon.firstLoad) {
    addon.threads(count);
    addon.limitScratch(limits.maxBytes);
  }
}

applyEnvironment();
