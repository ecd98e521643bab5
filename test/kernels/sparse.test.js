// Sizes at which the threads and the other paths come in. SciPy's answers are among the records.
import { readdirSync } from 'node:fs';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { dataFile, testWithData } from '../support/shared-data.js';
import { noise, wholes, withThreads } from '../support/values.js';

const { sparse, io } = nd;

/** A few rows have most of the entries. */
function triplets([m, n], count, seed, values = wholes) {
  const rng = nd.random.defaultRng(seed);
  return [
    rng.random({ size: count }).pow(4).mul(m).floor(),
    rng.integers(0, n, { size: count }),
    values([count], 'float64', seed),
    [m, n],
  ];
}

test('large matrices agree with their dense forms', () => {
  const given = [triplets([400, 300], 70_000, 1), triplets([400, 300], 900, 2)];
  const [a, b] = given.map((each) => sparse.fromCoo(...each));
  const [x, y] = given.map(([rows, cols, values, shape]) => {
    const dense = nd.zeros(shape);
    nd.addAt(dense, [rows, cols], values);
    return dense;
  });
  const side = wholes([300, 37]);
  assertMatches(
    [
      ...[a, a.T, a.sub(b), a.mul(b), a.matmul(b.T), b.T.matmul(b)].map((each) => each.toDense()),
      a.matmul(side),
      a.matmul(side.slice(':, 0')),
    ],
    [
      x,
      x.T,
      x.sub(y),
      x.mul(y),
      x.matmul(y.T),
      y.T.matmul(y),
      x.matmul(side),
      x.matmul(side.slice(':, 0')),
    ],
    { anyZero: true },
  );
});

test('the bits are the same at any thread count', () => {
  const compute = () => {
    const a = sparse.fromCoo(...triplets([900, 20_000], 60_000, 3, noise));
    return [
      nd.asarray(a.values),
      a.matmul(noise([20_000])),
      a.matmul(noise([20_000, 3])),
      nd.asarray(a.matmul(a.T).values),
    ];
  };
  assertMatches(withThreads(3, compute), withThreads(1, compute));
});

test('no edit of the indices reaches outside a buffer', () => {
  const uses = [
    (a) => a.matmul(nd.ones(3)),
    (a) => a.matmul(nd.ones([3, 9])),
    (a) => a.matmul(a),
    (a) => a.add(a),
    (a) => a.T,
    (a) => a.toDense(),
    (a) => sparse.kron(a, a),
    (a) => a.slice(':2'),
  ];
  for (const [part, position] of [
    ['indices', 1],
    ['indptr', 0],
    ['indptr', 1],
    ['indptr', 3],
  ]) {
    for (const value of [-1, 4, 2 ** 31 - 1, -(2 ** 31)]) {
      const a = sparse.eye(3);
      a[part][position] = value;
      for (const use of uses) assertRefuses(() => use(a), 'IndexError', /ind(ices|ptr|ex)/);
    }
  }
  const a = sparse.eye(3);
  a.values[1] = 5;
  expect(a.sum().item()).toBe(7);
  structuredClone(a.indices.buffer, { transfer: [a.indices.buffer] });
  for (const use of uses) assertRefuses(() => use(a), 'ValueError', /detached/);
});

test.each([
  [
    () => sparse.fromCoo([0, 2], [0, 0], [1, 1], [2, 2]),
    'IndexError',
    /^fromCoo: .*2 is out of range/,
  ],
  [() => sparse.fromCoo([0], [-1], [1], [2, 2]), 'IndexError', /-1/],
  [() => sparse.fromCoo([0.5], [0], [1], [2, 2]), 'IndexError', /whole/],
  [() => sparse.fromCoo([0], [0, 1], [1], [2, 2]), 'ShapeError', /one length/],
  [() => sparse.eye(2 ** 31), 'MemoryError', /at most/],
  [() => sparse.eye(2).matmul([1, 2, 3]), 'ShapeError', /do not align/],
  [() => sparse.eye(2).add(sparse.eye(3)), 'ShapeError', /differ/],
  [() => sparse.eye(2).matmul(nd.ma.array([1, null])), 'ValueError', /masked/],
  [() => sparse.hstack([sparse.eye(2), sparse.eye(3)]), 'ShapeError', /does not join/],
  [
    () => io.decodeMatrixMarket('%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 5'),
    'FormatError',
    /entry 1 has the row 0/,
  ],
  [
    () => io.decodeMatrixMarket('%%MatrixMarket matrix coordinate real general\n2 2 1\n\n1 1 x'),
    'FormatError',
    /line 4: 'x'/,
  ],
])('%s is refused', (call, code, message) => assertRefuses(call, code, message));

test('conjugate gradients solve the Poisson equation, at any scale', () => {
  const n = 50;
  const a = sparse.diags([-1, 2, -1], { offsets: [-1, 0, 1], shape: [n, n] });
  const exact = nd.arange(1, n + 1).map((k) => (k * (n + 1 - k)) / 2);
  for (const scale of [1, 1e200, 1e-200]) {
    const { x, iterations, converged } = sparse.cg(a, nd.full(n, scale), { rtol: 1e-12 });
    expect([converged, iterations <= n, nd.allclose(x.div(scale), exact, { rtol: 1e-10 })]).toEqual(
      [true, true, true],
    );
  }
  expect(sparse.cg(a, nd.ones(n), { maxiter: 3 })).toMatchObject({
    iterations: 3,
    converged: false,
  });
  expect(sparse.cg(a, nd.ones(n), { m: nd.linalg.inv(a.toDense()) })).toMatchObject({
    iterations: 1,
    converged: true,
  });
  expect(sparse.cg(a, nd.ones(n), { x0: exact }).iterations).toBe(0);
  expect(sparse.cg(sparse.diags([1, -1]), [1, 1]).converged).toBe(false);
});

test('a product with a dense array has a gradient, and a matrix outlives its scope', () => {
  let a;
  nd.scope(() => void (a = sparse.fromDense([[1, 2, 0]])));
  expect(
    nd
      .hessian((x) => a.matmul(x).square().sum())(nd.ones(3))
      .toArray(),
  ).toEqual([
    [2, 4, 0],
    [4, 8, 0],
    [0, 0, 0],
  ]);
});

test('what is written as Matrix Market reads back', () => {
  for (const dtype of ['int64', 'float64', 'complex128']) {
    const dense = noise([4, 3], dtype === 'int64' ? 'float64' : dtype)
      .mul(3)
      .astype(dtype);
    assertMatches(
      [
        io.decodeMatrixMarket(io.encodeMatrixMarket(dense)),
        io.decodeMatrixMarket(io.encodeMatrixMarket(sparse.fromDense(dense))).toDense(),
      ],
      [dense, dense],
    );
  }
});

// For what scipy.io.mmread gives: whether it is sparse, its rows, and the sum of a[i, j]·(i + 1)·(j + 2)².
testWithData('the public Matrix Market files read as SciPy reads them', async () => {
  const expected = {
    'array_symmetric.mtx': [false, 3, 4078.0],
    'bp_200.mtx': [true, 822, -67400324543.757164],
    'coordinate_pattern_symmetric_row.mtx': [true, 3, 87.0],
    'coordinate_skew_symmetric_row.mtx': [true, 3, -140.0],
    'nist_ex1_freeformat.mtx': [true, 5, -11680.199999999999],
    'windows_lineendings_nist_ex1_more_freeformat.mtx': [true, 5, -11680.199999999999],
  };
  for (const file of readdirSync(dataFile('mtx'))) {
    const matrix = await io.readMatrixMarket(dataFile(`mtx/${file}`));
    const [rows, columns] = matrix.shape;
    const total = matrix
      .matmul(nd.arange(2, columns + 2).square())
      .dot(nd.arange(1, rows + 1))
      .item();
    expect([matrix instanceof nd.SparseMatrix, rows, total / expected[file][2]], file).toEqual([
      ...expected[file].slice(0, 2),
      expect.closeTo(1, 12),
    ]);
  }
});
