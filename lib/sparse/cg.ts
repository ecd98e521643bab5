// Hestenes and Stiefel's conjugate gradients.
import { asOwner } from '../core/arrays/allocate.js';
import { scalarArray } from '../core/arrays/elements.js';
import { NDArray, typeOf } from '../core/arrays/ndarray.js';
import { composed } from '../core/arrays/scope.js';
import { readNumber, readOptions, readWhole } from '../core/calls/arguments.js';
import { plain } from '../core/calls/dispatch.js';
import { ShapeError, show } from '../core/errors.js';
import { type Complex, type ComplexDType, types } from '../core/types/dtype.js';
import { type ArrayInput, typed } from '../core/types/input-types.js';
import { promote } from '../core/types/promotion.js';
import type { Steps } from '../defer/defer.js';
import { fuse } from '../fuse/index.js';
import { norm } from '../linalg/norms.js';
import { castTo, copyAs } from '../ops/base/copy.js';
import { readVector } from '../ops/base/operands.js';
import { constant } from '../ops/create/filled.js';
import { add, div, mul, sub } from '../ops/elementwise/arithmetic.js';
import { exactNumber } from '../ops/output/values.js';
import { multiplied } from '../ops/products/matmul.js';
import { reinterpreted } from '../ops/shape/reinterpret.js';
import { type Csr, timesDense } from './csr.js';
import { readSparse, SparseMatrix } from './matrix.js';

/** The options of {@link cg}. It has converged when `norm(b - a·x) <= max(rtol * norm(b), atol)`. */
export interface CgOptions {
  /** The first guess; zeros by default. */
  x0?: ArrayInput;
  /** 1e-5 by default. */
  rtol?: number;
  /** 0 by default. */
  atol?: number;
  /** By default, ten for each unknown. */
  maxiter?: number;
  /** A preconditioner: a matrix near the inverse of `a`. */
  m?: SparseMatrix | ArrayInput;
}

/** What {@link cg} gives. */
export interface CgResult<D extends 'float64' | 'complex128' = 'float64'> {
  x: NDArray<D, [number]>;
  iterations: number;
  converged: boolean;
}

const NAME = 'cg';

function readSquare(given: unknown, length?: number): Csr {
  const matrix = readSparse(NAME, given);
  const { shape } = matrix;
  if (shape[0] !== shape[1] || shape[0] !== (length ?? shape[0]))
    throw new ShapeError(
      `${NAME}: expected a square matrix${length === undefined ? '' : ` of ${length} rows`}, got shape ${show(shape)}`,
    );
  return matrix;
}

function readSide(what: string, given: unknown, length: number): NDArray {
  const vector = plain(NAME, readVector(NAME, what, given));
  if (vector.size !== length)
    throw new ShapeError(`${NAME}: ${what} must have ${length} elements, got ${vector.size}`);
  return vector;
}

function* numberIn(array: NDArray): Steps<number> {
  yield;
  return exactNumber(NAME, array);
}

const inner = (a: NDArray, b: NDArray): Steps<number> => numberIn(multiplied(NAME, a, b));
const stepped = fuse((from: NDArray, direction: NDArray, step: NDArray): NDArray =>
  add(from, mul(direction, step)),
);

/**
 * Solves `a·x = b` for a symmetric or Hermitian, positive definite `a`, in float64 or complex128.
 * If `a` is not that, it may stop early, unconverged.
 *
 * @example
 * nd.sparse.cg(nd.sparse.diags([2, 2]), [4, 8]).x; // [2, 4]
 */
export function cg(
  a: SparseMatrix | ArrayInput,
  b: NDArray<ComplexDType> | readonly [Complex, ...Complex[]],
  options?: CgOptions,
): CgResult<'complex128'>;
export function cg(
  a: SparseMatrix<ComplexDType> | NDArray<ComplexDType>,
  b: ArrayInput,
  options?: CgOptions,
): CgResult<'complex128'>;
export function cg(a: SparseMatrix | ArrayInput, b: ArrayInput, options?: CgOptions): CgResult;
export function cg(
  a: SparseMatrix | ArrayInput,
  b: ArrayInput,
  options?: CgOptions,
): CgResult<'float64' | 'complex128'> {
  const steps = cgSteps(a, b, options);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** The iteration, as a generator that yields before it reads a result, so that the async form can wait. */
export function* cgSteps(
  a: SparseMatrix | ArrayInput,
  b: ArrayInput,
  options?: CgOptions,
): Steps<CgResult<'float64' | 'complex128'>> {
  const {
    x0,
    rtol = 1e-5,
    atol = 0,
    maxiter,
    m,
  } = readOptions(NAME, options, ['x0', 'rtol', 'atol', 'maxiter', 'm']);
  const matrix = readSquare(a);
  const [length] = matrix.shape;
  const most = readWhole(NAME, 'maxiter', maxiter ?? 10 * length, 0);
  const nearInverse = m === undefined ? undefined : readSquare(m, length);
  const given = [
    readSide('b', b, length),
    x0 === undefined ? constant(NAME, types.float64, [length], 0) : readSide('x0', x0, length),
  ];
  const type = [matrix.values, (nearInverse ?? matrix).values, ...given]
    .map(typeOf)
    .reduce(promote, types.float64);
  // The steps and inner products of a Hermitian system are real, so its vectors serve as pairs of floats.
  const asFloats = (vector: NDArray): NDArray => reinterpreted(NAME, vector, types.float64);
  const asGiven = (vector: NDArray): NDArray => reinterpreted(NAME, vector, type);
  const operatorOf = (own: Csr): ((vector: NDArray) => NDArray) => {
    const wide = { ...own, values: castTo(NAME, own.values, type) };
    return (vector) => composed(NAME, () => asFloats(timesDense(NAME, wide, asGiven(vector))));
  };
  const [times, conditioner] = [operatorOf(matrix), nearInverse && operatorOf(nearInverse)];
  const [side, x] = given.map((vector) => asFloats(copyAs(NAME, vector, type)));
  const size = yield* numberIn(norm(side));
  const goal = Math.max(readNumber(NAME, 'rtol', rtol) * size, readNumber(NAME, 'atol', atol));
  if (size === 0) return { x: typed(asOwner(asGiven(side))), iterations: 0, converged: true };

  // A power of two near the size of b keeps the squares in range, and changes no digit.
  const scale = 2 ** Math.max(Math.floor(Math.log2(size)), -1000);
  for (const vector of [side, x]) div(vector, scale, { out: vector });
  const residual: NDArray = sub(side, times(x));
  const direction = constant(NAME, types.float64, [side.size], 0);
  const step = (out: NDArray, from: NDArray, along: NDArray, by: number): unknown =>
    stepped(from, along, scalarArray(NAME, types.float64, by), { out });
  let [iterations, before, squares] = [0, Infinity, yield* inner(residual, residual)];
  const isNear = (): boolean => Math.sqrt(squares) <= goal / scale;
  for (; !isNear() && iterations < most; iterations++) {
    const guess = conditioner ? conditioner(residual) : residual;
    const now = conditioner ? yield* inner(residual, guess) : squares;
    step(direction, guess, direction, now / before);
    if (conditioner) guess.dispose();
    const image = times(direction);
    const distance = now / (yield* inner(direction, image));
    if (!Number.isFinite(distance)) break;
    step(x, x, direction, distance);
    step(residual, residual, image, -distance);
    image.dispose();
    [before, squares] = [now, yield* inner(residual, residual)];
  }
  return { x: typed(asOwner(asGiven(mul(x, scale, { out: x })))), iterations, converged: isNear() };
}
