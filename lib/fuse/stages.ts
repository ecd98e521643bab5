// One pass of the block interpreter: as much of a graph as fits one domain.
import { computeType, TypeInfo, types } from '../core/dtype.js';
import type { Order } from '../core/layout.js';
import { NDArray, shapeOf, typeOf } from '../core/ndarray.js';
import { sameShape, type Shape, sizeOf } from '../core/shape.js';
import { CAST } from '../ops/base/copy.js';
import { Elementwise } from '../ops/elementwise/primitive.js';
import { axisBits, reducedLayout, type Reducing, Reduction } from '../ops/reduce/primitive.js';
import { type Call, inputsOf, type Node } from './graph.js';
import { ProgramWriter, type Value } from './program.js';

/** The longest row that the binary keeps whole in a tile, so that its elements can use its results. */
const LONGEST_WHOLE_ROW = 16384;

/** An array that a stage reads or writes. If `dropped`, it lacks the reduced axes, which the binary expects. */
export interface Operand {
  readonly node: Node;
  readonly dropped: boolean;
}

/** The points that a stage visits, and the axes that it reduces. */
export interface Frame {
  readonly domain: Shape;
  readonly axes: readonly number[];
}

/** What a stage needs to know of the plan around it. */
export interface Surroundings {
  standOf(node: Node): NDArray;
  /** Whether the node is to be computed within the stages that use it. */
  isInline(node: Node): node is Call;
}

/** Where a node is evaluated: at each point, or for each result with the reduced axes kept or dropped. */
type Place = 'element' | 'kept' | 'dropped';

export function reducingOf(node: Node): Reducing | undefined {
  return node.kind === 'call' && node.primitive instanceof Reduction
    ? (node.parameters as Reducing)
    : undefined;
}

/** Whether the block interpreter can run it. */
export function isFusable(node: Node): node is Call {
  if (node.kind !== 'call') return false;
  const { primitive, inputs, parameters } = node;
  return (
    primitive instanceof Elementwise ||
    (primitive === CAST && (parameters as { order: Order }).order === 'C') ||
    (primitive instanceof Reduction &&
      inputs.length === 1 &&
      !mayReadTwice(primitive, parameters as Reducing))
  );
}

/** A product of floats goes over its elements again, in order, if its lanes have left the range. */
function mayReadTwice({ name }: Reduction, { type }: Reducing): boolean {
  return type.isInexact && (name === 'prod' || name === 'nanprod');
}

export class Stage {
  readonly inputs: Operand[] = [];
  readonly outputs: Operand[] = [];
  readonly writer: ProgramWriter;
  private readonly shapes: Record<Place, Shape>;
  private readonly hasWholeRows: boolean;
  private readonly values = new Map<Node, Map<string, Value>>();
  private readonly reducesMemo = {
    element: new Map<Node, boolean>(),
    kept: new Map<Node, boolean>(),
    dropped: new Map<Node, boolean>(),
  };

  constructor(
    readonly frame: Frame,
    roots: readonly Node[],
    private readonly around: Surroundings,
  ) {
    const { domain, axes } = frame;
    this.writer = new ProgramWriter(domain, axes);
    this.shapes = {
      element: domain,
      kept: reducedLayout(domain, axes, true).shape,
      dropped: reducedLayout(domain, axes, false).shape,
    };
    this.hasWholeRows =
      axes.length === 1 && axes[0] === domain.length - 1 && domain[axes[0]] <= LONGEST_WHOLE_ROW;
    const places = roots.map(
      (root) =>
        (['kept', 'dropped'] as const).find((place) => this.reduces(root, place)) ?? 'element',
    );
    // Stores come last, so that an output may be an input too.
    const values = roots.map((root, k) =>
      this.value(root, places[k], typeOf(around.standOf(root))),
    );
    values.forEach(({ number, type, level }, k) => {
      this.outputs.push({ node: roots[k], dropped: places[k] === 'dropped' });
      this.writer.add('store', type, level, [number, k], `output ${k} = %${number}`);
    });
  }

  /** Whether the node has the shape of the results, and comes from a reduction of this frame. */
  private reduces(node: Node, place: Place): boolean {
    const memo = this.reducesMemo[place];
    if (!memo.has(node)) {
      const reducing = reducingOf(node);
      const fits = this.around.isInline(node) && sameShape(this.shapeOf(node), this.shapes[place]);
      memo.set(
        node,
        fits &&
          (reducing
            ? sameShape(this.shapeOf(inputsOf(node)[0]), this.frame.domain) &&
              axisBits(reducing.axes) === axisBits(this.frame.axes)
            : inputsOf(node).some((input) => this.reduces(input, place))),
      );
    }
    return memo.get(node) as boolean;
  }

  private shapeOf(node: Node): Shape {
    return shapeOf(this.around.standOf(node));
  }

  /** A repeated element may stay single only if `forMap`. */
  private value(node: Node, place: Place, type: TypeInfo, forMap = false): Value {
    const { around, writer } = this;
    const level = place === 'element' ? place : 'result';
    const own = typeOf(around.standOf(node));
    const expands = place === 'element' && this.hasWholeRows && this.reduces(node, 'kept');
    // What is much smaller than the domain is better computed once, by itself.
    const computes =
      around.isInline(node) &&
      (reducingOf(node)
        ? place !== 'element' && this.reduces(node, place)
        : 2 * sizeOf(this.shapeOf(node)) > sizeOf(this.shapes[place]));
    const known = this.values.get(node) ?? new Map<string, Value>();
    const key = `${place} ${type.name} ${!expands && !computes && forMap}`;
    let value = known.get(key);
    this.values.set(node, known);
    if (value) return value;
    if (expands) {
      const { number } = this.value(node, 'kept', type);
      value = writer.add('expand', type, level, [number], `broadcast %${number}`);
    } else if (computes) {
      value =
        type === own
          ? writer.cast(this.compute(node, place), own)
          : writer.cast(this.value(node, place, own), type);
    } else if (forMap && node.kind === 'constant' && node.own && this.shapeOf(node).length === 0) {
      value = writer.literal(node.array, type, level);
    } else {
      const dropped = place === 'dropped' && this.shapeOf(node).length > 0;
      let position = this.inputs.findIndex(
        (input) => input.node === node && input.dropped === dropped,
      );
      if (position < 0) position = this.inputs.push({ node, dropped }) - 1;
      value = writer.add('load', type, level, [position, Number(forMap)], `input ${position}`);
    }
    known.set(key, value);
    return value;
  }

  /** In the dtype that the kernel gives, which for 16-bit floats is wider than the node's. */
  private compute(node: Call, place: Place): Value {
    const { primitive, inputs } = node;
    const stands = inputs.map((input) => this.around.standOf(input));
    const type = typeOf(this.around.standOf(node));
    if (primitive instanceof Reduction) {
      const [kernel, operand, divisor, root] = primitive.kernelFor(
        stands[0],
        node.parameters as Reducing,
      );
      const { number } = this.value(inputs[0], 'element', computeType(operand));
      return this.writer.add(
        'reduce',
        primitive.locates ? types.int64 : computeType(operand),
        'result',
        [number, kernel, divisor, root],
        `${primitive.name} %${number}`,
      );
    }
    const signature = primitive instanceof Elementwise ? primitive.signatureFor(stands) : undefined;
    if (!signature?.parameters) return this.value(inputs[0], place, type);
    const { conditions } = primitive as Elementwise;
    const numbers = inputs.map(
      (input, k) =>
        this.value(input, place, k < conditions ? types.bool : computeType(signature.operand), true)
          .number,
    );
    const [a, b = -1, c = -1] = numbers;
    const text = `${(primitive as Elementwise).kernel} ${numbers.map((number) => `%${number}`).join(' ')}`;
    return this.writer.add(
      'map',
      computeType(type),
      place === 'element' ? place : 'result',
      [a, b, c, signature.parameters[0]],
      text,
    );
  }
}
