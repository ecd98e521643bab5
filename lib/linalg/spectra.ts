// Eigenvalues and singular values. A matrix with a NaN or an infinity is a LinAlgError.
import { readChoice, readFlag, readOptions } from '../core/arguments.js';
import type { Promote } from '../core/dtype-types.js';
import { types } from '../core/dtype.js';
import { type ArrayInput, type Made, type ShapeOf, typed } from '../core/input-types.js';
import { NDArray } from '../core/ndarray.js';
import { promote } from '../core/promotion.js';
import {
  Matrices,
  type MatrixOf,
  type SameShape,
  type VectorOf,
  type Working,
} from './matrices.js';
import { EIG, EIGH, SVD } from './primitive.js';

/** The options of {@link eigh}. */
export interface SymmetricOptions {
  /** The triangle to read: the lower, `'L'`, by default. */
  uplo?: 'L' | 'U';
  /** The same, as NumPy spells it. */
  UPLO?: 'L' | 'U';
}

function symmetric(
  name: string,
  a: unknown,
  options: SymmetricOptions | undefined,
  count: number,
): never[] {
  const { uplo, UPLO } = readOptions(name, options, ['uplo', 'UPLO']);
  const given = Matrices.square(name, a);
  const matrices =
    readChoice(name, 'uplo', uplo ?? UPLO, ['L', 'U']) === 'L' ? given : given.adjoint;
  const { type, rows } = matrices;
  return matrices
    .apply(
      EIGH,
      (
        [
          [type, rows],
          [type, rows, rows],
        ] as const
      ).slice(0, count),
    )
    .map(typed);
}

/**
 * The ascending eigenvalues of a symmetric matrix, and orthonormal eigenvectors as columns.
 *
 * @example
 * nd.linalg.eigh([[2, 1], [1, 2]]).eigenvalues.round({ decimals: 9 }); // [1, 3]
 */
export function eigh<const A extends ArrayInput>(
  a: A,
  options?: SymmetricOptions,
): { eigenvalues: VectorOf<A>; eigenvectors: SameShape<A> } {
  const [eigenvalues, eigenvectors] = symmetric('eigh', a, options, 2);
  return { eigenvalues, eigenvectors };
}

/** The ascending eigenvalues of a symmetric matrix. */
export function eigvalsh<const A extends ArrayInput>(
  a: A,
  options?: SymmetricOptions,
): VectorOf<A> {
  return symmetric('eigvalsh', a, options, 1)[0];
}

type Complexified<A> = Promote<Working<A>, 'complex64'>;

function general(name: string, a: unknown, count: number): never[] {
  const matrices = Matrices.square(name, a);
  const { rows } = matrices;
  const type = promote(matrices.type, types.complex64);
  return matrices
    .apply(
      EIG,
      (
        [
          [type, rows],
          [type, rows, rows],
        ] as const
      ).slice(0, count),
    )
    .map(typed);
}

/**
 * The eigenvalues of any real square matrix, in no order, and eigenvectors of length 1 as columns.
 * Both are always complex. A conjugate pair stands together, with the positive imaginary part first.
 */
export function eig<const A extends ArrayInput>(
  a: A,
): { eigenvalues: VectorOf<A, Complexified<A>>; eigenvectors: Made<Complexified<A>, ShapeOf<A>> } {
  const [eigenvalues, eigenvectors] = general('eig', a, 2);
  return { eigenvalues, eigenvectors };
}

/** The eigenvalues of any real square matrix, as {@link eig} gives them. */
export function eigvals<const A extends ArrayInput>(a: A): VectorOf<A, Complexified<A>> {
  return general('eigvals', a, 1)[0];
}

export function singularValuesOf(a: Matrices): NDArray {
  return a.apply(SVD, [[a.type, a.shorter]])[0];
}

/** s, u and vh. */
export function svdOf(a: Matrices, full: boolean): NDArray[] {
  const { type, rows, columns, shorter } = a;
  return a.apply(
    SVD,
    [
      [type, shorter],
      [type, rows, full ? rows : shorter],
      [type, full ? columns : shorter, columns],
    ],
    Number(full),
  );
}

/**
 * `a = u·diag(s)·vh`, with descending `s`. As in NumPy, `u` and `vh` are square unless
 * `fullMatrices` is false, which for a tall matrix saves much time and memory.
 */
export function svd<const A extends ArrayInput>(
  a: A,
  options?: { fullMatrices?: boolean; computeUv?: true },
): { u: MatrixOf<A>; s: VectorOf<A>; vh: MatrixOf<A> };
export function svd<const A extends ArrayInput>(
  a: A,
  options: { fullMatrices?: boolean; computeUv: false },
): VectorOf<A>;
export function svd(
  a: ArrayInput,
  options?: { fullMatrices?: boolean; computeUv?: boolean },
): NDArray | Record<'u' | 's' | 'vh', NDArray> {
  const { fullMatrices, computeUv } = readOptions('svd', options, ['fullMatrices', 'computeUv']);
  const full = readFlag('svd', 'fullMatrices', fullMatrices, true);
  const matrices = new Matrices('svd', a);
  if (!readFlag('svd', 'computeUv', computeUv, true)) return singularValuesOf(matrices);
  const [s, u, vh] = svdOf(matrices, full);
  return { u, s, vh };
}

/** The singular values, descending. */
export function svdvals<const A extends ArrayInput>(a: A): VectorOf<A> {
  return typed(singularValuesOf(new Matrices('svdvals', a)));
}
