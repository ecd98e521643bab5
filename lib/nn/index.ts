// The namespace `nd.nn`. Its functions follow PyTorch's, and work on the last axis unless told otherwise.
export { sigmoid } from '../ops/elementwise/exponential.js';
export { gelu, relu, silu, step } from './activations.js';
export { attention, causalMask, rope } from './attention.js';
export { conv1d, embedding, linear } from './layers.js';
export { layerNorm, normalize, rmsNorm, standardize } from './normalization.js';
export { crossEntropy, logSoftmax, softmax } from './softmax.js';
