// The options that every creation function shares.
import { allocateAs, allocateFrom } from '../../core/arrays/allocate.js';
import { type Order, orderedLayout, ORDERS } from '../../core/arrays/layout.js';
import { type NDArray, shapeOf, stateOf, typeOf } from '../../core/arrays/ndarray.js';
import type { Shape } from '../../core/arrays/shape.js';
import { sizeOf } from '../../core/arrays/shape.js';
import { readChoice, readFlag, readOptions } from '../../core/calls/arguments.js';
import { sharedStorage, zeroedStorage } from '../../core/memory/new-storage.js';
import { type DType, readDType, type TypeInfo } from '../../core/types/dtype.js';
import { requireNoLostImaginary } from '../../core/types/promotion.js';
import { copyAs, writeInto } from '../base/copy.js';
import { ANY_ORDERS, type AnyOrder, plainOrder } from '../shape/order.js';

/** The options of every creation function. */
export interface CreateOptions<T = DType | undefined> {
  dtype?: T;
  /** The order in memory: `'C'`, the default, or `'F'`. */
  order?: Order;
  /** Puts the elements in a SharedArrayBuffer, which the garbage collector frees only lazily. */
  shared?: boolean;
}

/** The options of a function that takes an array as its model, and can follow its order. */
export interface ModelledOptions<T = DType | undefined> extends Omit<CreateOptions<T>, 'order'> {
  order?: AnyOrder;
}

/** From this size on, fresh zero pages cost less than clearing a warm buffer. */
const LAZY_ZERO_BYTES = 32 * 2 ** 20;

/** The checked CreateOptions of a call: the dtype, order and kind of memory of its result. */
export class Placement<More extends object = object> {
  readonly type: TypeInfo | undefined;
  readonly options: Partial<More>;
  private readonly order: Order;
  private readonly needsOrder: boolean;
  private readonly shared: boolean;

  /** `more` names the function's other options. With a `model`, the order may be its own. */
  constructor(
    private readonly name: string,
    given: (ModelledOptions & More) | undefined,
    more: readonly (keyof More & string)[] = [],
    model?: unknown,
  ) {
    const options = readOptions(
      name,
      given,
      given === undefined ? [] : ['dtype', 'order', 'shared', ...more],
    );
    const { dtype, order, shared } = options;
    this.type = dtype === undefined ? undefined : readDType(name, dtype);
    const asked = readChoice(name, 'order', order, model === undefined ? ORDERS : ANY_ORDERS);
    this.order = plainOrder(asked, model);
    this.needsOrder = order === this.order;
    this.shared = readFlag(name, 'shared', shared);
    this.options = options;
  }

  /** An uninitialised array. The caller must write every element. */
  allocate(type: TypeInfo, shape: Shape): NDArray {
    const layout = orderedLayout(shape, this.order);
    if (!this.shared) return allocateAs(this.name, type, layout);
    return allocateFrom(this.name, type, layout, (name, bytes) => sharedStorage(name, type, bytes));
  }

  /** An array of zeros, if the system can supply those for free. */
  lazyZeros(type: TypeInfo, shape: Shape): NDArray | undefined {
    if (this.shared) return this.allocate(type, shape);
    return sizeOf(shape) * type.itemsize < LAZY_ZERO_BYTES
      ? undefined
      : allocateFrom(this.name, type, orderedLayout(shape, this.order), zeroedStorage);
  }

  /** Whether an array already is all that the options ask for. */
  suits(source: NDArray): boolean {
    const { type, layout, storage } = stateOf(source);
    return (
      (this.type ?? type) === type &&
      (!this.shared || storage.home === 'shared') &&
      (!this.needsOrder || (this.order === 'C' ? layout.contiguous : layout.fortranContiguous))
    );
  }

  copyOf(source: NDArray): NDArray {
    const type = this.type ?? typeOf(source);
    requireNoLostImaginary(this.name, typeOf(source), type);
    return this.shared
      ? writeInto(this.name, this.allocate(type, shapeOf(source)), source)
      : copyAs(this.name, source, type, this.order);
  }

  /** Returns a new, unshared C-order array, or if the options need a copy, that copy instead. */
  settle(fresh: NDArray): NDArray {
    if (!this.shared && this.order === 'C' && (this.type ?? typeOf(fresh)) === typeOf(fresh))
      return fresh;
    const moved = this.copyOf(fresh);
    fresh.dispose();
    return moved;
  }
}
