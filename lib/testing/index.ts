// The namespace `nd.testing`.
export { assertAllclose, assertArrayEqual } from './assertions.js';
