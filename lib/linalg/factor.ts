// Factorisations that are kept, to solve with later.
import { readChoice, readOptions } from '../core/arguments.js';
import type { DType } from '../core/dtype.js';
import { scalarArray } from '../core/elements.js';
import { type ArrayInput, type Made, typed } from '../core/input-types.js';
import { layoutOf, NDArray, shapeOf } from '../core/ndarray.js';
import { composed, keep } from '../core/scope.js';
import type { Shape } from '../core/shape.js';
import { padded, stretched } from '../ops/base/views.js';
import { takenAlong } from '../ops/order/primitive.js';
import { multiplied } from '../ops/products/matmul.js';
import { choleskyOf, luOf, qrOf } from './factors.js';
import { Matrices, swapped, System, type Working } from './matrices.js';
import { substituted } from './solvers.js';

const NAME = 'factor';

/** A factorisation that has been computed once. It holds its own copy of all that it needs. */
export interface Factor<D extends DType = DType> {
  /** The `x` for which `a·x = b`, in O(n²) for each right-hand side. With QR, in the sense of least squares. */
  solve<const B extends ArrayInput>(b: B): Made<Working<NDArray<D>, B>, Shape>;
}

/** From right-hand sides as columns to their solutions. */
type Solver = (name: string, b: NDArray) => NDArray;

export function choleskySolver(l: NDArray): Solver {
  return (name, b) => substituted(name, swapped(name, l), substituted(name, l, b, true), false);
}

const METHODS = {
  lu(a: Matrices): [NDArray[], Solver] {
    const [both, order] = luOf(a, true);
    return [
      [both, order],
      (name, b) => {
        const rank = Math.max(layoutOf(both).rank, layoutOf(b).rank);
        const rows = padded(name, order, rank - layoutOf(both).rank, 1);
        const arranged = takenAlong(name, padded(name, b, rank - layoutOf(b).rank), rows, rank - 2);
        return substituted(name, both, substituted(name, both, arranged, true, true), false);
      },
    ];
  },

  cholesky(a: Matrices): [NDArray[], Solver] {
    const l = choleskyOf(a);
    return [[l], choleskySolver(l)];
  },

  /** A wide matrix is factored as its transpose, which gives the shortest solution. */
  qr(a: Matrices): [NDArray[], Solver] {
    const wide = a.rows < a.columns;
    const [r, q] = qrOf(wide ? a.adjoint : a, 'reduced', true);
    return [
      [r, q],
      (name, b) =>
        wide
          ? multiplied(name, q, substituted(name, swapped(name, r), b, true))
          : substituted(name, r, multiplied(name, swapped(name, q), b), false),
    ];
  },
};

/**
 * Factors a matrix once, for right-hand sides that come later. `'lu'`, the default, needs a square
 * matrix, `'cholesky'` a positive definite one, and `'qr'` any of full rank.
 *
 * @example
 * const factored = nd.linalg.factor([[2, 1], [1, 3]]);
 * factored.solve([4, 7]); // [1, 2]
 */
export function factor<const A extends ArrayInput>(
  a: A,
  options?: { method?: 'lu' | 'cholesky' | 'qr' },
): Factor<Working<A>> {
  const method = readChoice(NAME, 'method', readOptions(NAME, options, ['method']).method, [
    'lu',
    'cholesky',
    'qr',
  ]);
  const matrices = method === 'qr' ? new Matrices(NAME, a) : Matrices.square(NAME, a);
  const [held, solver] = METHODS[method](matrices);
  // Only the shape and the dtype of the matrix are needed from here on.
  const outline = new Matrices(
    'solve',
    stretched(NAME, keep(scalarArray(NAME, matrices.type, 0)), shapeOf(matrices.array)),
  );
  keep(held);
  return {
    solve(b) {
      const system = new System(outline, b);
      return typed(composed('solve', () => system.shaped(solver('solve', system.b))));
    },
  };
}
