// The JSON form of an array. Every version that was ever written must keep opening.
import { requireSaneShape } from '../../core/allocate.js';
import { isList, isPlainObject } from '../../core/arguments.js';
import {
  type Complex,
  type DType,
  readDType,
  type Scalar,
  type TypeInfo,
  types,
} from '../../core/dtype.js';
import { FormatError, MemoryError, NdError, show } from '../../core/errors.js';
import { type NDArray, shapeOf, typeOf } from '../../core/ndarray.js';
import { readShape, type Shape, sizeOf } from '../../core/shape.js';
import { Collector } from '../base/collector.js';
import { flattened } from '../base/views.js';
import { toLists } from './values.js';

const VERSION = 1;

/** An array as plain JSON values. */
export interface ArrayJSON<D extends DType = DType> {
  version: 1;
  dtype: D;
  shape: number[];
  /**
   * The elements in C order, with each complex number as two. What JSON has no number for is a
   * string: `'NaN'`, `'Infinity'`, `'-Infinity'`, `'-0'`, and the digits of a 64-bit integer.
   */
  data: (number | boolean | string)[];
}

function encode(value: number | bigint | boolean): number | boolean | string {
  if (Object.is(value, -0)) return '-0';
  return typeof value === 'boolean' || Number.isFinite(value)
    ? (value as number | boolean)
    : String(value);
}

export function toJSON(array: NDArray): ArrayJSON {
  const values = toLists('toJSON', flattened('toJSON', array)) as Scalar[];
  const data =
    typeOf(array).kind === 'complex'
      ? (values as Complex[]).flatMap(({ re, im }) => [re, im])
      : (values as number[]);
  return {
    version: VERSION,
    dtype: typeOf(array).name,
    shape: [...shapeOf(array)],
    data: data.map(encode),
  };
}

function decode(type: TypeInfo, data: readonly unknown[], position: number): Scalar {
  const value = data[position];
  if (type === types.bool) {
    if (typeof value === 'boolean') return value;
  } else if (type.isInteger) {
    if (Number.isSafeInteger(value)) return value as number;
    if (typeof value === 'string' && /^-?\d{1,20}$/.test(value)) return BigInt(value);
  } else if (
    typeof value === 'number' ||
    (typeof value === 'string' && /^(?:NaN|-?Infinity|-0)$/.test(value))
  ) {
    return Number(value);
  }
  throw new FormatError(
    `fromJSON: ${show(value)} at data[${position}] is not a value of ${type.name}`,
  );
}

/** The fields that every form of an array has, once its version is known to be one that we read. */
export function readHeader(
  name: string,
  form: unknown,
  newest: number,
): [Record<string, unknown>, TypeInfo, Shape] {
  if (!isPlainObject(form) || !('version' in form))
    throw new FormatError(
      `${name}: expected an object with a version, dtype and shape, got ${show(form)}`,
    );
  if (form.version !== newest)
    throw new FormatError(
      `${name}: version ${show(form.version)} is unknown; this ndlane reads version ${newest}`,
    );
  const shape = readShape(name, form.shape);
  requireSaneShape(name, shape);
  return [form, readDType(name, form.dtype), shape];
}

/** Runs a reader, for which whatever is wrong with its input is a fault of the format. */
export function readingFormat<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof SyntaxError) throw new FormatError(`${name}: ${cause.message}`, { cause });
    if (!(cause instanceof NdError) || cause instanceof MemoryError) throw cause;
    throw new FormatError(cause.message);
  }
}

/**
 * The array that `toJSON` described, from that object or from its text.
 *
 * @example
 * const text = JSON.stringify(nd.array([1, 2]));
 * nd.fromJSON(text); // [1, 2]
 */
export function fromJSON<D extends DType = DType>(json: ArrayJSON<D> | string): NDArray<D> {
  const name = 'fromJSON';
  return readingFormat(name, () => {
    const [{ data }, type, shape] = readHeader(
      name,
      typeof json === 'string' ? JSON.parse(json) : json,
      VERSION,
    );
    const size = sizeOf(shape);
    if (!isList(data) || data.length !== size * type.parts) {
      throw new FormatError(
        `${name}: ${type.name} of shape ${show(shape)} needs a list of ${size * type.parts} as data, got ${show(data)}`,
      );
    }
    const collector = new Collector(name, size, type);
    for (let k = 0; k < data.length; k += type.parts) {
      const value = decode(type, data, k);
      collector.push(
        type.parts === 1 ? value : { re: value as number, im: decode(type, data, k + 1) as number },
      );
    }
    return collector.finish(shape) as NDArray<D>;
  });
}
