// The transforms and the tape: their forms, their corners and their refusals.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { inChild } from '../support/child.js';
import { assertMatches, assertRefuses } from '../support/compare.js';
import { readLines, testWithData } from '../support/shared-data.js';
import { rounds, UNSTRESSED } from '../support/stress.js';
import { noise } from '../support/values.js';

const slopeOf = (fn, values) =>
  nd
    .grad((x) => fn(x).sum())(values)
    .toArray();

test('gradients keep the form and dtypes of the arguments', () => {
  const params = {
    w: nd.ones([2], { dtype: 'float32' }),
    layers: [nd.ones(1, { dtype: 'float16' }), nd.ones([])],
    unused: nd.ones(2),
  };
  const loss = (scale, { w, layers }) => w.mul(layers[0]).mul(layers[1]).sum().mul(scale);
  const { value, grad } = nd.valueAndGrad(loss, { argnums: [1, 0] })(3, params);
  assertMatches(
    [value, grad],
    [
      nd.array(6),
      [
        { w: params.w.mul(3), layers: [params.layers[0].mul(6), nd.array(6)], unused: nd.zeros(2) },
        nd.array(2),
      ],
    ],
  );
  const [a, b] = nd.grad((x, y) => x.add(y).sum(), { argnums: [0, 1] })(nd.ones(2), nd.ones(2));
  expect([a.fill(5).flags.cContiguous, b.toArray()]).toEqual([true, [1, 1]]);
});

test('functions may branch and loop on values, and gradients nest without confusion', () => {
  const halveToOne = (x) => (x.item() > 1 ? halveToOne(x.div(2)) : x);
  expect(nd.grad(halveToOne)(5).item()).toBe(1 / 8);
  expect(
    nd
      .grad(nd.grad(nd.grad((x) => x.pow(4))))(2)
      .item(),
  ).toBe(48);
  expect(
    nd
      .grad((x) => x.mul(nd.grad((y) => x.add(y))(1)))(1)
      .item(),
  ).toBe(1);
  expect(
    nd
      .grad((x) => x.mul(nd.stopGradient(x)))(3)
      .item(),
  ).toBe(3);
  expect(nd.scope(() => nd.grad((x) => nd.scope(() => x.exp().mul(x)))(0)).item()).toBe(1);
});

test('ties share a gradient, and kinks have a slope of 0', () => {
  expect(slopeOf((x) => x.max(), [3, 1, 3])).toEqual([0.5, 0, 0.5]);
  expect(slopeOf((x) => x.maximum(1), [0, 1, 2])).toEqual([0, 0.5, 1]);
  expect(slopeOf((x) => x.clip(0, 1), [-1, 0, 1, 2])).toEqual([0, 1, 1, 0]);
  const kinks = [
    nd.abs,
    nd.nn.relu,
    nd.std,
    (x) => x.hypot(x),
    (x) => nd.cdist([x], [[0, 0]]),
    ...[2, 1, 3].map((ord) => (x) => nd.linalg.norm(x, { ord })),
  ];
  for (const fn of kinks) expect(slopeOf(fn, [0, 0]).map(Math.abs), String(fn)).toEqual([0, 0]);
  expect(slopeOf((x) => nd.nn.crossEntropy(x, 0), [1e30, -Infinity, 1e30])).toEqual([-0.5, 0, 0.5]);
  expect(slopeOf((x) => x.pow(0), [0])).toEqual([0]);
});

test('vjp, jvp, jacobian and hessian agree with the algebra', () => {
  const close = { scaled: 8, anyZero: true };
  for (const [m, n] of [
    [2, 5],
    [5, 2],
    [0, 2],
  ]) {
    const [a, x, v] = [noise([m, n]), noise([n]), noise([n], 'float64', 2)];
    const f = (y) => a.matmul(y.sin());
    const exact = a.mul(x.cos());
    assertMatches(nd.jacobian(f)(x), exact, close);
    assertMatches(nd.jvp(f, [x], [v]), { value: f(x), tangent: exact.matmul(v) }, close);
    const { pullback } = nd.vjp(f, x);
    for (const k of [1, 2]) assertMatches(pullback(nd.full(m, k)), [exact.sum(0).mul(k)], close);
    assertMatches(nd.hessian((y) => a.matmul(y).square().sum())(x), a.T.matmul(a).mul(2), close);
  }
  const blocks = nd.hessian(({ p, q }) => p.square().sum().mul(q))({
    p: nd.array([1, 2]),
    q: nd.array(3),
  });
  assertMatches(
    blocks,
    { p: { p: nd.eye(2).mul(6), q: nd.array([2, 4]) }, q: { p: nd.array([2, 4]), q: nd.array(0) } },
    close,
  );
});

test('a tape gives gradients of intermediates, and can be cleared and cloned', () => {
  const tape = new nd.Tape();
  const x = tape.variable([1, 2]);
  const squares = x.square();
  const y = squares.mul([1, 10]).sum();
  expect([
    tape.length,
    ...tape.gradient(y, [x, squares, tape.variable(0)]).map((g) => g.toArray()),
  ]).toEqual([3, [2, 40], [1, 10], 0]);
  const twin = tape.clone();
  tape.clear();
  nd.scope(() => void nd.zeros(2));
  expect([tape.length, twin.gradient(y, x).toArray()]).toEqual([0, [2, 40]]);
  assertRefuses(() => tape.gradient(y, [x]), 'ValueError', /cleared/);
  assertRefuses(() => squares.add(x), 'ValueError', /before its tape was cleared/);
  x.subInPlace(1);
  const [first, second] = x.elements();
  expect(tape.gradient(first.mul(second), x).toArray()).toEqual([1, 0]);
});

test("a tape copies what it saves from a user's memory, and is not fooled by data", () => {
  const [bytes, own] = [Float64Array.of(3), nd.array([5])];
  const tape = new nd.Tape();
  const x = tape.variable([1]);
  const y = x.mul(bytes).mul(own).sum();
  bytes[0] = own.data[0] = 0;
  own.dispose();
  expect(tape.gradient(y, x).toArray()).toEqual([15]);
});

test('what would give a wrong gradient is refused', () => {
  const refuses = (fn, code, message) =>
    assertRefuses(() => nd.grad(fn)(nd.ones(2)), code, message);
  refuses((x) => x, 'ShapeError', /^grad: the function must return a scalar, got shape \[2\]/);
  refuses((x) => x.sum().item(), 'ValueError', /must return arrays, got 2/);
  refuses((x) => x.argmax(), 'DTypeError', /real floats, got int32/);
  assertRefuses(
    () => nd.grad(nd.sum)([1n]),
    'DTypeError',
    /^grad: a variable must be a real float array, got int64/,
  );
  refuses((x) => nd.fft.fft(x).abs().sum(), 'ValueError', /^abs: there is no gradient rule/);
  refuses(
    (x) => nd.linalg.svd(nd.outer(x, [1, 2, 3])).vh.sum(),
    'ValueError',
    /^svd: there is no gradient rule .*fullMatrices/,
  );
  for (const cut of [
    (x) => x.map(Math.sin),
    (x) => nd.zeros(2).fill(x.sum()),
    (x) => nd.fromFunction([1], () => x.sum()),
  ])
    refuses((x) => cut(x).sum(), 'ValueError', /no gradient rule/);
  for (const write of [
    (x) => x.fill(0),
    (x) => x.exp().addInPlace(1),
    (x) => nd.zeros(2).assign(x),
    (x) => nd.zeros(2).assignAt([[0, 1]], x),
  ])
    refuses((x) => write(x).sum(), 'ValueError', /a write to or from a tracked array/);
  const saved = nd.ones(2);
  refuses(
    (x) => ((y) => (saved.set(0, 2), y))(x.mul(saved).sum()),
    'ValueError',
    /^mul: an array that its gradient needs has been written to/,
  );
  expect(
    nd
      .grad((x) => ((y) => (saved.fill(3), y))(x.add(saved).sum()))(saved.copy())
      .toArray(),
  ).toEqual([1, 1]);

  const [one, other] = [new nd.Tape(), new nd.Tape()];
  const [a, b] = [one.variable(1), other.variable(2)];
  assertRefuses(() => a.mul(b), 'ValueError', /^mul: the operands are on different tapes/);
  assertRefuses(() => one.gradient(a.exp(), [b]), 'ValueError', /array 0 is on a different tape/);
  assertRefuses(() => one.gradient(a.exp(), [saved]), 'ValueError', /array 0 is not tracked/);
  const stale = a.add(1);
  a.addInPlace(1);
  assertRefuses(() => one.gradient(stale, a), 'ValueError', /has been written to/);
});

test('a chain of 100,000 ops differentiates, and so do as many elements', () => {
  const chain = (x) => Array.from({ length: rounds(50_000) }).reduce((y) => y.mul(1).add(x), x);
  expect(nd.grad(chain)(1).item()).toBe(rounds(50_000) + 1);
  const x = nd.arange(rounds(100_000));
  assertMatches(nd.grad((y) => nd.fromElements(y.elements()).square().sum())(x), x.mul(2));
});

test.each(['grad', 'tape'])('10,000 training steps keep memory flat, by %s', (form) => {
  const [early, late] = inChild(
    `async (nd) => {
    // How much the pool holds depends on the load of the machine, so it is left to empty.
    const atRest = async () => {
      for (let turn = 0; turn < 120 && process.memoryUsage().arrayBuffers > 1e6; turn++) {
        gc();
        await new Promise((resolve) => setTimeout(resolve, 250));
      }
      return gc(), gc(), process.memoryUsage();
    };
    const [x, tape] = [nd.ones([64, 64]), new nd.Tape()];
    const loss = (w) => x.matmul(w).tanh().square().mean();
    const w = ${form === 'tape' ? 'tape.variable(nd.eye(64))' : 'nd.eye(64)'};
    const used = [];
    for (let step = 1; step <= 10_000; step++) {
      const slope = ${form === 'tape' ? 'tape.gradient(loss(w), w)' : 'nd.grad(loss)(w)'};
      tape.clear();
      w.subInPlace(slope.mul(0.01));
      if (step === 1000 || step === 10_000) used.push(await atRest());
    }
    return used.map(({ heapUsed, arrayBuffers }) => heapUsed + arrayBuffers);
  }`,
    { flags: ['--expose-gc'], env: UNSTRESSED },
  );
  expect(late - early).toBeLessThan(2e6);
});

testWithData("Gauss-Newton with our Jacobian reaches NIST's Misra1a to 6 digits", () => {
  const lines = readLines('nist/Misra1a.dat');
  const columns = (rows) =>
    nd.array(rows.map((line) => line.split('=').at(-1).trim().split(/\s+/).map(Number))).T;
  const [[y, x], [, start, certified]] = [
    columns(lines.slice(60)),
    columns(lines.filter((line) => /^ +b\d =/.test(line))),
  ];
  const residuals = (b) =>
    b
      .slice(0)
      .mul(x.mul(b.slice(1)).neg().expm1().neg())
      .sub(y);
  let b = start;
  for (let step = 0; step < 10; step++)
    b = b.sub(nd.linalg.lstsq(nd.jacobian(residuals)(b), residuals(b)).x);
  expect(b.div(certified).sub(1).abs().max().item()).toBeLessThan(1e-6);
});
