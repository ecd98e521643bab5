// What all accumulators share. Each kind says only how to summarise a chunk, and how to combine two summaries.
import { type Abortable, deferred, readSignal } from '../defer/defer.js';
import { showContents } from '../core/arrays/contents.js';
import { NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { composed, keep } from '../core/arrays/scope.js';
import { sameShape, type Shape } from '../core/arrays/shape.js';
import { isPlainObject, readOptions } from '../core/calls/arguments.js';
import { plain } from '../core/calls/dispatch.js';
import { ShapeError, show, ValueError } from '../core/errors.js';
import { current } from '../core/memory/storage.js';
import { REALS, requireKind } from '../core/types/dtype.js';
import type { ArrayInput } from '../core/types/input-types.js';
import { readArray } from '../ops/base/operands.js';
import { type ArrayJSON, elementsToJSON } from '../ops/output/json.js';

/** Rows of data: an array, or a table as `csvChunks` gives it. */
export type Chunk = ArrayInput | { readonly data: ArrayInput };

/** What is kept of some rows: their count, and arrays whose size does not depend on it. */
export interface Summary<Key extends string = string> {
  readonly count: number;
  readonly arrays: Readonly<Record<Key, NDArray>>;
}

export interface Recipe<Key extends string, Result> {
  readonly kind: string;
  /** What it was made with, as JSON. Two accumulators merge only if they agree on these. */
  readonly settings: Record<string, unknown>;
  /** The options of `update` and of `result`. */
  readonly updateOptions?: readonly string[];
  readonly resultOptions?: readonly string[];
  /** Submits jobs and reads no element, so that it can run off the event loop. `seen` is the number of rows before. */
  summarise(
    name: string,
    rows: NDArray,
    options: Record<string, unknown>,
    seen: number,
  ): Summary<Key>['arrays'];
  /** Throws if the summaries are of different columns. */
  combine(name: string, earlier: Summary<Key>, later: Summary<Key>): Summary<Key>['arrays'];
  /** The result must share no memory with the summary. */
  finish(name: string, summary: Summary<Key>, options: Record<string, unknown>): Result;
  /** The shape that each array of a stored summary must have, going by the others. */
  shapes(summary: Summary<Key>): Record<Key, Shape>;
  /** The summary of no rows, if there is a result for that. */
  readonly empty?: Summary<Key>['arrays'];
}

/** An accumulator as plain JSON values. */
export interface AccumulatorJSON {
  version: 1;
  kind: string;
  settings: Record<string, unknown>;
  count: number;
  arrays: Record<string, ArrayJSON> | null;
}

// The library's access to the private members. Only the class body can define this function.
export let accumulatorOf: <Key extends string, Result>(
  recipe: Recipe<Key, Result>,
  summary?: Summary<Key>,
) => never;

const KEY = Symbol('recipe');

/** A running result over chunks of rows, in memory that does not grow with them. Make one with the functions of `stream`. */
export class Accumulator<
  Result = unknown,
  UpdateOptions extends object = object,
  ResultOptions extends object = object,
> {
  readonly #recipe: Recipe<string, Result>;
  #summary: Summary | undefined;
  /** The rows of the async updates that are under way, and the end of the last of them. */
  #pendingRows = 0;
  #pending: Promise<unknown> = Promise.resolve();

  static {
    accumulatorOf = (recipe, summary) => {
      const made = new Accumulator(KEY, recipe);
      made.#summary = summary && keep(summary);
      return made as never;
    };
  }

  protected constructor(key: unknown, recipe: unknown) {
    if (key !== KEY)
      throw new ValueError('Accumulator: make one with stream.moments() and the like');
    this.#recipe = recipe as Recipe<string, Result>;
    showContents(this, () => this.toJSON());
  }

  /** How many rows it has taken. */
  get count(): number {
    return this.#summary?.count ?? 0;
  }

  /** Takes a chunk, and returns this accumulator. A chunk that is refused changes nothing. */
  update(chunk: Chunk, options?: UpdateOptions): this {
    const name = 'update';
    const [count, summarise] = this.#plan(
      name,
      chunk,
      readOptions<Record<string, unknown>>(
        name,
        options as never,
        this.#recipe.updateOptions ?? [],
      ),
    );
    return this.#add(name, count > 0 ? summarise() : undefined);
  }

  /** The same off the event loop. Chunks count in the order of the calls, whichever is done first. */
  async updateAsync(chunk: Chunk, options?: UpdateOptions & Abortable): Promise<this> {
    const name = 'updateAsync';
    const given = readOptions<Record<string, unknown>>(name, options as never, [
      ...(this.#recipe.updateOptions ?? []),
      'signal',
    ]);
    const [count, summarise] = this.#plan(name, chunk, given);
    const summary = deferred(name, readSignal(name, given.signal), () =>
      count > 0 ? summarise() : undefined,
    );
    this.#pendingRows += count;
    const done = Promise.allSettled([this.#pending, summary]).then(async () => {
      const finished = await summary.finally(() => (this.#pendingRows -= count));
      return this.#add(name, finished);
    });
    this.#pending = done.catch(() => undefined);
    return done;
  }

  /** Takes the rows that another accumulator of the same kind and settings has taken, and returns this one. */
  merge(other: Accumulator<Result, UpdateOptions, ResultOptions>): this {
    const name = 'merge';
    if (!(other instanceof Accumulator))
      throw new ValueError(
        `${name}: expected an accumulator, got ${show(other)}; stream.fromJSON() reads a stored one`,
      );
    const [own, its] = [this.#recipe, other.#recipe];
    if (own.kind !== its.kind)
      throw new ValueError(`${name}: ${own.kind} cannot merge with ${its.kind}`);
    const odd = Object.keys(own.settings).find(
      (key) => JSON.stringify(own.settings[key]) !== JSON.stringify(its.settings[key]),
    );
    if (odd) throw new ValueError(`${name}: the accumulators differ in their ${odd}`);
    return this.#add(name, other.#summary);
  }

  /** The result so far, in arrays of its own. More chunks may follow. */
  result(options?: ResultOptions): Result {
    const name = 'result';
    const recipe = this.#recipe;
    const given = readOptions<Record<string, unknown>>(
      name,
      options as never,
      recipe.resultOptions ?? [],
    );
    const summary = this.#summary ?? (recipe.empty && { count: 0, arrays: recipe.empty });
    if (!summary) throw new ValueError(`${name}: the accumulator has taken no rows`);
    return composed(name, () => recipe.finish(name, summary, given));
  }

  /** Its whole state, to the last bit, which `stream.fromJSON` reads. */
  toJSON(): AccumulatorJSON {
    const { kind, settings } = this.#recipe;
    const arrays =
      this.#summary &&
      Object.entries(this.#summary.arrays).map(
        ([key, array]) => [key, elementsToJSON(array)] as const,
      );
    return {
      version: 1,
      kind,
      settings: structuredClone(settings),
      count: this.count,
      arrays: arrays ? Object.fromEntries(arrays) : null,
    };
  }

  #plan(
    name: string,
    chunk: unknown,
    options: Record<string, unknown>,
  ): [count: number, summarise: () => Summary] {
    const rows = plain(
      name,
      readArray(name, isPlainObject(chunk) && 'data' in chunk ? chunk.data : chunk),
    );
    requireKind(name, typeOf(rows), REALS);
    const [count] = shapeOf(rows);
    if (count === undefined)
      throw new ShapeError(`${name}: a chunk must have an axis of rows, got a 0-d array`);
    const seen = this.count + this.#pendingRows;
    return [
      count,
      () => ({
        count,
        arrays: composed(name, () => this.#recipe.summarise(name, rows, options, seen)),
      }),
    ];
  }

  /** Summaries never change, so accumulators may share one. */
  #add(name: string, later: Summary | undefined): this {
    current.tracer?.giveUp('it updates an accumulator');
    const earlier = this.#summary;
    if (!later) return this;
    this.#summary = keep(
      earlier
        ? {
            count: earlier.count + later.count,
            arrays: composed(name, () => this.#recipe.combine(name, earlier, later)),
          }
        : later,
    );
    return this;
  }
}

export function requireSameColumns(name: string, earlier: Shape, later: Shape): void {
  if (!sameShape(earlier, later))
    throw new ShapeError(
      `${name}: these rows have shape ${show(later)}, but the earlier ones have ${show(earlier)}`,
    );
}
