// The solver's tolerances do not decide the answer.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { seeded } from '../support/values.js';

const BINARY = { lower: 0, upper: 1, integer: true };

/** A knapsack, and its best value by dynamic programming. */
function knapsack(seed) {
  const next = seeded(seed);
  const weights = Array.from({ length: 25 }, () => 100 + Math.floor(900 * next()));
  const values = weights.map((weight) => weight + Math.floor(200 * next()));
  const best = Array(5001).fill(0);
  weights.forEach((weight, k) => {
    for (let room = 5000; room >= weight; room--)
      best[room] = Math.max(best[room], best[room - weight] + values[k]);
  });
  const model = new nd.affine.Model();
  const x = model.variable(25, BINARY);
  model.constrain(x.mul(weights).sum(), '<=', 5000);
  return { model, value: x.mul(values).sum(), best: best[5000] };
}

test.each([1, 2, 3])('the gap is a share of the whole objective, with seed %i', async (seed) => {
  const { model, value, best } = knapsack(seed);
  const { status, objective } = await model.maximize(value.sub(best - 100), { gap: 0.05 });
  expect(status).toBe('optimal');
  expect(objective).toBeGreaterThanOrEqual(100 / 1.05);
});

test.each([1e-10, 1e-30, 1e15])('costs scaled by %d have the same optimum', async (scale) => {
  const { model, value, best } = knapsack(4);
  expect((await model.maximize(value.mul(scale))).objective / scale).toBeCloseTo(best, 6);
});

test('a row of tiny coefficients still binds', async () => {
  const model = new nd.affine.Model();
  const x = model.variable(2, { lower: 0, upper: 100 });
  model.constrain(x.sum().mul(1e-10), '<=', 1e-10);
  expect((await model.maximize(x.mul([1, 2]).sum())).objective).toBeCloseTo(2, 9);
});

test.each([1e3, 1e7, 1e9, 1e13])('y <= %d·b holds in what is called optimal', async (big) => {
  // Three plants can meet a demand of 1. The best is to open the second alone, for 20 + 2.
  const model = new nd.affine.Model();
  const [y, open] = [model.variable(3, { lower: 0 }), model.variable(3, BINARY)];
  model.constrain(y, '<=', open.mul(big)).constrain(y.sum(), '>=', 1);
  const cost = y.mul([1, 2, 9]).add(open.mul([50, 20, 15])).sum();
  const solution = await model.minimize(cost).catch((error) => error);
  if (big > 1e9 && solution instanceof nd.ValueError) {
    expect(solution.message).toMatch(/not quite whole.*no larger than it must be/);
    return;
  }
  expect([solution.status, solution.value(open).toArray()]).toEqual(['optimal', [0, 1, 0]]);
  expect(solution.objective).toBeCloseTo(22, 6);
});
