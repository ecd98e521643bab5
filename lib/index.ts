// The public API. What is exported here keeps working in every later release.
import './methods/install.js';

export {
  type DType,
  type FloatDType,
  type IntegerDType,
  type RealDType,
  type Complex,
  type Scalar,
  type Element,
  type TypedArray,
} from './core/types/dtype.js';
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
export { type ArrayInput, type DTypeOf, type ShapeOf } from './core/types/input-types.js';
export { type Order } from './core/arrays/layout.js';
export { NDArray, type ArrayMembers, type Flags } from './core/arrays/ndarray.js';
export { type Casting } from './core/types/promotion.js';
export { scope, keep } from './core/arrays/scope.js';
export { info, configure, type Info, type Settings } from './core/host/settings.js';
export { type Shape } from './core/arrays/shape.js';
export { type Axis, type Axes } from './core/arrays/axes.js';
export { type Nested } from './ops/output/values.js';
export { adopt } from './ops/create/adopt.js';
export {
  array,
  asarray,
  asarray as asanyarray,
  fromBuffer,
  type BufferOptions,
} from './ops/create/array.js';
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
export { arange } from './ops/create/ranges.js';
export { geomspace, linspace, logspace } from './ops/create/spaces.js';
export {
  canCast,
  resultType,
  finfo,
  iinfo,
  type FloatInfo,
  type IntegerInfo,
} from './ops/dtypes.js';
export * from './ops/elementwise/families.js';
// NumPy's other names for those.
export {
  div as trueDivide,
  sub as subtract,
  mul as multiply,
  div as divide,
  mod as remainder,
  pow as power,
  neg as negative,
  abs as absolute,
  eq as equal,
  ne as notEqual,
  lt as less,
  le as lessEqual,
  gt as greater,
  ge as greaterEqual,
  invert as bitwiseInvert,
  invert as bitwiseNot,
  leftShift as bitwiseLeftShift,
  rightShift as bitwiseRightShift,
  round as around,
  trunc as fix,
  deg2rad as radians,
  rad2deg as degrees,
  asin as arcsin,
  acos as arccos,
  atan as arctan,
  atan2 as arctan2,
  asinh as arcsinh,
  acosh as arccosh,
  atanh as arctanh,
} from './ops/elementwise/families.js';
export { minimum, maximum, fmin, fmax, clip } from './ops/elementwise/choice.js';
export { isnan, isinf, isfinite, nanToNum } from './ops/elementwise/classification.js';
export { isclose, allclose, arrayEqual } from './ops/elementwise/closeness.js';
export { real, imag, conj, angle, conj as conjugate } from './ops/elementwise/complex.js';
export { gcd, lcm } from './ops/elementwise/divisors.js';
export { type MapOptions } from './ops/elementwise/options.js';
export { i0, sinc } from './ops/elementwise/special.js';
export { addAt, type PickItem } from './ops/index/advanced.js';
export { copyto } from './ops/index/assign.js';
export { choose } from './ops/index/choose.js';
export { nonzero, argwhere, unravelIndex, ravelMultiIndex } from './ops/index/positions.js';
export { range, type Range, type SliceItem } from './core/arrays/range.js';
export {
  take,
  compress,
  put,
  fillDiagonal,
  takeAlongAxis,
  putAlongAxis,
} from './ops/index/take.js';
export { where } from './ops/index/where.js';
export { zipMap } from './ops/iterate/callbacks.js';
export { zip } from './ops/iterate/walk.js';
export { searchsorted, isin } from './ops/order/search.js';
export { sort, argsort, partition, argpartition, topk, type Top } from './ops/order/sort.js';
export { unique } from './ops/order/unique.js';
export { type ArrayJSON } from './ops/output/json.js';
export { toMessage, fromMessage, type ArrayMessage } from './ops/output/messages.js';
export { cdist, nearest, type Metric, type Neighbours } from './ops/products/distances.js';
export { matmul, dot } from './ops/products/matmul.js';
export { tensordot, inner, outer, kron, cross, trace } from './ops/products/tensor.js';
export { ptp, extrema, logsumexp, type Extrema } from './ops/reduce/extremes.js';
export { mean, variance, variance as var, std } from './ops/reduce/moments.js';
export {
  nansum,
  nanprod,
  nanmin,
  nanmax,
  nanargmin,
  nanargmax,
  nanmean,
  nanvar,
  nanstd,
} from './ops/reduce/nan.js';
export { type ReduceOptions } from './ops/reduce/request.js';
export { cumsum, cumprod, nancumsum, nancumprod, diff } from './ops/reduce/scans.js';
export {
  sum,
  prod,
  min,
  max,
  argmin,
  argmax,
  min as amin,
  max as amax,
} from './ops/reduce/totals.js';
export { any, all } from './ops/reduce/truths.js';
export {
  transpose,
  transpose as permuteDims,
  matrixTranspose,
  swapaxes,
  moveaxis,
  diagonal,
  broadcastShapes,
  broadcastTo,
  flip,
} from './ops/shape/axes.js';
export {
  ascontiguousarray,
  asfortranarray,
  copy,
  astype,
  sharesMemory,
  sharesMemory as mayShareMemory,
} from './ops/shape/copies.js';
export { append, insert, remove, remove as delete } from './ops/shape/edit.js';
export {
  concatenate,
  stack,
  vstack,
  hstack,
  concatenate as concat,
  vstack as rowStack,
} from './ops/shape/join.js';
export { tile, repeat, roll } from './ops/shape/repeat.js';
export {
  reshape,
  ravel,
  flatten,
  mergeAxes,
  atleast1d,
  atleast2d,
  atleast3d,
  squeeze,
  expandDims,
} from './ops/shape/reshape.js';
export { split, arraySplit, unstack, slidingWindowView } from './ops/shape/split.js';
export { tril, triu } from './ops/shape/triangles.js';
export { countNonzero, bincount } from './ops/statistics/counts.js';
export {
  median,
  nanmedian,
  quantile,
  percentile,
  nanquantile,
  nanpercentile,
  type QuantileMethod,
} from './ops/statistics/quantiles.js';
export { interp, convolve, correlate } from './ops/statistics/signals.js';
export { average, describe, type Description } from './ops/statistics/summary.js';
export {
  bfloat16,
  bool,
  complex64,
  complex128,
  e,
  eulerGamma,
  float16,
  float32,
  float64,
  inf,
  int8,
  int16,
  int32,
  int64,
  littleEndian,
  nan,
  newaxis,
  pi,
  uint8,
  uint16,
  uint32,
  uint64,
} from './ops/constants.js';
export * from './fuse/index.js';
export * from './seldom.js';
export * from './io/numpy/index.js';

export { customGrad, stopGradient } from './autodiff/custom.js';
export { fromElements, Tape } from './autodiff/tape.js';
export { hessian, jacobian } from './autodiff/jacobians.js';
export { grad, jvp, valueAndGrad, vjp } from './autodiff/transforms.js';
export { quantize, QuantizedArray, type Quantization } from './nn/quantized.js';

export { MaskedArray } from './masked/array.js';
export { fromJSON } from './json.js';
export { MappedView } from './views/mapped-view.js';
export { FrozenMatrix, Matrix, type MatrixView } from './matrix/matrix.js';
export { KeyedMatrix } from './matrix/keyed.js';
export * as ma from './masked/index.js';
export * as views from './views/index.js';
export { SparseMatrix } from './sparse/matrix.js';
export * from './groups/index.js';
export * from './polynomials/index.js';
export * from './statistics/index.js';

export * as polynomial from './polynomials/series/index.js';
export * as signal from './signal/index.js';
export * as affine from './affine/index.js';
export * as sparse from './sparse/index.js';
export * as stream from './stream/index.js';
export * as async from './async/index.js';
export * as emath from './ops/emath.js';
export * as fft from './fft/index.js';
export * as io from './io/index.js';
export * as linalg from './linalg/index.js';
export * as nn from './nn/index.js';
export * as optim from './optim/index.js';
export * as random from './random/index.js';
export * as testing from './testing/index.js';
