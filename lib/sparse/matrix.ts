// The class of sparse matrices.
import { inspect } from 'node:util';

import { customGrad } from '../autodiff/custom.js';
import { trackedPart, Trail } from '../autodiff/trail.js';
import { readPlace } from '../core/arrays/axes.js';
import { showContents } from '../core/arrays/contents.js';
import { isScalar } from '../core/arrays/elements.js';
import { NDArray, typeOf } from '../core/arrays/ndarray.js';
import { Range } from '../core/arrays/range.js';
import { composed, keep } from '../core/arrays/scope.js';
import type { Shape } from '../core/arrays/shape.js';
import { readAxisOptions } from '../core/calls/arguments.js';
import { layerOf, plain } from '../core/calls/dispatch.js';
import { show, ValueError } from '../core/errors.js';
import type { Promote } from '../core/types/dtype-types.js';
import type { TypedArray } from '../core/types/dtype.js';
import {
  type ArrayInput,
  type Beside,
  type DTypeOf,
  type Made,
  type ShapeOf,
  typed,
} from '../core/types/input-types.js';
import type { Loose } from '../core/types/shape-types.js';
import { copyAs } from '../ops/base/copy.js';
import { readArray } from '../ops/base/operands.js';
import { stretched } from '../ops/base/views.js';
import { add, mul, sub } from '../ops/elementwise/arithmetic.js';
import { gathered } from '../ops/index/gather.js';
import { dataOf } from '../ops/output/values.js';
import { sum } from '../ops/reduce/totals.js';
import { tally } from '../ops/statistics/counts.js';
import {
  type Csr,
  nonzeroTriplets,
  sparseCombined,
  sparseTransposed,
  timesDense,
  tripletsOf,
} from './csr.js';
import { csrFromDense, csrSliced, csrToDense, entriesIn } from './structure.js';

/** The dtypes in which a sparse matrix keeps its values. */
export type SparseDType = 'int64' | 'float32' | 'float64' | 'complex64' | 'complex128';

/** The dtype in which a sparse matrix keeps values of `D`. */
export type Stored<D> = D extends SparseDType
  ? D
  : D extends 'float16' | 'bfloat16'
    ? 'float32'
    : D extends 'uint64'
      ? 'float64'
      : 'int64';

/** An index, a range such as `'1:3'`, or a list of indices. */
export type SparseSlice = string | Range | ArrayInput;

// The library's access to the private members. Only the class body can define these functions.
export let csrOf: (matrix: SparseMatrix) => Csr;
export let sparseOf: (csr: Csr) => never;

const KEY = Symbol('csr');

/** A matrix in compressed sparse rows. Make one with the functions of `sparse`. No op changes it. */
export class SparseMatrix<out D extends SparseDType = SparseDType> {
  readonly #csr: Csr;
  /** The number of rows and of columns. */
  readonly shape: readonly [rows: number, columns: number];

  static {
    csrOf = (matrix) => matrix.#csr;
    sparseOf = (csr) => new SparseMatrix(KEY, csr) as never;
  }

  protected constructor(key: unknown, csr: unknown) {
    if (key !== KEY)
      throw new ValueError(
        'SparseMatrix: make one with sparse.fromCoo(), sparse.fromDense() and the like',
      );
    this.#csr = keep(csr as Csr);
    this.shape = Object.freeze([...this.#csr.shape] as const);
    showContents(this, () => nonzeroTriplets('compare', this.#csr));
    Object.freeze(this);
  }

  /** The type of the values. */
  get dtype(): D {
    return this.#csr.values.dtype as D;
  }

  /** How many entries are stored. Some may be 0. */
  get nnz(): number {
    return this.#csr.values.size;
  }

  /** Where the entries of each row start, and last where they end. As with `indices` and `values`, this is the matrix's very memory. */
  get indptr(): Int32Array {
    return dataOf('indptr', this.#csr.indptr) as Int32Array;
  }

  /** The column of each entry. They ascend within a row. */
  get indices(): Int32Array {
    return dataOf('indices', this.#csr.indices) as Int32Array;
  }

  /** The value of each entry. */
  get values(): TypedArray<D> {
    return dataOf('values', this.#csr.values) as TypedArray<D>;
  }

  /** The transpose, as a new matrix. */
  get T(): SparseMatrix<D> {
    return sparseOf(sparseTransposed('T', this.#csr));
  }

  /** The product with a sparse matrix, which is sparse, or with a dense vector or matrix, which is dense. */
  matmul<E extends SparseDType>(other: SparseMatrix<E>): SparseMatrix<Stored<Promote<D, E>>>;
  matmul<const B extends ArrayInput>(
    other: B,
  ): Made<Stored<Promote<D, DTypeOf<B>>>, Loose<ShapeOf<B>>>;
  matmul(other: unknown): SparseMatrix | NDArray {
    const name = 'matmul';
    const csr = this.#csr;
    if (other instanceof SparseMatrix)
      return sparseOf(sparseCombined(name, 'matmul', csr, other.#csr));
    const dense = readArray(name, other);
    return layerOf(trackedPart(dense)) instanceof Trail
      ? differentiably(name, csr, dense)
      : timesDense(name, csr, dense);
  }

  /** The sum with a sparse matrix of the same shape, or with a dense array, which makes it dense. */
  add<E extends SparseDType>(other: SparseMatrix<E>): SparseMatrix<Stored<Promote<D, E>>>;
  add<const B extends ArrayInput, Own extends SparseDType = D>(
    this: SparseMatrix<Own>,
    other: B,
  ): Made<Beside<Own, B>, Shape>;
  add(other: unknown): SparseMatrix | NDArray {
    if (other instanceof SparseMatrix)
      return sparseOf(sparseCombined('add', 'add', this.#csr, other.#csr));
    return composed('add', (): NDArray => add(csrToDense('add', this.#csr), other as ArrayInput));
  }

  /** The difference, as for `add`. */
  sub<E extends SparseDType>(other: SparseMatrix<E>): SparseMatrix<Stored<Promote<D, E>>>;
  sub<const B extends ArrayInput, Own extends SparseDType = D>(
    this: SparseMatrix<Own>,
    other: B,
  ): Made<Beside<Own, B>, Shape>;
  sub(other: unknown): SparseMatrix | NDArray {
    if (other instanceof SparseMatrix)
      return sparseOf(sparseCombined('sub', 'sub', this.#csr, other.#csr));
    return composed('sub', (): NDArray => sub(csrToDense('sub', this.#csr), other as ArrayInput));
  }

  /** The product, entry by entry, with a sparse matrix of the same shape, a number, or an array that broadcasts to this shape. */
  mul<E extends SparseDType>(other: SparseMatrix<E>): SparseMatrix<Stored<Promote<D, E>>>;
  mul<const B extends ArrayInput, Own extends SparseDType = D>(
    this: SparseMatrix<Own>,
    other: B,
  ): SparseMatrix<Stored<Beside<Own, B>>>;
  mul(other: unknown): SparseMatrix {
    const name = 'mul';
    const csr = this.#csr;
    if (other instanceof SparseMatrix)
      return sparseOf(sparseCombined(name, 'mul', csr, other.#csr));
    return sparseOf(
      composed(name, () => {
        const factors = isScalar(other)
          ? other
          : gathered(
              entriesIn(name, csr, stretched(name, plain(name, readArray(name, other)), csr.shape)),
            );
        return {
          shape: csr.shape,
          indptr: copyAs(name, csr.indptr),
          indices: copyAs(name, csr.indices),
          values: mul(csr.values, factors),
        };
      }),
    );
  }

  /** The sum of all the entries, or a dense vector of the sums along an axis. */
  sum<const Ax extends number | null = null>(
    options?: Ax | { axis?: Ax },
  ): Made<D, Ax extends number ? [number] : []> {
    const name = 'sum';
    const { axis = null } = readAxisOptions<{ axis?: Ax }>(name, options, ['axis']);
    const { values, indices, shape } = this.#csr;
    if (axis === null) return typed(sum(values));
    const isDown = readPlace(name, axis, 2) === 0;
    return typed(
      composed(name, () =>
        tally(
          name,
          [isDown ? indices : tripletsOf(name, this.#csr).rows],
          shape[Number(isDown)],
          typeOf(values),
          values,
        ),
      ),
    );
  }

  /**
   * A copy of the given rows and columns. It is a matrix, also for a single index.
   *
   * @example
   * nd.sparse.eye(3).slice('1:', [2, 0]).toDense(); // [[0, 0], [1, 0]]
   */
  slice(...items: [rows?: SparseSlice, columns?: SparseSlice]): SparseMatrix<D> {
    return sparseOf(csrSliced('slice', this.#csr, items));
  }

  /** A dense copy. */
  toDense(): NDArray<D, [number, number]> {
    return typed(csrToDense('toDense', this.#csr));
  }

  /** The dtype, the shape and the number of entries. */
  toString(): string {
    return `SparseMatrix<${this.dtype}, ${show(this.shape)}> with ${this.nnz} entries`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  get [Symbol.toStringTag](): string {
    return 'SparseMatrix';
  }
}

/** The transpose is taken at once, as the user may edit the matrix before the gradient is asked for. */
function differentiably(name: string, matrix: Csr, dense: NDArray): NDArray {
  const transposed = keep(sparseTransposed(name, matrix));
  const product = customGrad(
    (x: NDArray) => timesDense(name, matrix, x),
    (upstream) => (sparseOf(transposed) as SparseMatrix).matmul(upstream),
  );
  return product(dense);
}

/** A sparse matrix, or the entries of a dense one. */
export function readSparse(name: string, value: unknown): Csr {
  return value instanceof SparseMatrix
    ? csrOf(value as SparseMatrix)
    : csrFromDense(name, plain(name, readArray(name, value)));
}
