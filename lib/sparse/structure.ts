// Sparse matrices from dense ones, and from the entries of others.
import { NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { Range, readSelectors, spelledOut } from '../core/arrays/range.js';
import { composed } from '../core/arrays/scope.js';
import { plain } from '../core/calls/dispatch.js';
import { IndexError, ShapeError, show } from '../core/errors.js';
import { types } from '../core/types/dtype.js';
import { readVector } from '../ops/base/operands.js';
import { flattened, padded } from '../ops/base/views.js';
import { constant } from '../ops/create/filled.js';
import { ramp } from '../ops/create/ranges.js';
import { add, floorDivide, mod, mul } from '../ops/elementwise/arithmetic.js';
import {
  checkedIndices,
  gathered,
  readIndices,
  scatter,
  type Selection,
  selectionOf,
} from '../ops/index/gather.js';
import { truePositions } from '../ops/index/positions.js';
import { countOf, firstOf } from '../ops/index/slice.js';
import { outer } from '../ops/products/tensor.js';
import {
  checkedTriplets,
  compressed,
  type Csr,
  joinedTriplets,
  picking,
  requireSparseSize,
  sparseCombined,
  sparseTransposed,
} from './csr.js';

export function csrFromDense(name: string, dense: NDArray): Csr {
  const shape = shapeOf(dense);
  if (shape.length !== 2)
    throw new ShapeError(`${name}: expected a matrix, got shape ${show(shape)}`);
  return composed(name, () => {
    const flat = truePositions(name, dense);
    const values = gathered(selectionOf(name, dense, flat, 0, 2));
    return compressed(
      name,
      { rows: floorDivide(flat, shape[1]), columns: mod(flat, shape[1]), values },
      [shape[0], shape[1]],
    );
  });
}

/** Where the entries are among the elements of a dense matrix of the same shape. */
export function entriesIn(name: string, matrix: Csr, dense: NDArray): Selection {
  const { rows, columns } = checkedTriplets(name, matrix);
  return selectionOf(name, dense, add(mul(rows, matrix.shape[1]), columns), 0, 2);
}

export function csrToDense(name: string, matrix: Csr): NDArray {
  return composed(name, () =>
    scatter(
      entriesIn(name, matrix, constant(name, typeOf(matrix.values), matrix.shape, 0)),
      matrix.values,
      true,
    ),
  );
}

export function identityCsr(name: string, length: number, type = types.float64): Csr {
  requireSparseSize(name, [length]);
  return picking(name, ramp(name, types.int32, length), length, constant(name, type, [length], 1));
}

export function csrKron(name: string, a: Csr, b: Csr): Csr {
  const shape = [a.shape[0] * b.shape[0], a.shape[1] * b.shape[1]] as const;
  requireSparseSize(name, shape, a.values.size * b.values.size);
  return composed(name, () => {
    const [left, right] = [a, b].map((each) => checkedTriplets(name, each));
    const spread = (key: 'rows' | 'columns', length: number): NDArray =>
      flattened(name, add(padded(name, mul(left[key], length), 0, 1), right[key]));
    const values = flattened(name, outer(left.values, right.values));
    return compressed(
      name,
      { rows: spread('rows', b.shape[0]), columns: spread('columns', b.shape[1]), values },
      shape,
    );
  });
}

export function csrJoined(name: string, parts: readonly Csr[], axis: 0 | 1): Csr {
  const across = parts[0].shape[1 - axis];
  const odd = parts.findIndex(({ shape }) => shape[1 - axis] !== across);
  if (odd >= 0)
    throw new ShapeError(
      `${name}: matrix ${odd} has shape ${show(parts[odd].shape)}, which does not join ${show(parts[0].shape)}`,
    );
  return composed(name, () => {
    const key = axis === 0 ? 'rows' : 'columns';
    let length = 0;
    const moved = parts.map((part) => {
      const triplets = checkedTriplets(name, part);
      return {
        ...triplets,
        [key]: add(triplets[key], (length += part.shape[axis]) - part.shape[axis]),
      };
    });
    return compressed(
      name,
      joinedTriplets(name, moved),
      axis === 0 ? [length, across] : [across, length],
    );
  });
}

/** The positions that an index, a range or a list of indices names, or undefined for all. */
function readPositions(
  name: string,
  item: unknown,
  length: number,
  axis: number,
): NDArray | undefined {
  if (typeof item !== 'string' && !(item instanceof Range))
    return checkedIndices(
      name,
      plain(name, readIndices(name, readVector(name, 'the indices', item, true))),
      length,
      'raise',
      axis,
    );
  const [selector] = spelledOut(name, readSelectors(name, [item]), 1);
  if (selector === null) throw new IndexError(`${name}: a sparse matrix cannot have another axis`);
  if (typeof selector === 'number') return readPositions(name, selector, length, axis);
  const first = firstOf(selector, length);
  const count = countOf(selector, length, first);
  return count === length && selector.step === 1
    ? undefined
    : ramp(name, types.int64, count, first, count > 1 ? selector.step : 1);
}

/** Slices by multiplying with selection matrices, which takes time only for the selected rows. */
export function csrSliced(name: string, matrix: Csr, given: readonly unknown[]): Csr {
  const items = given.flatMap((item) => (typeof item === 'string' ? item.split(',') : [item]));
  if (items.length > 2)
    throw new IndexError(`${name}: ${items.length} indices are too many for a sparse matrix`);
  return composed(name, () => {
    const [rows, columns] = matrix.shape.map((length, axis) =>
      readPositions(name, items[axis] ?? ':', length, axis),
    );
    const ones = (positions: NDArray): NDArray =>
      constant(name, typeOf(matrix.values), [positions.size], 1);
    const chosen = rows ?? ramp(name, types.int32, matrix.shape[0]);
    const some = sparseCombined(
      name,
      'matmul',
      picking(name, chosen, matrix.shape[0], ones(chosen)),
      matrix,
    );
    if (!columns) return some;
    return sparseCombined(
      name,
      'matmul',
      some,
      sparseTransposed(name, picking(name, columns, matrix.shape[1], ones(columns))),
    );
  });
}
