// The namespace `nd.linalg`. Every function works on the last two axes, over any stack of matrices.
export { factor, type Factor } from './factor.js';
export { cholesky, ldlt, lu, qr } from './factors.js';
export { type LeastSquares, lstsq, matrixRank, pinv } from './least-squares.js';
export { cond, norm, type NormOrder, vectorNorm } from './norms.js';
export { expm, matrixPower } from './powers.js';
export { det, inv, slogdet, solve, solveTriangular } from './solvers.js';
export { eig, eigh, eigvals, eigvalsh, svd, svdvals } from './spectra.js';
