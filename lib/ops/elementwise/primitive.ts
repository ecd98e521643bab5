// The primitive of every elementwise function: a kernel and a rule for dtypes.
import { numberOf } from '../../addon/load.js';
import { allocateAs } from '../../core/arrays/allocate.js';
import { denseLayout, denseLike, type Layout } from '../../core/arrays/layout.js';
import { layoutOf, type NDArray, shapeOf, stateOf, typeOf } from '../../core/arrays/ndarray.js';
import { broadcast, broadcastsTo } from '../../core/arrays/shape.js';
import type { Primitive } from '../../core/calls/dispatch.js';
import { routineNumber, submit } from '../../core/calls/job.js';
import type { Rule } from '../../core/types/dtype-types.js';
import {
  ALL_KINDS,
  inexactType,
  type Kind,
  realType,
  requireKind,
  tableByType,
  type TypeInfo,
  types,
} from '../../core/types/dtype.js';
import { promote } from '../../core/types/promotion.js';
import { submitCopy } from '../base/copy.js';
import { destination, wrongOutShape } from '../base/destination.js';
import { isPending, resultOf, takesFormula, writeResult } from '../base/pending/results.js';

const MAP = routineNumber('map');

export type MapRule = Exclude<Rule, 'spread' | 'sum' | 'product' | 'position'>;

const same = (type: TypeInfo): TypeInfo => type;
const truth = (): TypeInfo => types.bool;

/** For each rule: from the operands' common dtype to the kernel's, and from that to the result's. */
const RULES: Record<MapRule, readonly [typeof same, typeof same]> = {
  same: [same, same],
  numeric: [(type) => (type === types.bool ? types.int8 : type), same],
  inexact: [inexactType, same],
  double: [(type) => promote(type, types.float64), same],
  magnitude: [same, realType],
  comparison: [same, truth],
  classification: [inexactType, truth],
  logical: [truth, truth],
};

export interface Definition<R extends MapRule = MapRule> {
  name: string;
  rule: R;
  /** The kinds of dtype that it takes; by default, all. */
  kinds?: readonly Kind[];
  /** The kernel, if it has another name than the function. */
  kernel?: string;
  /** The kinds that it leaves as they are, for which there is no kernel. */
  unchanged?: readonly Kind[];
  /** Whether 16-bit floats have their own kernels, as a rounded float32 result would be wrong. */
  knowsHalves?: boolean;
  /** How many of the first operands are conditions, which take no part in promotion. */
  conditions?: number;
}

export interface Signature {
  readonly operand: TypeInfo;
  readonly result: TypeInfo;
  /** The parameters of the native call, or undefined if the op is just a copy. */
  readonly parameters: readonly number[] | undefined;
}

const NO_SIGNATURES = tableByType<Signature | undefined>(() => undefined);

export class Elementwise<R extends MapRule = MapRule> implements Primitive<undefined> {
  readonly family = 'elementwise';
  readonly name: string;
  readonly rule: R;
  readonly kernel: string;
  readonly conditions: number;
  /** The signature for each dtype, worked out on first use, as a program meets few of them. */
  private readonly signatures = NO_SIGNATURES.slice();

  constructor(private readonly definition: Definition<R>) {
    this.name = definition.name;
    this.rule = definition.rule;
    this.kernel = definition.kernel ?? definition.name;
    this.conditions = definition.conditions ?? 0;
  }

  signature(common: TypeInfo): Signature {
    return (this.signatures[common.code] ??= this.findSignature(common));
  }

  private findSignature(type: TypeInfo): Signature {
    const { kinds = ALL_KINDS, unchanged, knowsHalves } = this.definition;
    requireKind(this.name, type, kinds);
    const [operandOf, resultOf] = RULES[this.rule];
    const operand = operandOf(type);
    const kernel = knowsHalves && type.isHalf ? `${this.kernel} ${type.name}` : this.kernel;
    return {
      operand,
      result: resultOf(operand),
      parameters: unchanged?.includes(type.kind)
        ? undefined
        : [numberOf('maps', kernel), operand.code],
    };
  }

  signatureFor(inputs: readonly NDArray[]): Signature {
    let common = typeOf(inputs[this.conditions]);
    for (let k = this.conditions + 1; k < inputs.length; k++)
      common = promote(common, typeOf(inputs[k]));
    return this.signature(common);
  }

  run(inputs: readonly NDArray[], _: undefined, out?: NDArray): NDArray {
    const { name } = this;
    // Most often the operands are alike, or scalars, and need neither promotion nor broadcasting.
    const first = stateOf(inputs[0]);
    let { layout } = first;
    let alike = true;
    for (let k = 1; k < inputs.length; k++) {
      const next = stateOf(inputs[k]);
      if (next.type !== first.type) alike = false;
      if (next.layout.rank !== 0 && !next.layout.hasShapeOf(layout))
        layout = widerOf(name, layout, next.layout, inputs);
    }
    const { result, parameters } = alike ? this.signature(first.type) : this.signatureFor(inputs);
    const isLarge = parameters !== undefined && takesFormula(layout);
    let target: NDArray;
    if (out === undefined) {
      layout = denseLike(layout);
      const made = isLarge ? resultOf(name, result, layout, parameters, inputs) : undefined;
      if (made !== undefined) return made;
      target = allocateAs(name, result, layout);
    } else {
      target = broadcastInto(name, result, layout, out);
    }
    if (parameters === undefined) return submitCopy(name, inputs[0], target);
    // Kernels compute 16-bit floats as float32, but a wider `out` must still get the rounded value.
    const written =
      result.isHalf && typeOf(target) !== result
        ? allocateAs(name, result, denseLike(layout))
        : target;
    if (isLarge && inputs.some(isPending)) writeResult(name, result, parameters, inputs, written);
    else submit({ name, routine: MAP, outputs: [written], inputs, parameters });
    return written === target ? target : submitCopy(name, written, target);
  }
}

/** A layout with the shape that both broadcast to. Most often one of them has it already. */
function widerOf(name: string, a: Layout, b: Layout, inputs: readonly NDArray[]): Layout {
  if (broadcastsTo(b.shape, a.shape)) return a;
  return broadcastsTo(a.shape, b.shape) ? b : denseLayout(broadcast(name, inputs.map(shapeOf)));
}

/** Checks that a result broadcasts to `out`, and returns `out`. */
function broadcastInto(name: string, type: TypeInfo, layout: Layout, out: NDArray): NDArray {
  const own = layoutOf(out);
  if (own !== layout && !broadcastsTo(layout.shape, own.shape))
    throw wrongOutShape(name, out, layout.shape);
  return destination(name, type, own, out);
}
