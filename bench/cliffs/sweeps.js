// Each sweep has its sizes, the work at a size, and `make`, which gives the call to time.
import * as nd from '../../dist/bundle/index.js';

const rng = nd.random.defaultRng(1);
const random = (shape, dtype = 'float32') => rng.random({ size: shape }).mul(100).astype(dtype);

/** Powers of two with their neighbours, and the sizes halfway between them. */
function sizesUpTo(most, step = 1) {
  const sizes = new Set([most]);
  for (let power = 2; power <= most; power *= 2 ** step)
    for (const size of [power - 1, power, power + 1, power * 1.5])
      if (size <= most) sizes.add(size);
  return [...sizes].sort((a, b) => a - b);
}

const LINEAR = { sizes: sizesUpTo(1e7), work: (n) => n };
const SORTING = { sizes: sizesUpTo(2 ** 22), work: (n) => n * Math.log2(n + 1) };
const SQUARE = { sizes: sizesUpTo(2048).slice(1), work: (n) => n ** 2 };
const CUBIC = { sizes: SQUARE.sizes, work: (n) => n ** 3 };
const SPECTRAL = { sizes: sizesUpTo(513).slice(1), work: CUBIC.work };
/** The length of the rows that a million elements are cut into. */
const ROWS = { sizes: sizesUpTo(1025), work: (n) => n * Math.floor(1e6 / n) };

const over = (inputs, call) => (n) => {
  const given = inputs(n);
  return () => call(...given);
};
const vectors = (n) => [random([n]), random([n])];
const matrices = (dtype) => (n) => [random([n, n], dtype), random([n, n], dtype)];
const table = (n) => [random([Math.floor(1e6 / n), n]), random([n])];
const symmetric = (n) => {
  const a = random([n, n], 'float64');
  return [a.add(a.T).add(nd.eye(n).mul(200 * n))];
};
const chain = nd.fuse((a, b) => a.mul(b).add(a).sqrt());

export const SWEEPS = {
  add: { ...LINEAR, make: over(vectors, (a, b) => a.add(b)) },
  'add, reversed': {
    ...LINEAR,
    make: over(
      (n) => [random([n]), random([n]).flip()],
      (a, b) => a.add(b),
    ),
  },
  'add, mixed dtypes': {
    ...LINEAR,
    make: over(
      (n) => [random([n]), random([n], 'uint8')],
      (a, b) => a.add(b),
    ),
  },
  log: { ...LINEAR, make: over(vectors, (a) => a.log()) },
  copy: { ...LINEAR, make: over(vectors, (a) => a.copy()) },
  sum: { ...LINEAR, make: over(vectors, (a) => a.sum()) },
  argmax: { ...LINEAR, make: over(vectors, (a) => a.argmax()) },
  dot: { ...LINEAR, make: over(vectors, (a, b) => a.dot(b)) },
  fused: { ...LINEAR, make: over(vectors, chain) },
  sort: { ...SORTING, make: over(vectors, (a) => nd.sort(a)) },
  argsort: { ...SORTING, make: over(vectors, (a) => nd.argsort(a)) },
  'add, transposed': { ...SQUARE, make: over(matrices(), (a, b) => a.add(b.T)) },
  'copy, transposed': { ...SQUARE, make: over(matrices(), (a) => a.T.copy()) },
  'sum of columns': { ...SQUARE, make: over(matrices(), (a) => a.sum(0)) },
  'matrix by vector': {
    ...SQUARE,
    make: over(
      (n) => [random([n, n]), random([n])],
      (a, x) => a.matmul(x),
    ),
  },
  'vector by matrix': {
    ...SQUARE,
    make: over(
      (n) => [random([n, n]), random([n])],
      (a, x) => x.matmul(a),
    ),
  },
  matmul: { ...CUBIC, make: over(matrices(), (a, b) => a.matmul(b)) },
  'matmul, aᵀ·b': { ...CUBIC, make: over(matrices('float64'), (a, b) => a.T.matmul(b)) },
  'matmul, a·bᵀ': { ...CUBIC, make: over(matrices(), (a, b) => a.matmul(b.T)) },
  solve: {
    ...CUBIC,
    make: over((n) => [random([n, n], 'float64'), random([n], 'float64')], nd.linalg.solve),
  },
  cholesky: { ...CUBIC, make: over(symmetric, nd.linalg.cholesky) },
  qr: { ...SPECTRAL, make: over(symmetric, nd.linalg.qr) },
  eigh: { ...SPECTRAL, make: over(symmetric, nd.linalg.eigh) },
  svd: { ...SPECTRAL, make: over(symmetric, nd.linalg.svd) },
  'rows plus a row': { ...ROWS, make: over(table, (a, row) => a.add(row)) },
  'rows times a column': {
    ...ROWS,
    make: over(
      (n) => [table(n)[0], random([Math.floor(1e6 / n), 1])],
      (a, column) => a.mul(column),
    ),
  },
  'sum of each row': { ...ROWS, make: over(table, (a) => a.sum(1)) },
  'sum of all rows': { ...ROWS, make: over(table, (a) => a.sum(0)) },
  'argmax of each row': { ...ROWS, make: over(table, (a) => a.argmax(1)) },
  'softmax of each row': { ...ROWS, make: over(table, (a) => nd.nn.softmax(a)) },
  'rows by a vector': { ...ROWS, make: over(table, (a, x) => a.matmul(x)) },
};
