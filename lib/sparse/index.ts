// The namespace `nd.sparse`.
export { cg, type CgOptions, type CgResult } from './cg.js';
export {
  diags,
  eye,
  fromCoo,
  fromDense,
  hstack,
  kron,
  vstack,
  type DiagsOptions,
  type SparseOptions,
} from './create.js';
export { SparseMatrix, type SparseDType } from './matrix.js';
