// Lays elements out in memory in several ways, with none of the library's own loops.
import * as nd from 'ndlane';

/** An array outside the library: `{ dtype, shape, bytes }`, in C order. */
export class Dense {
  constructor(dtype, shape, bytes) {
    Object.assign(this, { dtype, shape, bytes });
    this.size = sizeOf(shape);
    this.itemsize = dtype === 'bool' ? 1 : Number(dtype.match(/\d+/)[0]) / 8;
  }

  static of(array) {
    return new Dense(array.dtype, array.shape, array.toBytes());
  }

  /** The elements broadcast to `shape`, then repeated to fill a vector of `length`. */
  cycled(shape, length) {
    const own = [...shape.slice(this.shape.length).fill(1), ...this.shape];
    const strides = denseStrides(own).map((stride, axis) => (own[axis] === 1 ? 0 : stride));
    const once = Buffer.concat(
      positions(shape, strides, 0).map((position) => this.element(position)),
    );
    return new Dense(this.dtype, [length], Buffer.alloc(length * this.itemsize, once));
  }

  element(position) {
    return this.bytes.subarray(position * this.itemsize, (position + 1) * this.itemsize);
  }
}

/** A masked array outside the library: two Dense arrays. */
export class Holed {
  constructor(values, mask) {
    Object.assign(this, { values, mask });
  }
}

export const sizeOf = (shape) => shape.reduce((a, b) => a * b, 1);

const denseStrides = (shape) => shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));

/** Where each element lies, in C order. */
export function positions(shape, strides, first) {
  return shape.reduce(
    (starts, length, axis) =>
      starts.flatMap((start) => Array.from({ length }, (_, i) => start + i * strides[axis])),
    [first],
  );
}

const STRIDES = {
  contiguous: denseStrides,
  transposed: (shape) => denseStrides(shape.toReversed()).reverse(),
  reversed: (shape) => denseStrides(shape).map((stride) => -stride),
  gapped: (shape) =>
    denseStrides(shape.map((length) => (length > 1 ? length + 1 : length))).map(
      (stride) => 3 * stride,
    ),
};

export const LAYOUTS = Object.keys(STRIDES);

const MARGIN = 3;
export const FILLER = 0x7b;

/** The array in that layout, and the buffer behind it, where FILLER surrounds the elements. */
export function place(dense, layout = 'contiguous') {
  const { dtype, shape, itemsize } = dense;
  const strides = STRIDES[layout](shape);
  const reach =
    sizeOf(shape) &&
    strides.reduce((sum, stride, axis) => sum + Math.abs(stride) * (shape[axis] - 1), 0);
  const first = MARGIN + (layout === 'reversed' ? reach : 0);
  const bytes = new Uint8Array((reach + 1 + 2 * MARGIN) * itemsize).fill(FILLER);
  if (layout === 'contiguous') bytes.set(dense.bytes, first * itemsize);
  else
    positions(shape, strides, first).forEach((position, k) =>
      bytes.set(dense.element(k), position * itemsize),
    );
  return {
    array: nd.fromBuffer(bytes, { dtype, shape, strides, byteOffset: first * itemsize }),
    bytes,
  };
}

/** A copy of an NDArray in that layout. */
export const relaid = (array, layout) => place(Dense.of(array), layout).array;
