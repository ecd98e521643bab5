// A result that fits comes out right, though a step on the way would overflow or underflow.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';

const { linalg, fft } = nd;
const single = (values) => nd.array(values, { dtype: 'float32' });
const assertNear = (actual, expected, rtol) =>
  expect(nd.allclose(actual, expected, { rtol, atol: 0 }), String(actual)).toBe(true);

describe.each([
  ['eagerly', (a, axis) => a.prod(axis)],
  ['past NaN', (a, axis) => nd.concatenate([a, a.mul(NaN)], axis).nanprod(axis)],
  ['fused', (a, axis) => nd.fuse((x) => x.mul(1).prod(axis))(a)],
  [
    'masked',
    (a, axis) =>
      nd.ma
        .maskedInvalid(nd.concatenate([a, a.mul(NaN)], axis))
        .prod(axis)
        .filled(),
  ],
])('a product taken %s', (_, product) => {
  test.each([
    [nd.arange(500), 0],
    [nd.arange(64, { dtype: 'float32' }), 0],
    [nd.array([0, 1e200, 1e200, 1e200]), 0],
    [nd.tile([2, 0.5], 1100), 1],
    [nd.tile(single([0.25, 4]), 300_000), 1],
    [nd.tile([2, 0.5], 1100).astype('complex128'), 1],
    [nd.tile([2, 0.5], 1100).astype('float16'), 1],
  ])('is finite where the one in order is, case %#', (factors, expected) => {
    const { dtype } = factors;
    assertMatches(product(factors, 0), nd.full([], expected, { dtype }));
    if (factors.size > 1e4) return;
    const rows = nd.tile(factors, [70, 1]);
    assertMatches(product(rows, 1), nd.full(70, expected, { dtype }));
    assertMatches(product(rows.T.copy(), 0), nd.full(70, expected, { dtype }));
  });
});

test('a lane that is subnormal for a while costs no digits', () => {
  for (let count = 95; count < 115; count++)
    assertNear(nd.tile([1e-3, 10, 10, 10], count).prod(), 1, 1e-13);
});

test('the order of a product is that of the indices, not of memory', () => {
  expect(nd.array([1e200, 1e200, 0]).flip().prod().item()).toBe(0);
  expect(
    nd
      .array([
        [1e200, 1e200],
        [0, 1],
      ])
      .T.prod()
      .item(),
  ).toBe(0);
  expect(nd.array([1e200, 1e200, 1]).prod().item()).toBe(Infinity);
});

test('the gradient of a product', () => {
  const slopes = nd.grad((x) => x.prod());
  assertMatches(slopes(single([0, 0, 1e20, 1e20])), single([0, 0, 0, 0]));
  assertMatches(slopes(single([0, 1e20, 1e20, 1e20])), single([Infinity, 0, 0, 0]));
  assertNear(slopes(nd.array([1e-200, 1e-200, -3, 1e200, 1e200])).get(2), 1, 1e-12);
});

test.each([
  [
    nd.array([
      [1e-200, 1e-200],
      [1e200, 2e200],
    ]),
    1e-15,
  ],
  [
    single([
      [1e25, 1e25],
      [1e-25, 2e-25],
    ]),
    1e-6,
  ],
  [
    nd.array(
      [
        [1e-200, 1e-200],
        [1e200, 2e200],
      ],
      { dtype: 'complex128' },
    ),
    1e-15,
  ],
])('a matrix of very unequal rows, case %#', (a, rtol) => {
  for (const each of [a, a.T]) assertNear(linalg.det(each), 1, 4 * rtol);
  expect(Math.abs(linalg.slogdet(a).logabsdet.item())).toBeLessThan(400 * rtol);
  assertNear(linalg.solve(a, a.matmul(nd.array([1, 2], { dtype: a.dtype }))), [1, 2], 16 * rtol);
  // The inverse of a matrix of determinant 1 is its adjugate.
  assertNear(
    linalg.inv(a),
    a.flip().T.mul([
      [1, -1],
      [-1, 1],
    ]),
    8 * rtol,
  );
});

test.each([
  ['float64', 1e200, 1e-14],
  ['float32', 1e25, 1e-5],
])('a kept %s factorisation of very unequal rows', (dtype, size, rtol) => {
  const a = nd.array(
    [
      [1 / size, 1 / size],
      [size, 2 * size],
    ],
    { dtype },
  );
  assertNear(linalg.factor(a).solve(a.sum(1)), [1, 1], rtol);
});

test('scaling loses nothing that plain elimination keeps', () => {
  assertNear(linalg.solve(nd.diag([1e-300, 1e300]), [1, 1]), [1e300, 1e-300], 1e-15);
  const steep = nd.diag([1e-200, 1e-200, 1e-200]).add(nd.diag([1e200, 1e200], { k: 1 }));
  assertNear(linalg.slogdet(steep).logabsdet, -600 * Math.LN10, 1e-15);
});

test('a system near the top of the range', () => {
  const [a, b] = [
    single([
      [1e36, 1e36],
      [0, 1e33],
    ]),
    single([1e36, 1e36]),
  ];
  for (const x of [
    linalg.lstsq(a, b).x,
    linalg.solve(a, b),
    linalg.solveTriangular(a, b),
    linalg.factor(a).solve(b),
    linalg.factor(a, { method: 'qr' }).solve(b),
  ])
    assertNear(x, [-999, 1000], 1e-6);
  // The columns are 5e307 times [3, 0] and [1, 2], turned by a rotation.
  const turned = nd
    .array([
      [0.6, -0.8],
      [0.8, 0.6],
    ])
    .matmul([
      [3, 1],
      [0, 2],
    ])
    .mul(5e307);
  assertNear(
    linalg.qr(turned).r.abs(),
    [
      [1.5e308, 5e307],
      [0, 1e308],
    ],
    1e-14,
  );
});

test.each([4, 7, 64, 262])('transforms of length %i near the top of the range', (n) => {
  for (const [dtype, top] of [
    ['float64', 1e308],
    ['float32', 3e38],
  ]) {
    const spike = nd.zeros(n, { dtype });
    spike.set(0, top);
    const assertClose = (found, expected) =>
      expect(found.sub(expected).abs().max().item()).toBeLessThan(top * 20 * nd.finfo(dtype).eps);
    assertClose(fft.rfft(spike), top);
    assertClose(fft.fft(spike), top);
    assertClose(fft.ifft(nd.full(n, top, { dtype })), spike);
    assertClose(fft.irfft(nd.full((n >> 1) + 1, top, { dtype }), { n }), spike);
  }
});
