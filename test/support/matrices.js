// The matrices on which factorisations go wrong, and measures of their errors.
import * as nd from 'ndlane';

import { noise } from './values.js';

export const epsOf = (a) => nd.finfo(a.dtype).eps;
export const wide = (a) => a.astype(a.dtype.startsWith('complex') ? 'complex128' : 'float64');
export const adjoint = (a) => a.conj().swapaxes(-1, -2);
export const largest = (a) => a.abs().max({ initial: 0 }).item();
export const product = (...factors) => factors.map(wide).reduce((a, b) => a.matmul(b));

/** The greatest error of an element, in units of n·ε·‖a‖. The Frobenius norm over √n stands for ‖a‖₂ from below. */
export function misfit(got, a, dtype = a.dtype) {
  const size = Math.max(
    largest(a),
    nd.linalg.norm(wide(a)).item() / Math.sqrt(Math.min(...a.shape) || 1),
  );
  const error = largest(wide(got).sub(wide(a)));
  return error === 0 ? 0 : error / size / (Math.max(...a.shape) * nd.finfo(dtype).eps);
}

/** How far the columns are from orthonormal, in units of n·ε. */
export const skew = (q) =>
  largest(product(adjoint(q), q).sub(nd.eye(q.shape[1]))) / (Math.max(q.shape[0], 1) * epsOf(q));

/** A product of three reflections, which needs no factorisation. */
export function orthogonal(n, seed) {
  return [0, 1, 2].reduce((q, k) => {
    const v = noise([n], 'float64', 3 * seed + k);
    return q.sub(nd.outer(q.matmul(v), v).mul(2 / v.dot(v).item()));
  }, nd.eye(n));
}

/** A symmetric matrix with these eigenvalues. */
export function withSpectrum(values, seed = 1) {
  const q = orthogonal(values.size, seed);
  const a = q.mul(values).matmul(q.T);
  return a.add(a.T).div(2);
}

const steps = (n) => nd.linspace(0, 1, n);
const grid = (n, entry) => nd.fromFunction([n, n], entry);
const wilkinson = (n, period, glue) =>
  grid(n, (i, j) =>
    i === j
      ? Math.abs((i % period) - (period - 1) / 2)
      : Math.abs(i - j) !== 1
        ? 0
        : Math.max(i, j) % period === 0
          ? glue
          : 1,
  );
const graded = (n, digits) => nd.pow(10, steps(n).mul(-digits));

/** Each makes a float64 matrix of order n, given the decimal digits of the dtype that it will get. */
export const SYMMETRIC = {
  zero: (n) => nd.zeros([n, n]),
  identity: (n) => nd.eye(n),
  ones: (n) => nd.ones([n, n]),
  Hilbert: (n) => grid(n, (i, j) => 1 / (i + j + 1)),
  Wilkinson: (n) => wilkinson(n, n, 1),
  'glued Wilkinson': (n, digits) => wilkinson(n, 21, 10 ** (-digits / 2)),
  'second difference': (n) => grid(n, (i, j) => [2, -1][Math.abs(i - j)] ?? 0),
  Clement: (n) =>
    grid(n, (i, j) =>
      Math.abs(i - j) === 1 ? Math.sqrt(Math.max(i, j) * (n - Math.max(i, j))) : 0,
    ),
  arrow: (n) => grid(n, (i, j) => (i === j ? i : i * j === 0 ? 1e-3 : 0)),
  'graded down': (n, digits) =>
    withSpectrum(noise([n])).mul(nd.outer(graded(n, digits), graded(n, digits))),
  'graded up': (n, digits) => SYMMETRIC['graded down'](n, digits).flip(),
  'geometric spectrum': (n, digits) => withSpectrum(graded(n, digits + 3)),
  'rank-deficient': (n) => withSpectrum(nd.where(steps(n).lt(0.3), noise([n]), 0)),
  clustered: (n, digits) =>
    withSpectrum(
      steps(n)
        .mul(3)
        .floor()
        .sub(1)
        .add(noise([n]).mul(10 ** (1 - digits))),
    ),
  huge: (n, digits) => withSpectrum(noise([n])).mul(digits > 10 ? 1e300 : 1e35),
  tiny: (n, digits) => withSpectrum(noise([n])).mul(digits > 10 ? 1e-290 : 1e-28),
};

export const GENERAL = {
  ...SYMMETRIC,
  'graded columns': (n, digits) => noise([n, n]).mul(graded(n, 2 * digits)),
  'graded rows': (n, digits) => GENERAL['graded columns'](n, digits).T.flip(),
  'Jordan block': (n) => grid(n, (i, j) => (j === i ? 2 : j === i + 1 ? 1 : 0)),
  'hidden Jordan blocks': (n) =>
    product(
      orthogonal(n, 1),
      grid(n, (i, j) => (j === i ? 1 : j === i + 1 && j % 5 ? 1 : 0)),
      orthogonal(n, 1).T,
    ),
  nilpotent: (n) => grid(n, (i, j) => Number(i === j + 1)),
  cycle: (n) => nd.eye(n).roll(1, 0),
  rotation: (n) => orthogonal(n, 2),
  skew: (n) => noise([n, n]).sub(noise([n, n]).T),
  Kahan: (n) => grid(n, (i, j) => Math.sin(1.2) ** i * (j < i ? 0 : j === i ? 1 : -Math.cos(1.2))),
  Frank: (n) => grid(n, (i, j) => (j + 1 < i ? 0 : n - Math.max(i, j))),
  'zero columns': (n) => noise([n, n]).mul(nd.arange(n).mod(3)),
  'huge and general': (n, digits) => noise([n, n]).mul(digits > 10 ? 1e300 : 1e34),
  'tiny and general': (n, digits) => noise([n, n]).mul(digits > 10 ? 1e-290 : 1e-28),
};
