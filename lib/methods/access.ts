import type { DType, Element, Scalar } from '../core/dtype.js';
import type { ArrayInput, ShapeOf } from '../core/input-types.js';
import type { NDArray } from '../core/ndarray.js';
import type { Shape } from '../core/shape.js';
import type { Broadcast, Checked } from '../core/shape-types.js';
import { assign, fill } from '../ops/index/assign.js';
import { elementAt, getElement, setElement } from '../ops/index/element.js';
import { getQuickly } from '../ops/index/shortcut.js';
import { readSelectors, type SliceItem } from '../ops/index/range.js';
import { sliced } from '../ops/index/slice.js';

/** The methods of NDArray that index it. */
export class AccessMethods {
  /** The element at an index for each axis. Negative indices count from the end. */
  get<D extends DType>(this: NDArray<D>, ...indices: number[]): Element<D> {
    const count = indices.length;
    if (count === 2) return getQuickly(this, 2, indices[0], indices[1]) as Element<D>;
    return (
      count === 1 ? getQuickly(this, 1, indices[0], 0) : getElement('get', this, indices)
    ) as Element<D>;
  }

  /** Like `get`, but an index out of range gives `undefined`. */
  at<D extends DType>(this: NDArray<D>, ...indices: number[]): Element<D> | undefined {
    return elementAt(this, indices) as Element<D> | undefined;
  }

  /** Writes one element: the indices, then the value. A value out of the dtype's range is refused. */
  set(this: NDArray, ...indicesAndValue: [...indices: number[], value: Scalar | NDArray]): void {
    setElement(this, indicesAndValue);
  }

  /**
   * A view, by NumPy's basic indexing.
   *
   * @example
   * const a = nd.zeros([4, 5, 6]);
   * a.slice('1:3', '::-1', 0); // a[1:3, ::-1, 0]
   * a.slice('..., None'); // a[..., None]
   */
  slice<D extends DType>(this: NDArray<D>, ...items: SliceItem[]): NDArray<D> {
    return sliced('slice', this, readSelectors('slice', items)) as NDArray<D>;
  }

  /** Overwrites the elements with values that broadcast to this shape, and returns this array. */
  assign<Self extends NDArray, const V extends ArrayInput>(
    this: Self,
    values: V & Checked<Broadcast<ShapeOf<Self>, ShapeOf<V>>>,
  ): Self {
    assign(this, values);
    return this;
  }

  /** Sets every element to one value, and returns this array. */
  fill<Self extends NDArray<DType, Shape>>(this: Self, value: Scalar | NDArray): Self {
    fill(this, value);
    return this;
  }
}
