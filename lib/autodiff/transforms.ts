// From a function to its gradient, or to its derivative in one direction.
import { isNDArray, layoutOf, NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { isList, readFlag, readOptions, requireFunction } from '../core/calls/arguments.js';
import { mapTree, mapVariables } from '../core/calls/tree.js';
import { ShapeError, show, ValueError } from '../core/errors.js';
import { type ArrayInput, typed } from '../core/types/input-types.js';
import { readArray } from '../ops/base/operands.js';
import { constant } from '../ops/create/filled.js';
import type { Rules } from './rule.js';
import { RULES } from './rules/index.js';
import { partial, Run, transposeOf } from './run.js';
import type { Given, Gradient, GradOptions, Picked } from './signatures.js';

// Declarations that users have generated name these types by this file.
export type { Derivatives, Given, Gradient, GradOptions } from './signatures.js';

/** The options of a function that returns `[value, aux]`. Only the value is differentiated. */
export interface AuxOptions<N = number | readonly number[]> extends GradOptions<N> {
  hasAux: true;
}

type MaybeAux = GradOptions & { hasAux?: boolean };

export function valueAndGradWith(
  rules: Rules,
  name: string,
  fn: unknown,
  options: MaybeAux | undefined,
): (...args: unknown[]) => { value: never; grad: never; aux?: unknown } {
  const { argnums, hasAux } = readOptions(name, options, ['argnums', 'hasAux']);
  const split = partial(name, fn, { argnums });
  const givesPair = readFlag(name, 'hasAux', hasAux);
  return (...args) => {
    const [call, primals] = split(args);
    let aux: unknown;
    const firstOfPair = (given: unknown): unknown => {
      const pair = call(given);
      if (!isList(pair) || pair.length !== 2)
        throw new ValueError(
          `${name}: with hasAux the function must return [value, aux], got ${show(pair)}`,
        );
      aux = pair[1];
      return pair[0];
    };
    const run = new Run(name, givesPair ? firstOfPair : call, primals, rules);
    const { value } = run;
    try {
      if (!isNDArray(value) || layoutOf(value).size !== 1) {
        throw new ShapeError(
          `${name}: the function must return a scalar, got ${isNDArray(value) ? `shape ${show(shapeOf(value))}` : show(value)}; sum() it, or use jacobian()`,
        );
      }
      return {
        value: typed(value),
        grad: run.pull(constant(name, typeOf(value), shapeOf(value), 1)) as never,
        ...(givesPair && {
          aux: mapTree(name, aux, (leaf) => (isNDArray(leaf) ? run.untracked(leaf) : leaf)),
        }),
      };
    } finally {
      run.release();
    }
  };
}

/** The value, gradient and `aux` of a function that returns `[value, aux]`. */
export function valueAndGrad<
  Args extends unknown[],
  R extends NDArray,
  Aux,
  const N extends number | readonly number[] = 0,
>(
  fn: (...args: Args) => readonly [R, Aux],
  options: AuxOptions<N>,
): (...args: { [K in keyof Args]: Given<Args[K]> }) => {
  value: R;
  grad: Picked<Args, N>;
  aux: Aux;
};
/** Like {@link grad}, but the function gives its value too, at no extra cost. */
export function valueAndGrad<
  Args extends unknown[],
  R extends NDArray,
  const N extends number | readonly number[] = 0,
>(
  fn: (...args: Args) => R,
  options?: GradOptions<N> & { hasAux?: false },
): (...args: { [K in keyof Args]: Given<Args[K]> }) => { value: R; grad: Picked<Args, N> };
export function valueAndGrad(fn: unknown, options?: MaybeAux): (...args: never[]) => unknown {
  return valueAndGradWith(RULES, 'valueAndGrad', fn, options);
}

/**
 * The gradient of a function that returns `[value, aux]`, and beside it that `aux`, whatever it is.
 *
 * @example
 * nd.grad((x) => [x.square().sum(), x.argmax()], { hasAux: true })(nd.array([1, 2])).aux; // 1
 */
export function grad<Args extends unknown[], Aux, const N extends number | readonly number[] = 0>(
  fn: (...args: Args) => readonly [NDArray, Aux],
  options: AuxOptions<N>,
): (...args: { [K in keyof Args]: Given<Args[K]> }) => { grad: Picked<Args, N>; aux: Aux };
/**
 * The gradient of a function with a scalar result. The function is ordinary `nd` code, with
 * branches and loops, over arrays or lists, objects and class instances that hold them. Gradients nest.
 *
 * @example
 * nd.grad((x) => x.square().sum())(nd.array([1, 2])); // [2, 4]
 */
export function grad<Args extends unknown[], const N extends number | readonly number[] = 0>(
  fn: (...args: Args) => NDArray,
  options?: GradOptions<N> & { hasAux?: false },
): (...args: { [K in keyof Args]: Given<Args[K]> }) => Picked<Args, N>;
export function grad(fn: unknown, options?: MaybeAux): (...args: never[]) => unknown {
  const both = valueAndGradWith(RULES, 'grad', fn, options);
  return (...args) => {
    const found = both(...args);
    return 'aux' in found ? { grad: found.grad, aux: found.aux } : found.grad;
  };
}

function runOn(name: string, fn: unknown, primals: unknown): Run {
  requireFunction(name, fn);
  if (!isList(primals))
    throw new ValueError(
      `${name}: expected a list with an entry for each argument, got ${show(primals)}`,
    );
  const arrays = primals.map((primal) =>
    mapVariables(name, primal, (leaf) => readArray(name, leaf)),
  );
  return new Run(
    name,
    (given: unknown[]) => (fn as (...args: unknown[]) => unknown)(...given),
    arrays,
    RULES,
  );
}

/**
 * The value of a function, and its pullback: given a gradient of the value, that gives a list with
 * one for each argument. It can be called many times.
 *
 * @example
 * const { pullback } = nd.vjp((x) => x.square(), nd.array([1, 2]));
 * pullback([1, 10])[0]; // [2, 40]
 */
export function vjp<Args extends unknown[], R>(
  fn: (...args: Args) => R,
  ...primals: { [K in keyof Args]: Given<Args[K]> }
): {
  value: R;
  /** The gradients of the arguments, for a gradient of the value. */
  pullback: (upstream: Given<R> | ArrayInput) => { [K in keyof Args]: Gradient<Args[K]> };
} {
  const run = runOn('vjp', fn, primals);
  return { value: run.value as R, pullback: (upstream) => run.pull(upstream) as never };
}

/**
 * The value of a function, and its derivative in the direction of the tangents. Both lists have an
 * entry for each argument.
 *
 * @example
 * nd.jvp((x) => x.square(), [nd.array([1, 2])], [nd.array([1, 10])]).tangent; // [2, 40]
 */
export function jvp<Args extends unknown[], R>(
  fn: (...args: Args) => R,
  primals: { [K in keyof Args]: Given<Args[K]> },
  tangents: { [K in keyof Args]: Given<Args[K]> },
): { value: R; tangent: R } {
  const run = runOn('jvp', fn, primals);
  if (!isList(tangents) || tangents.length !== primals.length)
    throw new ValueError(
      `jvp: expected a list of ${primals.length} tangents, got ${show(tangents)}`,
    );
  const arrays = (tangents as unknown[]).map((tangent) =>
    mapVariables('jvp', tangent, (leaf) => readArray('jvp', leaf)),
  );
  return { value: run.value as R, tangent: transposeOf('jvp', run).pull(arrays) as R };
}
