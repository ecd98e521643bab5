// The namespace `nd.stream`: mergeable accumulators, for data that does not fit in memory.
export { Accumulator, type AccumulatorJSON, type Chunk } from './accumulator.js';
export { streamHistogram as histogram } from './histogram.js';
export { accumulatorFromJSON as fromJSON } from './json.js';
export { streamLeastSquares as leastSquares } from './least-squares.js';
export { covariance, moments, type Moments } from './moments.js';
export { streamNearest as nearest } from './nearest.js';
