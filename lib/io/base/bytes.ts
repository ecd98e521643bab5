// The bytes of arrays that no user has, on their way in and out.
import { arrayOf, NDArray, stateOf } from '../../core/arrays/ndarray.js';
import { ArrayState } from '../../core/arrays/state.js';
import { plain } from '../../core/calls/dispatch.js';
import { FormatError } from '../../core/errors.js';
import { current, Storage } from '../../core/memory/storage.js';
import { TypeInfo, types } from '../../core/types/dtype.js';
import { copyAs } from '../../ops/base/copy.js';
import { logicalOr } from '../../ops/elementwise/logic.js';
import { sliced, span } from '../../ops/index/slice.js';

/** Long enough to hide the cost of a system call, and short enough that no step takes more than a few milliseconds. */
export const BLOCK_BYTES = 4 * 2 ** 20;

export function truncated(name: string, what: string): FormatError {
  return new FormatError(`${name}: the data ends in the middle of ${what}`);
}

/**
 * Some bytes of a plain array, from its first element on. A Buffer cannot span a large one. After an
 * elementwise op on the array, call this anew before writing: the op's result may be pending.
 */
export function bytesIn(array: NDArray, start = 0, length = array.nbytes - start): Buffer {
  current.tracer?.giveUp('it reads or writes the bytes of a file');
  const { storage, offset, type } = stateOf(array);
  current.interceptor?.read(storage, 'io');
  storage.spareSnapshot('io');
  return Buffer.from(
    storage.block.surrender(),
    storage.block.start + storage.byteOffset + offset * type.itemsize + start,
    length,
  );
}

/** The bytes of a dense array, a block at a time. */
export function* blocksIn(
  array: NDArray,
  start = 0,
  length = array.nbytes - start,
): Generator<Buffer, void> {
  for (let done = 0; done < length; done += BLOCK_BYTES)
    yield bytesIn(array, start + done, Math.min(BLOCK_BYTES, length - done));
}

/** Reverses the bytes of each number. */
export function swapBytes(bytes: Buffer, type: TypeInfo): void {
  const width = type.itemsize / type.parts;
  if (width > 1) bytes[`swap${(8 * width) as 16 | 32 | 64}`]();
}

/** The same elements, whatever becomes of the array until `release`. A buffer that a user has can still change. */
export function held(name: string, given: NDArray): { array: NDArray; release: () => void } {
  const { type, layout, storage, offset } = stateOf(plain(name, given));
  storage.requireIntact(name);
  if (!current.tracer) current.interceptor?.read(storage, name);
  const loan = storage.exposed ? undefined : storage.lend();
  const bytes = loan?.bytes ?? new Storage(storage.block, storage.byteLength, storage.home);
  return {
    array: arrayOf(new ArrayState(type, layout, bytes, offset)),
    release: () => loan?.repay(),
  };
}

/** The bytes of a held array in C order. Each block is good until the next is asked for. */
export function* blocksInOrder(name: string, array: NDArray): Generator<Buffer, void> {
  const { type, layout, storage } = stateOf(array);
  if (layout.contiguous && !storage.exposed && type !== types.bool) return yield* blocksIn(array);
  if (array.nbytes <= BLOCK_BYTES) {
    // Any byte but 0 is true here, but other readers expect 1.
    const copy: NDArray = type === types.bool ? logicalOr(array, false) : copyAs(name, array);
    yield bytesIn(copy);
    return copy.dispose();
  }
  const [length] = layout.shape;
  const count = Math.floor(BLOCK_BYTES / (array.nbytes / length));
  for (let start = 0; start < length; start += count || 1)
    yield* blocksInOrder(
      name,
      count > 0 ? span(name, array, 0, start, start + count) : sliced(name, array, [start]),
    );
}
