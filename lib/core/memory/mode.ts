import { readChoice } from '../calls/arguments.js';

const setting = readChoice('ndlane', 'NDLANE_RECYCLE', process.env.NDLANE_RECYCLE || undefined, [
  '1',
  '0',
  'stress',
]);

export const recycling = {
  /** Whether the library may ask V8 for collections, and let results wait. */
  collects: setting !== '0',
};

/**
 * NDLANE_RECYCLE=stress, for tests. Each array gets its own block, each allocation collects, and
 * freed memory is overwritten, so that a use after free gives wrong values at once. Results of any size
 * may be pending.
 */
export const IS_STRESSED = setting === 'stress';

/** Sets every bit, which makes each float a NaN. */
export function poison(buffer: ArrayBufferLike): void {
  Buffer.from(buffer).fill(0xff);
}
