// Einstein summation, as a sequence of matrix products.
import { readOut } from '../../core/arrays/allocate.js';
import { isScalar } from '../../core/arrays/elements.js';
import { type NDArray, shapeOf, stateOf, typeOf } from '../../core/arrays/ndarray.js';
import { composed } from '../../core/arrays/scope.js';
import { sameShape, type Shape } from '../../core/arrays/shape.js';
import { isList, isPlainObject, readChoice, readOptions } from '../../core/calls/arguments.js';
import { ValueError } from '../../core/errors.js';
import type { Chosen } from '../../core/types/dtype-types.js';
import { computeType, type DType, readDType } from '../../core/types/dtype.js';
import type { ArrayInput, CommonOfAll, Made, Result } from '../../core/types/input-types.js';
import { type Casting, promote, requireCast } from '../../core/types/promotion.js';
import { withoutNames } from '../../names/layer.js';
import { castTo, contiguousAs, copyAs } from '../base/copy.js';
import { delivered } from '../base/destination.js';
import { readArray } from '../base/operands.js';
import { readCasting } from '../elementwise/options.js';
import { ANY_ORDERS, type AnyOrder, plainOrder } from '../shape/order.js';
import { type Recipe, recipeFor } from './contraction.js';
import { readSteps, type Steps } from './path.js';
import { fromSublists, readSubscripts, type Subscripts } from './subscripts.js';

const NAME = 'einsum';

/** NumPy's limit. Choosing each pair takes time quadratic in the number of operands. */
const MOST_OPERANDS = 64;

/** The options of {@link einsum}. */
export interface EinsumOptions<T = DType | undefined, Out = NDArray | undefined> {
  /** The dtype to compute in and to give. */
  dtype?: T;
  out?: Out;
  /** What may be lost in casting the operands to `dtype`, and the result to `out`. `'same_kind'` by default. */
  casting?: Casting;
  /** The order of the result in memory: `'C'`, the default, or `'F'`, as with `'A'` or `'K'` if all operands have it. */
  order?: AnyOrder;
  /** A path that {@link einsumPath} gave. With any other value, that path is found anew. */
  optimize?: boolean | 'greedy' | 'optimal' | Path;
}

/** The steps of a contraction, in NumPy's form. */
export type Path = readonly ['einsum_path', ...Steps];

/** The labels of an operand's axes, or of the result's, as numbers from 0 to 51. */
export type Sublist = readonly (number | '...')[];

interface Call {
  /** The subscripts, not yet checked. */
  readonly spec: unknown;
  readonly operands: readonly NDArray[];
  readonly options: EinsumOptions;
}

function readCall(name: string, given: unknown[], known: readonly (keyof EinsumOptions)[]): Call {
  const hasOptions = isPlainObject(given.at(-1)) && !isScalar(given.at(-1));
  const options = readOptions(name, hasOptions ? (given.pop() as EinsumOptions) : undefined, known);
  const [spec, ...arrays] =
    isList(given[1]) && typeof given[0] !== 'string' ? fromSublists(name, given) : given;
  if (arrays.length > MOST_OPERANDS)
    throw new ValueError(
      `${name}: ${arrays.length} operands are more than the limit of ${MOST_OPERANDS}`,
    );
  // The subscripts say which axes meet, whatever their names are.
  const operands = arrays.map((operand) => withoutNames(name, readArray(name, operand)));
  return { spec, operands, options };
}

function readPath(name: string, { spec, operands, options }: Call): [Subscripts, Steps] {
  const shapes = operands.map(shapeOf);
  const subscripts = composed(name, () => readSubscripts(spec, shapes));
  return [subscripts, readSteps(name, options.optimize, subscripts, shapes)];
}

/** The latest recipe for each string of subscripts. Finding one takes longer than a small product. */
const recipes = new Map<unknown, { shapes: readonly Shape[]; optimize: unknown; recipe: Recipe }>();
const MOST_RECIPES = 256;

function readRecipe(call: Call): Recipe {
  const { spec, operands } = call;
  const { optimize } = call.options;
  const latest = recipes.get(spec);
  const fits =
    latest?.shapes.length === operands.length &&
    latest.optimize === optimize &&
    operands.every((operand, k) => sameShape(shapeOf(operand), latest.shapes[k]));
  if (fits) return latest.recipe;
  const shapes = operands.map(shapeOf);
  const recipe = recipeFor(shapes, ...readPath(NAME, call));
  if (recipes.size === MOST_RECIPES) recipes.clear();
  // A list could be changed before the next call.
  if (!isList(optimize)) recipes.set(spec, { shapes, optimize, recipe });
  return recipe;
}

/**
 * Multiplies the operands, and sums over the labels that the result lacks. A repeated label takes a
 * diagonal, and `...` stands for axes that broadcast. The result is always a new array. In place of
 * the string, each operand may be followed by a list of its labels, and all by that of the result.
 *
 * @example
 * nd.einsum('ij,j->i', [[1, 2], [3, 4]], [1, 1]); // [3, 7]
 * nd.einsum('ii', [[1, 2], [3, 4]]); // 5
 * nd.einsum([[1, 2], [3, 4]], [0, 1], [1]); // [4, 6]
 */
export function einsum<const List extends readonly ArrayInput[]>(
  subscripts: string,
  ...operands: List
): Made<CommonOfAll<List>, Shape>;
export function einsum<
  const List extends readonly ArrayInput[],
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  subscripts: string,
  ...given: [...operands: List, options: EinsumOptions<T, Out>]
): Result<Out, Chosen<T, CommonOfAll<List>>, Shape>;
export function einsum(
  operand: ArrayInput,
  labels: Sublist,
  ...more: (ArrayInput | Sublist | EinsumOptions)[]
): NDArray;
export function einsum(...given: unknown[]): NDArray {
  const call = readCall(NAME, given, ['dtype', 'out', 'casting', 'order', 'optimize']);
  const { operands, options } = call;
  const recipe = readRecipe(call);
  const out = readOut(NAME, options.out);
  const casting = readCasting(NAME, options.casting) ?? 'same_kind';
  const asked = readChoice(NAME, 'order', options.order, ANY_ORDERS);
  const order = operands.every((operand) => plainOrder(asked, operand) === 'F') ? 'F' : 'C';
  const type = readDType(NAME, options.dtype, operands.map(typeOf).reduce(promote));
  for (const operand of operands) requireCast(NAME, typeOf(operand), type, casting);
  if (out) requireCast(NAME, type, typeOf(out), casting);
  const result = composed(NAME, () => {
    const factors = operands.map((operand) => castTo(NAME, operand, computeType(type)));
    const found = recipe(factors);
    const isView = operands.some((operand) => stateOf(operand).storage === stateOf(found).storage);
    const own =
      isView || order === 'F' ? copyAs(NAME, found, type, order) : contiguousAs(NAME, found, type);
    return out ? castTo(NAME, own, typeOf(out)) : own;
  });
  return delivered(NAME, result, out);
}

/**
 * The order in which {@link einsum} multiplies its operands, for its option `optimize`. Each step
 * has the positions of operands, which leave the list, and whose product joins it at the end.
 *
 * @example
 * nd.einsumPath('ij,jk,k', nd.ones([9, 9]), nd.ones([9, 9]), nd.ones(9)); // ['einsum_path', [1, 2], [0, 1]]
 */
export function einsumPath(
  ...given: (string | ArrayInput | Sublist | Pick<EinsumOptions, 'optimize'>)[]
): Path {
  const [, steps] = readPath('einsumPath', readCall('einsumPath', given, ['optimize']));
  return ['einsum_path', ...steps];
}
