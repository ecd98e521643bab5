// A plan, ready to be run on the arrays of a call.
import { addon } from '../addon/load.js';
import { holds, storeElement } from '../core/arrays/elements.js';
import { denseLayout } from '../core/arrays/layout.js';
import { arrayOf, type NDArray, stateOf } from '../core/arrays/ndarray.js';
import { ArrayState } from '../core/arrays/state.js';
import { routineNumber, runOnSpans, type Span, submit } from '../core/calls/job.js';
import { requireBytes, uninitialisedStorage } from '../core/memory/new-storage.js';
import { current, type Storage } from '../core/memory/storage.js';
import { types } from '../core/types/dtype.js';
import type { Arguments } from './arguments.js';
import type { Compiled } from './plan/compile.js';
import type { Cell } from './regions.js';
import { filled, type Template } from './results.js';
import type { Conditions } from './trace/conditions.js';
import type { Returned, Trace } from './trace/trace.js';

const NAME = 'fuse';
const PLAN = routineNumber('plan');

function spanOf({ origin, bytes }: Cell, { arrays }: Arguments): Span {
  if (origin.kind === 'outer') return { storage: origin.storage, start: 0, bytes };
  const { position, lead } = origin as Extract<Cell['origin'], { kind: 'argument' }>;
  const { storage, offset, type } = stateOf(arrays[position]);
  return { storage, start: offset * type.itemsize - lead, bytes };
}

function mayOverlap(a: Span, b: Span): boolean {
  const [x, y] = [a.storage, b.storage];
  if (x !== y && !(x.exposed && y.exposed && x.block.maySharePlaces(y.block))) return false;
  const gap = b.start + y.block.start - (a.start + x.block.start);
  return gap < a.bytes && -gap < b.bytes;
}

function vectorOf({ storage, start, bytes }: Span): NDArray {
  return arrayOf(new ArrayState(types.uint8, denseLayout([bytes]), storage, start));
}

export class Plan {
  private readonly conditions: Conditions;
  private readonly template: Template;
  private readonly returned: readonly Returned[];
  /** For each returned array, the number of its buffer, or -1 if the plan does not compute it. */
  private readonly places: readonly number[];
  private readonly outer: readonly Storage[];
  private readonly parameters: readonly number[];

  constructor(
    { conditions, template, returned }: Trace,
    private readonly compiled: Compiled,
  ) {
    this.conditions = conditions;
    this.template = template;
    this.returned = returned;
    const places = new Map(compiled.results.map((cell, place) => [cell, place]));
    this.places = returned.map(({ region }) => places.get(region.cell) ?? -1);
    this.outer = [...compiled.given, ...returned.map(({ region }) => region.cell)].flatMap(
      ({ origin }) => (origin.kind === 'outer' ? [origin.storage] : []),
    );
    this.parameters = [addon.planNumber(), 0, compiled.stepCount, compiled.wordsStart];
  }

  get explanation(): string {
    return this.compiled.explanation;
  }

  /** Whether the function would still do what it did when it was traced. */
  get isCurrent(): boolean {
    for (const storage of this.outer) if (storage.lifetime.ended) return false;
    return this.conditions.hold;
  }

  /** Whether each number among the arguments fits the integer dtypes that it is used in. */
  takes({ numbers }: Arguments): boolean {
    for (const { position, type } of this.compiled.numbers)
      if (type.isInteger && !holds(type, numbers[position])) return false;
    return true;
  }

  /**
   * Whether these arguments would make the plan write to memory that two of its buffers share, or
   * that it has treated as constant.
   */
  clashes(args: Arguments): boolean {
    const { given, writtenCount } = this.compiled;
    if (writtenCount === 0) return false;
    const spans = given.map((cell) => spanOf(cell, args));
    for (let k = 0; k < writtenCount; k++) {
      if (given[k].origin.kind === 'argument' && this.conditions.concern(spans[k].storage))
        return true;
      for (let j = k + 1; j < spans.length; j++) if (mayOverlap(spans[k], spans[j])) return true;
    }
    return false;
  }

  run(args: Arguments): unknown {
    const { sizes, results, given, writtenCount, numbers, changes, words } = this.compiled;
    const spans: Span[] = [];
    for (const bytes of sizes) {
      requireBytes(NAME, bytes);
      spans.push({ storage: uninitialisedStorage(NAME, bytes), start: 0, bytes });
    }
    for (let k = 0; k < given.length; k++) {
      const span = spanOf(given[k], args);
      if (k < writtenCount) span.storage.beforeWrite(NAME);
      spans.push(span);
    }
    // Copy on write: an async call that has not run yet keeps the numbers that it was given.
    if (numbers.length + changes.length > 0) words.beforeWrite(NAME);
    for (const { position, type, offset } of numbers)
      storeElement(
        NAME,
        type,
        words.block.view(type),
        offset / type.itemsize,
        args.numbers[position],
      );
    for (const { compute, offset } of changes)
      compute().forEach((value, k) => (words.block.view(types.float64)[offset / 8 + k] = value));
    spans.push({ storage: words, start: 0, bytes: words.byteLength });

    if (current.interceptor === undefined) runOnSpans(NAME, PLAN, spans, this.parameters);
    else this.submit(spans.map(vectorOf));
    for (let k = results.length; k < sizes.length; k++) spans[k].storage.release();
    const arrays: NDArray[] = [];
    for (let k = 0; k < this.places.length; k++) arrays.push(this.resultAt(k, spans, args));
    return filled(this.template, arrays);
  }

  /**
   * Submits the plan to an interceptor. Steps that write to the caller's arrays cannot be deferred,
   * so they are a separate job.
   */
  private submit(buffers: readonly NDArray[]): void {
    const { sizes, writtenCount, writingSteps } = this.compiled;
    const [number, , end, wordsStart] = this.parameters;
    const part = (outputCount: number, from: number, to: number): void => {
      if (from === to) return;
      const [outputs, inputs] = [buffers.slice(0, outputCount), buffers.slice(outputCount)];
      submit({
        name: NAME,
        routine: PLAN,
        outputs,
        inputs,
        parameters: [number, from, to, wordsStart],
      });
    };
    part(sizes.length + writtenCount, 0, writingSteps);
    part(sizes.length, writingSteps, end);
  }

  private resultAt(k: number, spans: readonly Span[], args: Arguments): NDArray {
    const { region, layout, writable, owner, itself } = this.returned[k];
    if (itself !== undefined) return typeof itself === 'number' ? args.arrays[itself] : itself;
    const place = this.places[k];
    const { storage, start } = place < 0 ? spanOf(region.cell, args) : spans[place];
    const offset = layout.size > 0 ? (start + region.offset) / region.type.itemsize : 0;
    const state = new ArrayState(region.type, layout, storage, offset);
    state.writable = writable;
    state.owner = owner && place >= 0;
    return arrayOf(state);
  }
}
