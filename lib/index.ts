// The public API. What is exported here keeps working in every later release.
import './methods/install.js';

export {
  type DType,
  type Complex,
  type Scalar,
  type Element,
  type TypedArray,
} from './core/dtype.js';
export {
  NdError,
  ShapeError,
  DTypeError,
  IndexError,
  ValueError,
  LinAlgError,
  FormatError,
  MemoryError,
  type ErrorCode,
} from './core/errors.js';
export { type ArrayInput, type DTypeOf, type ShapeOf } from './core/input-types.js';
export { type Order } from './core/layout.js';
export { NDArray, type Flags } from './core/ndarray.js';
export { type Casting } from './core/promotion.js';
export { scope, keep } from './core/scope.js';
export { info, configure, type Info, type Settings } from './core/settings.js';
export { type Shape, type Axes } from './core/shape.js';
export { type Nested } from './methods/output.js';
export { array, asarray, fromBuffer, type BufferOptions } from './ops/create/array.js';
export {
  zeros,
  ones,
  empty,
  full,
  zerosLike,
  onesLike,
  emptyLike,
  fullLike,
} from './ops/create/filled.js';
export { fromFunction, fromIterable, fibonacci } from './ops/create/generated.js';
export { eye, identity, diag, meshgrid } from './ops/create/grids.js';
export { type CreateOptions } from './ops/create/placement.js';
export { arange, linspace, logspace } from './ops/create/ranges.js';
export {
  canCast,
  resultType,
  finfo,
  iinfo,
  type FloatInfo,
  type IntegerInfo,
} from './ops/dtypes.js';
export {
  add,
  sub,
  mul,
  div,
  mod,
  pow,
  neg,
  abs,
  square,
  sub as subtract,
  mul as multiply,
  div as divide,
  mod as remainder,
  pow as power,
  neg as negative,
  abs as absolute,
} from './ops/elementwise/arithmetic.js';
export { where, minimum, maximum, clip } from './ops/elementwise/choice.js';
export {
  eq,
  ne,
  lt,
  le,
  gt,
  ge,
  eq as equal,
  ne as notEqual,
  lt as less,
  le as lessEqual,
  gt as greater,
  ge as greaterEqual,
} from './ops/elementwise/comparison.js';
export { type MapOptions } from './ops/elementwise/define.js';
export { sqrt, exp, log, sigmoid } from './ops/elementwise/exponential.js';
export { sin, cos, acos, tanh, acos as arccos } from './ops/elementwise/trigonometric.js';
export { copyto } from './ops/index/assign.js';
export { range, type Range, type SliceItem } from './ops/index/range.js';
export { matmul, dot } from './ops/products/matmul.js';
export { mean, variance, variance as var, std } from './ops/reduce/moments.js';
export { type ReduceOptions } from './ops/reduce/request.js';
export { sum, prod, min, max, argmin, argmax } from './ops/reduce/totals.js';
export { any, all } from './ops/reduce/truths.js';
export { transpose, broadcastTo, flip } from './ops/shape/axes.js';
export { ascontiguousarray, copy, astype } from './ops/shape/copies.js';
export { concatenate, stack } from './ops/shape/join.js';
export { reshape, ravel, squeeze, expandDims } from './ops/shape/reshape.js';
