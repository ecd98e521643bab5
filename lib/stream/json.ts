// Reading the JSON form of an accumulator. Every version that was ever written must keep opening.
import { shapeOf } from '../core/arrays/ndarray.js';
import { sameShape } from '../core/arrays/shape.js';
import { isPlainObject, readOptions, readWhole } from '../core/calls/arguments.js';
import { FormatError, show } from '../core/errors.js';
import { readElements, readingFormat } from '../ops/output/json.js';
import {
  Accumulator,
  type AccumulatorJSON,
  accumulatorOf,
  type Recipe,
  type Summary,
} from './accumulator.js';
import { histogramRecipe } from './histogram.js';
import { leastSquaresRecipe } from './least-squares.js';
import { COVARIANCE, MOMENTS } from './moments.js';
import { nearestRecipe } from './nearest.js';

const NAME = 'stream.fromJSON';

type AnyRecipe = Recipe<string, unknown>;

/** How to make each kind of accumulator from its stored settings. `read` decodes an array among them. */
export const RECIPES = new Map<
  unknown,
  (settings: Record<string, unknown>, read: (array: unknown) => unknown) => AnyRecipe
>([
  ['moments', (settings) => (readOptions('moments', settings, []), MOMENTS)],
  ['covariance', (settings) => (readOptions('covariance', settings, []), COVARIANCE)],
  [
    'histogram',
    (settings, read) => histogramRecipe(read(readOptions('histogram', settings, ['edges']).edges)),
  ],
  ['leastSquares', leastSquaresRecipe],
  ['nearest', ({ queries, ...options }, read) => nearestRecipe(read(queries), options)],
]);

function readSummary(recipe: AnyRecipe, count: number, given: unknown): Summary {
  const absent = (): FormatError =>
    new FormatError(`${NAME}: the arrays are not those of ${recipe.kind} over ${count} rows`);
  if (!isPlainObject(given)) throw absent();
  const arrays = Object.fromEntries(
    Object.entries(given).map(([key, form]) => [key, readElements(NAME, form)]),
  );
  const guarded = new Proxy(arrays, {
    get(target, key: string) {
      if (Object.hasOwn(target, key)) return target[key];
      throw absent();
    },
  });
  const shapes = Object.entries(recipe.shapes({ count, arrays: guarded }));
  if (
    shapes.length !== Object.keys(arrays).length ||
    shapes.some(([key, shape]) => !sameShape(shapeOf(guarded[key]), shape))
  )
    throw absent();
  return { count, arrays };
}

/**
 * The accumulator that `toJSON` described, from that object or from its text.
 *
 * @example
 * const text = JSON.stringify(nd.stream.moments().update([1, 2]));
 * nd.stream.fromJSON(text).update([6]).result().mean; // 3
 */
export function accumulatorFromJSON<A extends Accumulator = Accumulator>(
  json: AccumulatorJSON | string,
): A {
  return readingFormat(NAME, () => {
    const form: unknown = typeof json === 'string' ? JSON.parse(json) : json;
    const { version, kind, settings, count, arrays } = isPlainObject(form)
      ? form
      : ({} as Record<string, unknown>);
    if (version !== 1)
      throw new FormatError(
        `${NAME}: version ${show(version)} is unknown; this ndlane reads version 1`,
      );
    const recipe = isPlainObject(settings)
      ? RECIPES.get(kind)?.(settings, (array) => readElements(NAME, array))
      : undefined;
    if (!recipe)
      throw new FormatError(`${NAME}: expected a known kind and its settings, got ${show(kind)}`);
    const rows = readWhole(NAME, 'count', count, 0);
    return accumulatorOf(recipe, rows > 0 ? readSummary(recipe, rows, arrays) : undefined);
  });
}
