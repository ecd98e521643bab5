// A script is the log of the primitives that a function called. If the function never looked at a
// length and wrote nothing, they can be called again for arguments of other lengths, without the
// function.
import { arrayOf, isNDArray, type NDArray, stateOf } from '../../core/arrays/ndarray.js';
import { ArrayState } from '../../core/arrays/state.js';
import { isList } from '../../core/calls/arguments.js';
import { dispatch, type Primitive } from '../../core/calls/dispatch.js';
import { permanentStorage } from '../../core/memory/new-storage.js';
import { type Storage } from '../../core/memory/storage.js';
import type { TypeInfo } from '../../core/types/dtype.js';
import { watched } from './stand-ins.js';

/** A function with larger constants is traced again instead. */
const MOST_CONSTANT_BYTES = 2 ** 26;

/** One entry of the log. It defines one numbered value, or for a call one for each result. */
type Line =
  | { readonly kind: 'argument'; readonly position: number }
  | { readonly kind: 'number'; readonly position: number; readonly type: TypeInfo }
  | { readonly kind: 'outer' | 'constant'; readonly array: NDArray }
  | {
      readonly kind: 'call';
      readonly primitive: Primitive<unknown, unknown>;
      readonly inputs: readonly number[];
      readonly parameters: unknown;
    };

/** What a script needs to know of the storages that it meets. */
interface Sorter {
  isConstant(storage: Storage): boolean;
  isOuter(storage: Storage): boolean;
}

/** Supplies the inputs of a script that is replayed. */
export interface Supplier {
  argument(position: number): NDArray;
  number(position: number, type: TypeInfo): NDArray;
  constant(storage: Storage): void;
}

export class Script {
  /** Whether the script is valid for arguments of other lengths. */
  isGeneral = true;
  private readonly lines: Line[] = [];
  private readonly results: number[] = [];
  private readonly numbers = new WeakMap<NDArray, number>();
  private readonly unwatched = new WeakMap<NDArray, NDArray>();
  private count = 0;
  private constantBytes = 0;

  constructor(private sorter: Sorter | undefined) {}

  readonly abandon = (): void => {
    if (!this.sorter) return;
    this.isGeneral = false;
    this.lines.length = 0;
  };

  /** Logs an argument. Returns the array to pass on, which detects reads of its lengths. */
  argument(position: number, array: NDArray): NDArray {
    this.lines.push({ kind: 'argument', position });
    return this.value(array, true);
  }

  number(position: number, type: TypeInfo, array: NDArray): NDArray {
    if (!this.isGeneral) return array;
    this.lines.push({ kind: 'number', position, type });
    return this.value(array, false);
  }

  /** The array without the proxy that detects reads of its lengths. */
  bare(array: NDArray): NDArray {
    const known = this.unwatched.get(array);
    return known && stateOf(known).storage === stateOf(array).storage ? known : array;
  }

  call(
    primitive: Primitive<unknown, unknown>,
    given: readonly NDArray[],
    parameters: unknown,
    out?: NDArray,
  ): unknown {
    const bare = given.map((array) => this.bare(array));
    const isConstant = (array: NDArray): boolean =>
      (this.sorter as Sorter).isConstant(stateOf(array).storage);
    const isLogged = this.isGeneral && !(bare.every(isConstant) && (!out || isConstant(out)));
    if (isLogged && out) this.abandon();
    const inputs = isLogged ? given.map((array) => this.numberOf(array)) : [];
    const result = primitive.run(bare, parameters, out && this.bare(out));
    if (out) return out;
    if (!isLogged || !this.isGeneral) return result;
    this.lines.push({ kind: 'call', primitive, inputs, parameters });
    const varies = bare.some((array, k) => array !== given[k]);
    const value = (each: unknown): unknown =>
      isNDArray(each) ? this.value(each, varies) : (this.abandon(), each);
    return isList(result) ? result.map(value) : value(result);
  }

  /** Ends the log with the arrays that the function returned. */
  close(results: readonly NDArray[]): void {
    for (const array of results) this.results.push(this.numberOf(array));
    this.sorter = undefined;
  }

  replay(supplier: Supplier): NDArray[] {
    const values: NDArray[] = [];
    for (const line of this.lines) {
      if (line.kind === 'argument') {
        values.push(supplier.argument(line.position));
      } else if (line.kind === 'number') {
        values.push(supplier.number(line.position, line.type));
      } else if (line.kind === 'call') {
        const inputs = line.inputs.map((number) => values[number]);
        const result = dispatch(line.primitive, inputs, line.parameters);
        for (const each of isList(result) ? result : [result]) values.push(each as NDArray);
      } else {
        if (line.kind === 'constant') supplier.constant(stateOf(line.array).storage);
        values.push(line.array);
      }
    }
    return this.results.map((number) => values[number]);
  }

  /** Whether the captured arrays that the script uses are still alive. */
  get isIntact(): boolean {
    return this.lines.every(
      (line) => line.kind !== 'outer' || !stateOf(line.array).storage.lifetime.ended,
    );
  }

  private value(array: NDArray, varies: boolean): NDArray {
    const { layout, storage } = stateOf(array);
    const seen = varies ? twinOf(array, watched(layout, this.abandon), storage) : array;
    if (varies) this.unwatched.set(seen, array);
    this.numbers.set(seen, this.count++);
    return seen;
  }

  private numberOf(array: NDArray): number {
    const known = this.numbers.get(array);
    if (known !== undefined || !this.isGeneral) return known ?? -1;
    const { storage, layout } = stateOf(array);
    const sorter = this.sorter as Sorter;
    if (sorter.isOuter(storage)) {
      this.lines.push({ kind: 'outer', array });
      this.numbers.set(array, this.count);
    } else if (sorter.isConstant(storage) && !storage.isHollow && this.hasRoomFor(storage)) {
      const copy = permanentStorage(storage.byteLength);
      storage.block.copyTo(
        copy.block.memory as ArrayBuffer,
        storage.byteOffset,
        storage.byteLength,
      );
      this.lines.push({ kind: 'constant', array: twinOf(array, layout, copy) });
    } else {
      this.abandon();
    }
    return this.count++;
  }

  private hasRoomFor({ byteLength }: Storage): boolean {
    return (this.constantBytes += byteLength) <= MOST_CONSTANT_BYTES;
  }
}

function twinOf(array: NDArray, layout: ArrayState['layout'], storage: Storage): NDArray {
  const { type, offset, writable, owner } = stateOf(array);
  return arrayOf(Object.assign(new ArrayState(type, layout, storage, offset), { writable, owner }));
}
