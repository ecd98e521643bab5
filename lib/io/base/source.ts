// Bytes that can be read at any position: in memory, or in a file.
import type { FileHandle } from 'node:fs/promises';

import { readSignal } from '../../defer/defer.js';
import { allocate } from '../../core/arrays/allocate.js';
import { denseLayout } from '../../core/arrays/layout.js';
import { NDArray } from '../../core/arrays/ndarray.js';
import { allAxes, type Shape } from '../../core/arrays/shape.js';
import { requireFunction } from '../../core/calls/arguments.js';
import { FormatError, show, ValueError } from '../../core/errors.js';
import { builtin } from '../../core/host/builtins.js';
import { freshBuffer } from '../../core/memory/buffers.js';
import { bytesFor } from '../../core/memory/new-storage.js';
import { TypeInfo, types } from '../../core/types/dtype.js';
import { borrow, windowOf } from '../../ops/base/borrow.js';
import { blocksIn } from './bytes.js';
import { type Flow, readBytes, StreamFlow } from './flow.js';
import type { ByteStream, Path, ReadOptions } from './given.js';
import { atOnce, runLater, type Task, waitFor } from './task.js';

export const READ_OPTIONS = ['signal', 'onProgress'] as const;

export abstract class Source {
  /** The bytes that have been read, and that are to be in all. */
  done = 0;
  total: number;
  onProgress: ReadOptions['onProgress'];

  constructor(
    readonly name: string,
    readonly size: number,
  ) {
    this.total = size;
  }

  /** Fills the targets with the bytes from `position` on, which are known to be there. */
  protected abstract load(targets: Iterable<Uint8Array>, position: number): Task<void>;

  requireBytes(position: number, length: number, what: string): void {
    if (position >= 0 && position + length <= this.size) return;
    throw new FormatError(
      `${this.name}: ${what} would take bytes ${position} to ${position + length}, but the data ends at ${this.size}`,
    );
  }

  *bytes(position: number, length: number, what: string): Task<Buffer> {
    this.requireBytes(position, length, what);
    const buffer = Buffer.from(
      freshBuffer(this.name, bytesFor(this.name, types.uint8, length), false),
    );
    yield* this.load([buffer], position);
    return buffer;
  }

  /** Fills some bytes of a new array. */
  loadInto(array: NDArray, position: number, start = 0, length = array.nbytes - start): Task<void> {
    return this.load(blocksIn(array, start, length), position);
  }

  /** A C-order array of little-endian elements, which may share the memory of the source. */
  *array(type: TypeInfo, shape: Shape, position: number): Task<NDArray> {
    const array = allocate(this.name, type, shape);
    yield* this.loadInto(array, position);
    return array;
  }

  flow(start = 0, end = this.size): Flow {
    let position = start;
    const load = (target: Uint8Array): Task<void> => this.load([target], position);
    return {
      *fill(target) {
        const count = Math.min(target.length, end - position);
        if (count > 0) yield* load(target.subarray(0, count));
        position += count;
        return count;
      },
    };
  }
}

export class MemorySource extends Source {
  private readonly buffer: Buffer;

  constructor(name: string, given: unknown) {
    const buffer = readBytes(name, given);
    super(name, buffer.length);
    this.buffer = buffer;
  }

  override *array(type: TypeInfo, shape: Shape, position: number): Task<NDArray> {
    // Bytes may be quantised blocks, which start with a float16.
    if ((this.buffer.byteOffset + position) % Math.max(type.itemsize / type.parts, 2) !== 0)
      return yield* super.array(type, shape, position);
    return borrow(this.name, type, denseLayout(shape), windowOf(this.name, this.buffer), position);
  }

  protected load(targets: Iterable<Uint8Array>, start: number): Task<void> {
    let position = start;
    const now = (): void => {
      for (const target of targets) position += this.buffer.copy(target, 0, position);
    };
    return atOnce(now);
  }
}

/** The most that one system call is asked for. */
export const MOST_READ_BYTES = 2 ** 30;

export function shortened(name: string): FormatError {
  return new FormatError(`${name}: the file became shorter while it was read`);
}

/** Two reads at a time use two cores for the copy out of the page cache, and leave libuv's other threads free. */
const READERS = 2;

class FileSource extends Source {
  constructor(
    name: string,
    private readonly handle: FileHandle,
    size: number,
  ) {
    super(name, size);
  }

  protected load(targets: Iterable<Uint8Array>, start: number): Task<void> {
    const queue = targets[Symbol.iterator]();
    let [next, failed] = [start, false];
    const work = async (signal: AbortSignal | undefined): Promise<void> => {
      for (let item; !failed && !signal?.aborted && !(item = queue.next()).done;) {
        const position = next;
        next += item.value.length;
        await this.read(item.value, position);
      }
    };
    return waitFor(async (signal) => {
      const attempts = allAxes(READERS).map(() =>
        work(signal).catch((error: unknown) => ((failed = true), Promise.reject(error as Error))),
      );
      // No read may still be under way when the targets are let go.
      await Promise.allSettled(attempts);
      await Promise.all(attempts);
    });
  }

  private async read(target: Uint8Array, position: number): Promise<void> {
    for (let filled = 0; filled < target.length;) {
      const { bytesRead } = await this.handle.read(
        target,
        filled,
        Math.min(target.length - filled, MOST_READ_BYTES),
        position + filled,
      );
      if (bytesRead === 0) throw shortened(this.name);
      filled += bytesRead;
    }
    this.done += target.length;
    if (this.done < this.total) this.onProgress?.({ done: this.done, total: this.total });
  }
}

function isPath(value: unknown): value is Path {
  return typeof value === 'string' || value instanceof URL;
}

export function readPath(name: string, path: unknown): Path {
  if (isPath(path)) return path;
  throw new ValueError(`${name}: expected the path of a file, got ${show(path)}`);
}

export function readMonitoring(name: string, { signal, onProgress }: ReadOptions): ReadOptions {
  if (onProgress !== undefined) requireFunction(name, onProgress);
  readSignal(name, signal)?.throwIfAborted();
  return { signal, onProgress };
}

/** An open file. One that cannot seek, such as a pipe, has no `source`. */
export interface Opened {
  readonly handle: FileHandle;
  readonly source: Source | undefined;
}

async function openFile(name: string, path: unknown, { onProgress }: ReadOptions): Promise<Opened> {
  const handle = await builtin.fs.open(readPath(name, path));
  try {
    const stats = await handle.stat();
    return {
      handle,
      source: stats.isFile()
        ? Object.assign(new FileSource(name, handle, stats.size), { onProgress })
        : undefined,
    };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

export async function readFromFile<T>(
  name: string,
  path: unknown,
  options: ReadOptions,
  read: (source: Source) => Task<T>,
): Promise<T> {
  const { signal, onProgress } = readMonitoring(name, options);
  const opened = await openFile(name, path, { onProgress });
  try {
    const source =
      opened.source ?? new MemorySource(name, await opened.handle.readFile({ signal }));
    const result = await runLater(read(source), signal);
    onProgress?.({ done: source.total, total: source.total });
    return result;
  } finally {
    await opened.handle.close();
  }
}

/** What gives the pieces of a file or stream in turn, and nothing at the end. */
export type Chunker<T> = (
  flow: Flow,
  source: Source | undefined,
) => { next(): Task<T | undefined>; close?(): void };

export async function* readInChunks<T>(
  name: string,
  from: unknown,
  options: ReadOptions,
  chunker: Chunker<T>,
): AsyncGenerator<T, void> {
  const { signal, onProgress } = readMonitoring(name, options);
  if (!isPath(from) && !(typeof from === 'object' && from !== null && Symbol.asyncIterator in from))
    throw new ValueError(`${name}: expected the path of a file, or a stream, got ${show(from)}`);
  const opened = isPath(from) ? await openFile(name, from, { onProgress }) : undefined;
  let done = 0;
  const flow =
    opened?.source?.flow() ??
    new StreamFlow(
      name,
      opened?.handle.createReadStream({ autoClose: false }) ?? (from as ByteStream),
      (count) => onProgress?.({ done: (done += count), total: NaN }),
    );
  const chunks = chunker(flow, opened?.source);
  try {
    for (let chunk; (chunk = await runLater(chunks.next(), signal)) !== undefined;) yield chunk;
    if (opened?.source) onProgress?.({ done: opened.source.total, total: opened.source.total });
  } finally {
    chunks.close?.();
    flow.close?.();
    await opened?.handle.close();
  }
}
