// The words of a fused program. native/ops/fused/program.h gives their meaning.
import { TypeInfo } from '../core/dtype.js';
import { NDArray } from '../core/ndarray.js';
import { keep } from '../core/scope.js';
import type { Shape } from '../core/shape.js';
import { printing } from '../core/printing.js';
import { castTo, copyAs } from '../ops/base/copy.js';
import { asarray, fromBuffer } from '../ops/create/array.js';
import { printElements } from '../ops/output/print.js';
import { copiedData } from '../ops/output/values.js';
import { axisBits } from '../ops/reduce/primitive.js';

const OPCODES = ['load', 'literal', 'map', 'cast', 'expand', 'reduce', 'store'] as const;
const LITERAL_BYTES = 16;

/** Whether a value has an element for each point of the domain, or for each result of the reductions. */
export type Level = 'element' | 'result';

export interface Value {
  readonly number: number;
  readonly type: TypeInfo;
  readonly level: Level;
}

export class ProgramWriter {
  /** A line for each instruction, for people. */
  readonly listing: string[] = [];
  reduces = false;
  private readonly words: number[];
  private readonly literals: Uint8Array[] = [];
  private count = 0;

  constructor(domain: Shape, axes: readonly number[]) {
    this.words = [domain.length, ...domain, axisBits(axes)];
  }

  /** `text` says what it does. */
  add(
    opcode: (typeof OPCODES)[number],
    type: TypeInfo,
    level: Level,
    given: readonly number[],
    text: string,
  ): Value {
    const [a = -1, b = -1, c = -1, d = -1] = given;
    this.words.push(OPCODES.indexOf(opcode), type.code, Number(level === 'result'), a, b, c, d);
    this.reduces ||= opcode === 'reduce';
    this.listing.push(opcode === 'store' ? text : `%${this.count} = ${text}: ${type.name}`);
    return { number: this.count++, type, level };
  }

  literal(single: NDArray, type: TypeInfo, level: Level): Value {
    const bytes = new Uint8Array(copiedData('fuse', castTo('fuse', single, type)).buffer);
    return this.add(
      'literal',
      type,
      level,
      [this.literals.push(bytes) - 1],
      printElements('fuse', single, { ...printing, precision: 8 }),
    );
  }

  cast(value: Value, type: TypeInfo): Value {
    return value.type === type
      ? value
      : this.add('cast', type, value.level, [value.number], `cast %${value.number}`);
  }

  /** The last two inputs of the native call, in memory that async jobs can borrow. */
  finish(): NDArray[] {
    const bytes = new Uint8Array(this.literals.length * LITERAL_BYTES);
    this.literals.forEach((literal, k) => bytes.set(literal, k * LITERAL_BYTES));
    const arrays: NDArray[] = [
      asarray(Float64Array.from(this.words)),
      fromBuffer(bytes, { dtype: 'complex128' }),
    ];
    return keep(arrays.map((array) => copyAs('fuse', array)));
  }
}
