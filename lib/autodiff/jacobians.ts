// Every derivative of a function, a row or a column at a time.
import { layoutOf, NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { allAxes } from '../core/arrays/shape.js';
import { leavesOf, mapVariables } from '../core/calls/tree.js';
import { bytesFor } from '../core/memory/new-storage.js';
import { types } from '../core/types/dtype.js';
import { contiguousAs } from '../ops/base/copy.js';
import { moved, reshaped } from '../ops/base/views.js';
import { constant } from '../ops/create/filled.js';
import { ramp } from '../ops/create/ranges.js';
import { eq } from '../ops/elementwise/comparison.js';
import { stack } from '../ops/shape/join.js';
import { RULES } from './rules/index.js';
import { partial, Run, transposeOf } from './run.js';
import type { Derivatives, Given, GradOptions, Picked } from './signatures.js';
import { valueAndGradWith } from './transforms.js';

/** For each output and each variable of a run, a matrix with a row for each element of the output. */
function rowsOf(name: string, run: Run, sizes: readonly number[]): NDArray[][] {
  return (leavesOf(name, run.value) as NDArray[]).map((output, k) => {
    const { shape, size } = layoutOf(output);
    const places = reshaped(name, ramp(name, types.float64, size), shape);
    const rows = allAxes(size).map((element) =>
      run.pullLeaves(Object.assign([], { [k]: eq(places, element) })),
    );
    return sizes.map((width, j) =>
      size > 0
        ? reshaped(name, stack(rows.map((row) => row[j])), [size, width])
        : constant(name, typeOf(output), [0, width], 0),
    );
  });
}

function jacobianOf(
  name: string,
  fn: unknown,
  options: GradOptions | undefined,
): (...args: unknown[]) => never {
  const split = partial(name, fn, options);
  const total = (sizes: number[]): number => sizes.reduce((a, b) => a + b, 0);
  return (...args) => {
    const [call, primals] = split(args);
    const run = new Run(name, call, primals, RULES);
    const variables = leavesOf(name, primals) as NDArray[];
    const sizes = variables.map((variable) => layoutOf(variable).size);
    for (const variable of variables)
      for (const size of run.outputSizes) bytesFor(name, typeOf(variable), size * variable.size);
    // A Jacobian takes one pass per row or per column, so choose whichever are fewer.
    const columns =
      total(sizes) < total(run.outputSizes)
        ? rowsOf(name, transposeOf(name, run), run.outputSizes)
        : undefined;
    const rows = columns ? undefined : rowsOf(name, run, sizes);
    let k = -1;
    return mapVariables(name, run.value, (output) => {
      k++;
      return run.shaped(
        variables.map((variable, j) => {
          const block = columns ? moved(name, columns[j][k], 0) : (rows as NDArray[][])[k][j];
          return reshaped(name, contiguousAs(name, block, typeOf(variable)), [
            ...shapeOf(output as NDArray),
            ...shapeOf(variable),
          ]);
        }),
      );
    }) as never;
  };
}

/**
 * Every derivative of a function's result, with the axes of the result and then those of the argument.
 *
 * @example
 * nd.jacobian((x) => x.square())(nd.array([1, 2])); // [[2, 0], [0, 4]]
 */
export function jacobian<Args extends unknown[], R, const N extends number | readonly number[] = 0>(
  fn: (...args: Args) => R,
  options?: GradOptions<N>,
): (
  ...args: { [K in keyof Args]: Given<Args[K]> }
) => Derivatives<R, Derivatives<Picked<Args, N>>> {
  return jacobianOf('jacobian', fn, options);
}

/** The second derivatives of a function with a scalar result: the Jacobian of its gradient. */
export function hessian<Args extends unknown[], const N extends number | readonly number[] = 0>(
  fn: (...args: Args) => NDArray,
  options?: GradOptions<N>,
): (
  ...args: { [K in keyof Args]: Given<Args[K]> }
) => Derivatives<Picked<Args, N>, Derivatives<Picked<Args, N>>> {
  const both = valueAndGradWith(RULES, 'hessian', fn, options);
  return jacobianOf('hessian', (...args: unknown[]) => both(...args).grad, options);
}
