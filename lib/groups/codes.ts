// Numbering keys by their place among the sorted, distinct ones.
import { allocate } from '../core/arrays/allocate.js';
import { type NDArray, shapeOf, typeOf } from '../core/arrays/ndarray.js';
import { composed } from '../core/arrays/scope.js';
import { dispatch, type Primitive, requireNoMask } from '../core/calls/dispatch.js';
import { routineNumber, submit } from '../core/calls/job.js';
import { ShapeError, show, ValueError } from '../core/errors.js';
import { computeType, types } from '../core/types/dtype.js';
import { withoutNames } from '../names/layer.js';
import { contiguousAs } from '../ops/base/copy.js';
import { readArray } from '../ops/base/operands.js';
import { taken } from '../ops/index/gather.js';
import { span } from '../ops/index/slice.js';
import { unique } from '../ops/order/unique.js';
import { exactNumber } from '../ops/output/values.js';

const NAME = 'groupBy';
const ROUTINE = routineNumber('groupCodes');

export interface Coded<Keys> {
  readonly keys: Keys;
  readonly codes: NDArray;
}

/** Drops most repeated keys by hashing. The sort that follows joins the rest, such as 0 and -0. */
const HASHED: Primitive<string, NDArray[]> = {
  name: 'groupCodes',
  run([keys], name) {
    const own = typeOf(keys);
    const inputs = [
      contiguousAs(
        name,
        keys,
        own.isInteger && own.itemsize < 4
          ? types.int32
          : own === types.bool
            ? types.int32
            : computeType(own),
      ),
    ];
    const outputs = [
      allocate(name, types.int32, [keys.size]),
      allocate(name, types.int32, [keys.size]),
      allocate(name, types.float64, []),
    ];
    submit({ name, routine: ROUTINE, outputs, inputs, parameters: [] });
    return outputs;
  },
};

/** The keys are the elements of a vector, or the rows of a matrix. */
export function codesOfArray(source: NDArray): Coded<NDArray> {
  requireNoMask(NAME, source);
  if (source.ndim !== 1 && source.ndim !== 2)
    throw new ShapeError(
      `${NAME}: the keys must be a vector, or a matrix with a key in each row, got shape ${show(shapeOf(source))}`,
    );
  if (shapeOf(source)[0] >= types.int32.beyond)
    throw new ValueError(`${NAME}: there must be fewer than 2^31 keys`);
  const array = withoutNames(NAME, source);
  return composed(NAME, () => {
    if (array.ndim === 2 || typeOf(array).kind === 'complex') {
      const { values, inverseIndices } = unique(array, {
        axis: 0,
        returnInverse: true,
        equalNan: true,
      });
      return { keys: values, codes: inverseIndices };
    }
    const [codes, firsts, count] = dispatch(HASHED, [array], NAME);
    const found = taken(NAME, array, span(NAME, firsts, 0, 0, exactNumber(NAME, count)));
    const { values, inverseIndices } = unique(found, { returnInverse: true });
    return { keys: values, codes: taken(NAME, inverseIndices, codes) };
  });
}

/** The most entries that a Map holds. */
const MOST_STRINGS = 2 ** 24;

export function codesOfStrings(list: readonly unknown[]): Coded<string[]> {
  const seen = new Map<string, number>();
  const codes = new Int32Array(list.length);
  for (let row = 0; row < codes.length; row++) {
    const key = list[row];
    if (typeof key !== 'string')
      throw new ValueError(`${NAME}: key ${row} is ${show(key)}, among strings`);
    let code = seen.get(key);
    if (code === undefined) {
      if (seen.size === MOST_STRINGS)
        throw new ValueError(`${NAME}: there are more than 2^24 distinct strings`);
      seen.set(key, (code = seen.size));
    }
    codes[row] = code;
  }
  const keys = [...seen.keys()].sort();
  const places = new Int32Array(keys.length);
  keys.forEach((key, place) => (places[seen.get(key) as number] = place));
  return { keys, codes: taken(NAME, readArray(NAME, places), readArray(NAME, codes)) };
}
