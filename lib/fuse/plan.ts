// A graph, scheduled for arguments of known shapes.
import { addon } from '../addon/load.js';
import { allocateAs } from '../core/allocate.js';
import { holds } from '../core/elements.js';
import { show } from '../core/errors.js';
import { routineNumber, submit } from '../core/job.js';
import { isNDArray, layoutOf, NDArray, shapeOf, stateOf, typeOf } from '../core/ndarray.js';
import { sameShape } from '../core/shape.js';
import { FOREVER } from '../core/memory/storage.js';
import { copyAs } from '../ops/base/copy.js';
import { delivered, destination } from '../ops/base/destination.js';
import { padded } from '../ops/base/views.js';
import { expanded } from '../ops/shape/reshape.js';
import { type Call, evaluate, type Graph, hollowly, inputsOf, type Node } from './graph.js';
import {
  type Frame,
  isFusable,
  type Operand,
  reducingOf,
  Stage,
  type Surroundings,
} from './stages.js';
import { hollowLike } from './trace.js';

const FUSED = routineNumber('fused');
const FUSED_IN_PLACE = routineNumber('fusedInPlace');

/** A longer chain is cut, which bounds the recursion of planning and the size of a program. */
const LONGEST_CHAIN = 200;

/** A pass of the interpreter. */
interface Pass {
  readonly stage: Stage;
  readonly program: NDArray[];
}

export class Plan implements Surroundings {
  private readonly stands = new Map<Node, unknown>();
  private readonly steps: (Node | Pass)[] = [];
  private readonly done = new Set<Node>();
  private readonly integers: readonly (Node & { kind: 'parameter' })[];

  constructor(
    private readonly graph: Graph,
    leaves: readonly unknown[],
  ) {
    const stands = leaves.map((leaf) => (isNDArray(leaf) ? hollowLike(leaf) : false));
    this.integers = graph.nodes.flatMap((node) =>
      node.kind === 'parameter' && node.type.isInteger ? [node] : [],
    );
    const depths = new Map<Node, number>();
    for (const node of graph.nodes) {
      const stand =
        node.kind === 'parameter'
          ? evaluate(node, stands, () => undefined)
          : hollowly(() => evaluate(node, stands, (input) => this.stands.get(input)));
      this.stands.set(node, stand);
    }
    for (const node of graph.nodes) {
      const depth =
        1 +
        Math.max(
          0,
          ...(this.isInline(node) ? node.inputs.map((input) => depths.get(input) ?? 0) : []),
        );
      if ((node.kind === 'call' && !this.isInline(node)) || depth > LONGEST_CHAIN)
        this.schedule(node);
      else depths.set(node, depth);
    }
    this.scheduleTogether(graph.results);
  }

  /** Whether each number among the arguments fits the integer dtypes that it is used in. */
  takes(leaves: readonly unknown[]): boolean {
    return this.integers.every(({ type, position }) => holds(type, leaves[position] as number));
  }

  standOf(node: Node): NDArray {
    return this.stands.get(node) as NDArray;
  }

  isInline(node: Node): node is Call {
    return (
      !this.done.has(node) &&
      isFusable(node) &&
      [node, ...node.inputs].every((each) => layoutOf(this.standOf(each)).size > 0)
    );
  }

  /** The frame of the nearest reduction that the node can share a pass with, or else of its own shape. */
  private frameOf(root: Node): Frame {
    const shape = shapeOf(this.standOf(root));
    const seen = new Set([root]);
    for (const node of seen) {
      if (!this.isInline(node)) continue;
      const reducing = reducingOf(node);
      const domain = shapeOf(this.standOf(node.inputs[0]));
      if (!reducing) for (const input of node.inputs) seen.add(input);
      else if (sameShape(shape, domain) || sameShape(shape, shapeOf(this.standOf(node))))
        return { domain, axes: reducing.axes };
    }
    return { domain: shape, axes: [] };
  }

  /** Nodes of one domain share a pass, if they agree on what to reduce. */
  private scheduleTogether(nodes: readonly Node[]): void {
    const groups: { frame: Frame; roots: Node[] }[] = [];
    const framed = [...new Set(nodes)]
      .filter((node) => this.isInline(node))
      .map((node) => ({ node, frame: this.frameOf(node) }));
    for (const { node, frame } of framed.sort(
      (a, b) => b.frame.axes.length - a.frame.axes.length,
    )) {
      const group = groups.find(
        ({ frame: { domain, axes } }) =>
          sameShape(domain, frame.domain) &&
          (sameShape(axes, frame.axes) || !this.reducesAtAll(node)),
      );
      if (group) group.roots.push(node);
      else groups.push({ frame, roots: [node] });
    }
    for (const { frame, roots } of groups)
      if (roots.length > 1)
        this.tryPass(
          frame,
          roots.filter((root) => this.isInline(root)),
        );
    for (const node of nodes) this.schedule(node);
  }

  private reducesAtAll(node: Node): boolean {
    return (
      this.isInline(node) && (reducingOf(node) !== undefined || this.frameOf(node).axes.length > 0)
    );
  }

  private schedule(node: Node): void {
    if (this.done.has(node) || (this.isInline(node) && this.tryPass(this.frameOf(node), [node])))
      return;
    this.scheduleTogether(inputsOf(node));
    this.addStep(node, [node]);
  }

  /** False if there are too many operands for one pass. */
  private tryPass(frame: Frame, roots: readonly Node[]): boolean {
    const stage = new Stage(frame, roots, this);
    const inputs = stage.inputs.map(({ node }) => node);
    if (
      roots.length === 0 ||
      inputs.length + roots.length + 2 > addon.maxOperands ||
      roots.some((root) => inputs.includes(root))
    )
      return false;
    this.scheduleTogether(inputs);
    this.addStep({ stage, program: stage.writer.finish() }, roots);
    return true;
  }

  private addStep(step: Node | Pass, outputs: readonly Node[]): void {
    for (const output of outputs) this.done.add(output);
    this.steps.push(step);
  }

  /** The results. Those of the last pass go straight to their `outs`. */
  run(leaves: readonly unknown[], outs: readonly (NDArray | undefined)[]): NDArray[] {
    const { results } = this.graph;
    const values = new Map<Node, unknown>();
    const valueOf = (node: Node): unknown => values.get(node);
    const standFor = (position: number): NDArray => this.standOf(results[position]);
    outs.forEach(
      (out, k) => out && destination('fuse', typeOf(standFor(k)), layoutOf(standFor(k)), out),
    );
    // A result that is read after the last pass must not have been overwritten by it.
    const last = this.steps.at(-1);
    const direct =
      outs.length > 0 &&
      last &&
      'stage' in last &&
      results.length === last.stage.outputs.length &&
      last.stage.outputs.every(({ node }) => results.includes(node));
    for (const step of this.steps) {
      if (!('stage' in step)) values.set(step, evaluate(step, leaves, valueOf));
      else
        this.runPass(step, values, (node) =>
          direct && step === last ? outs[results.indexOf(node)] : undefined,
        );
    }
    const arrays = results.map((node) => values.get(node) as NDArray);
    if (direct) return arrays;
    // Each result gets memory of its own where the function itself would have made it some.
    const isShared = (array: NDArray, k: number): boolean =>
      outs.length > 1 || arrays.indexOf(array) < k ? true : this.isOwnConstant(array);
    return arrays
      .map((array, k) => (isShared(array, k) ? copyAs('fuse', array) : array))
      .map((array, k) => delivered('fuse', array, outs[k]));
  }

  private isOwnConstant(array: NDArray): boolean {
    const { storage } = stateOf(array);
    return (
      storage.lifetime === FOREVER &&
      this.graph.nodes.some(
        (node) => node.kind === 'constant' && node.own && stateOf(node.array).storage === storage,
      )
    );
  }

  private runPass(
    { stage, program }: Pass,
    values: Map<Node, unknown>,
    outOf: (node: Node) => NDArray | undefined,
  ): void {
    const name = 'fuse';
    const { domain, axes } = stage.frame;
    const operandOf = ({ node, dropped }: Operand): NDArray => {
      const array = values.get(node) as NDArray;
      return dropped
        ? expanded(
            name,
            padded(name, array, domain.length - axes.length - layoutOf(array).rank),
            axes,
          )
        : array;
    };
    const inputs = [...stage.inputs.map(operandOf), ...program];
    for (const { node } of stage.outputs)
      values.set(
        node,
        outOf(node) ?? allocateAs(name, typeOf(this.standOf(node)), layoutOf(this.standOf(node))),
      );
    const outputs = stage.outputs.map(operandOf);
    submit({
      name,
      routine: outputs.length === 1 ? FUSED_IN_PLACE : FUSED,
      outputs,
      inputs,
      parameters: [],
    });
  }

  toString(): string {
    const names = new Map<Node, string>();
    const nameOf = (node: Node): string => {
      if (node.kind === 'argument' || node.kind === 'parameter') return `argument ${node.position}`;
      if (node.kind === 'constant') return `a constant ${show(shapeOf(node.array))}`;
      return names.get(node) ?? (names.set(node, `t${names.size}`).get(node) as string);
    };
    const lines = this.steps.flatMap((step) => {
      if (!('stage' in step))
        return 'inputs' in step
          ? [
              `${nameOf(step)} = ${step.kind === 'call' ? step.primitive.name : `part ${step.position}`} of ${step.inputs.map(nameOf).join(', ')}`,
            ]
          : [];
      const {
        frame: { domain, axes },
        inputs,
        outputs,
        writer,
      } = step.stage;
      const named = (line: string): string =>
        line.replace(/(in|out)put (\d+)/, (_, side, k: string) =>
          nameOf((side === 'in' ? inputs : outputs)[Number(k)].node),
        );
      const reduces = writer.reduces ? `, reducing axes ${show(axes)}` : '';
      return [
        `one pass over ${show(domain)}${reduces}:`,
        ...writer.listing.map((line) => `  ${named(line)}`),
      ];
    });
    return [...lines, `return ${this.graph.results.map(nameOf).join(', ')}`].join('\n');
  }
}
