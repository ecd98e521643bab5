// What is masked or unused gets a gradient of zero, whatever it holds.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

const { array: M, maskedInvalid } = nd.ma;
const { softmax, logSoftmax, layerNorm, linear } = nd.nn;
const EMPTY_ROW = [[-Infinity, -Infinity], [1, 1]];
const NAN_ROW = [[NaN, 1], [2, 3]];

test.each([
  [(w) => maskedInvalid([1, NaN, 3]).mul(w).sum(), 2, 4],
  [(w) => nd.div(w, M([1, null, 2])).sum(), 2, 1.5],
  [(w) => M([1, null, 3]).log().mul(w).sum(), 2, Math.log(3)],
  [(x) => maskedInvalid(x).var(), [1, NaN, 3], [-1, 0, 1]],
  [(x) => maskedInvalid(x).std(), [1, Infinity, 3], [-0.5, 0, 0.5]],
  [(x) => maskedInvalid(x).var(1).sum(), [[NaN, NaN], [1, 3]], [[0, 0], [-1, 1]]],
  [(x) => maskedInvalid(x).mean(1).sum(), [[NaN, NaN], [1, 3]], [[0, 0], [0.5, 0.5]]],
  [(x) => M(x).sqrt().sum(), [-1, 4], [0, 0.25]],
  [(x) => nd.logsumexp(x, 1).slice(1), EMPTY_ROW, [[0, 0], [0.5, 0.5]]],
  [(x) => softmax(x).slice(1, 0), EMPTY_ROW, [[0, 0], [0.25, -0.25]]],
  [(x) => logSoftmax(x).slice(1, 0), EMPTY_ROW, [[0, 0], [0.5, -0.5]]],
  [(weight) => layerNorm(NAN_ROW, { weight, eps: 0 }).slice(1).sum(), [1, 1], [-1, 1]],
  [(x) => nd.where(x.gt(0), x.log(), 0).sum(), [0, 2], [0, 0.5]],
  [(x) => x.prod(1).slice(1), NAN_ROW, [[0, 0], [3, 2]]],
  [(x) => x.cumprod().slice(1), [2, 3, NaN], [3, 2, 0]],
  [(w) => nd.matmul(NAN_ROW, w).slice(1), [1, 1], [2, 3]],
  [(w) => linear(NAN_ROW, w).slice(1, 0), [[1, 1]], [[2, 3]]],
  [(x) => nd.linalg.det(x).slice(1), [NAN_ROW, [[1, 0], [0, 2]]], [[[0, 0], [0, 0]], [[2, 0], [0, 1]]]],
  [(x) => nd.average(maskedInvalid(x), { weights: [1, 5, 3] }), [1, NaN, 3], [0.25, 0, 0.75]],
  [(weights) => nd.average(M([1, null, 3]), { weights }), [1, 5, 1], [-0.5, 0, 0.5]],
])('%s', (f, at, expected) => {
  const found = nd.grad(f)(at);
  expect(found.shape).toEqual(nd.array(expected).shape);
  expect(nd.allclose(found, expected, { rtol: 1e-14, atol: 1e-15 }), String(found)).toBe(true);
});

test('a NaN or an infinite slope that is used still shows', () => {
  expect(nd.grad((x) => x.mul([NaN, 1]).sum())([1, 1]).toArray()).toEqual([NaN, 1]);
  expect(nd.grad((w) => nd.matmul(NAN_ROW, w).sum())([1, 1]).toArray()).toEqual([NaN, 4]);
  expect(nd.jvp((x) => x.sqrt(), [[0, 4]], [[1, 1]]).tangent.toArray()).toEqual([Infinity, 0.25]);
});

test('higher and forward derivatives pass over what is masked', () => {
  const f = (w) => maskedInvalid([1, NaN, 3]).mul(w).square().sum();
  // f is 10w², also at 0, where each gradient from upstream is zero.
  for (const w of [0, 2]) {
    expect(nd.hessian(f)(w).item()).toBe(20);
    expect(nd.jvp(f, [w], [1]).tangent.item()).toBe(20 * w);
  }
});

test('a masked lane of weight 0 has a masked average', () => {
  const a = M([[1, null], [2, 4]]);
  expect(nd.average(a, { axis: 1, weights: [0, 1] }).toArray()).toEqual([null, 4]);
});
