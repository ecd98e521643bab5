// The namespace `nd.async`: the heavy functions, off the event loop.
export * as fft from './fft.js';
export * as linalg from './linalg.js';
export * as nn from './nn.js';
export { argsort, cdist, matmul, median, nearest, quantile, sort, topk } from './arrays.js';
export type { Abortable } from './defer.js';
