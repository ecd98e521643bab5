// What a download or a checkout leaves in place of a file.
import { FormatError } from '../../core/errors.js';
import type { Flow } from './flow.js';
import type { Task } from './task.js';

/** A stand-in shows within so many bytes. */
export const TELLING_BYTES = 1024;

const STAND_INS: readonly (readonly [RegExp, string])[] = [
  [
    /^version https:\/\/\S+\/spec\/v1\s/,
    'a Git LFS pointer, not the file itself; fetch that with `git lfs pull`',
  ],
  [
    /^(?:<\?xml[^>]*>\s*)?(?:<!--(?:(?!-->)[^])*-->\s*)*<(?:!doctype\s+html|html\s|(?:html|head|body)>[^<,;]*<)/i,
    'an HTML page, not the file itself; the download may have given an error, a login or a preview',
  ],
];

/** `first` has the first bytes of the data. */
export function refuseStandIn(name: string, first: Buffer): void {
  const start = first.toString('utf8', 0, TELLING_BYTES).trimStart();
  const found = STAND_INS.find(([pattern]) => pattern.test(start));
  if (found) throw new FormatError(`${name}: the data is ${found[1]}`);
}

/** Refuses data that is not of the format, as the stand-in that it is or else with `cause`. `taken` came before the flow. */
export function* refuseForeign(
  name: string,
  flow: Flow,
  cause: string,
  taken: Buffer = Buffer.alloc(0),
): Task<never> {
  const more = Buffer.alloc(TELLING_BYTES);
  refuseStandIn(name, Buffer.concat([taken, more.subarray(0, yield* flow.fill(more))]));
  throw new FormatError(`${name}: ${cause}`);
}
