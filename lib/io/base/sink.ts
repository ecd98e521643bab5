// Where written bytes go, and the arrays that a writer holds meanwhile.
import { NDArray } from '../../core/arrays/ndarray.js';
import { freshBuffer } from '../../core/memory/buffers.js';
import { bytesFor } from '../../core/memory/new-storage.js';
import { types } from '../../core/types/dtype.js';
import { held } from './bytes.js';
import { atOnce, runNow, type Task } from './task.js';

export interface Sink {
  /** How many bytes have been written. */
  readonly length: number;
  /** At the end, or over the very bytes of one earlier write. It is done with them when the step ends. */
  write(bytes: Uint8Array, position?: number): Task<void>;
}

/** A writer has checked its arguments and holds its arrays before anything is written. */
export type Writer = (hold: (array: NDArray) => NDArray) => (sink: Sink) => Task<void>;

class MemorySink implements Sink {
  length = 0;
  readonly pieces = new Map<number, Buffer>();

  constructor(private readonly name: string) {}

  write(bytes: Uint8Array, position = this.length): Task<void> {
    const now = (): void => {
      this.length = bytesFor(
        this.name,
        types.uint8,
        Math.max(this.length, position + bytes.length),
      );
      if (bytes.length > 0) this.pieces.set(position, Buffer.from(bytes));
    };
    return atOnce(now);
  }
}

export class Holdings {
  private readonly releases: (() => void)[] = [];

  constructor(private readonly name: string) {}

  readonly hold = (given: NDArray): NDArray => {
    const { array, release } = held(this.name, given);
    this.releases.push(release);
    return array;
  };

  release(): void {
    for (const release of this.releases) release();
  }
}

export function writeToMemory(name: string, writer: Writer): Uint8Array {
  const [sink, holdings] = [new MemorySink(name), new Holdings(name)];
  try {
    runNow(writer(holdings.hold)(sink));
  } finally {
    holdings.release();
  }
  const bytes = Buffer.from(freshBuffer(name, sink.length, false));
  for (const [position, piece] of sink.pieces) bytes.set(piece, position);
  return bytes;
}
