// Random programs give the same eagerly, fused and async, under every pair of layers, with aliased
// inputs and outputs.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { seeded } from '../support/values.js';

const PROGRAMS = 12;

/** On square matrices of small whole numbers, so that every result is exact. */
const STEPS = [
  (a, b) => a.add(b),
  (a, b) => a.sub(b).abs(),
  (a, b) => nd.maximum(a, b),
  (a, b, k) => nd.where(a.gt(k), a, b),
  (a, _, k) => nd.clip(a, 0, k),
  (a, _, k) => a.mul(k),
  (a, b) => a.sub(b.max({ axis: 1, keepdims: true })),
  (a, b) => a.add(b.sum({ axis: 0, keepdims: true })),
  (a) => a.flip(),
  (a) => a.slice('::-1'),
  (a) => a.cumsum(1),
  (a) => a,
];

function randomProgram(below) {
  const steps = Array.from({ length: 1 + below(5) }, (_, k) => [
    STEPS[below(STEPS.length)],
    below(k + 2),
    below(k + 2),
  ]);
  const results = [below(steps.length + 2), steps.length + 1];
  if (below(2)) results.reverse();
  const program = (x, y, k) => {
    const values = [x, y];
    for (const [step, a, b] of steps) values.push(step(values[a], values[b], k));
    return results.map((position) => values[position]);
  };
  return [program, `${steps.map((step) => step.join(' ')).join('; ')} → ${results}`];
}

const LAYERS = {
  plain: (a) => a,
  shared: (a) => nd.asarray(a.toTypedArray(), { shape: a.shape }),
  named: (a) => a.named('row', 'column'),
  masked: (a) => nd.ma.array(a, { mask: a.mod(4).eq(0) }),
  lazy: (a) => nd.views.roll(a, 1, 0),
  tracked: (a) => new nd.Tape().variable(a),
};
const PAIRS = Object.keys(LAYERS).flatMap((first) =>
  Object.keys(LAYERS).flatMap((second) =>
    first === 'tracked' && second === first ? [] : [[first, second]],
  ),
);

/** The targets of the two results, from the two arguments. */
const OUTS = [() => undefined, (x, y) => [x, y], (x, y) => [y, x], (x, y) => [x.flip(), y]];

/** What `out` means: all results are finished before any is written. */
function eagerly(program, x, y, k, out) {
  const results = program(x, y, k).map((result) => result.copy());
  return out?.map((target, position) => target.assign(results[position])) ?? results;
}

describe.each([3, 40])('on %i rows', (side) => {
  test.each(PAIRS)('%s beside %s', async (first, second) => {
    const next = seeded(side + 7 * first.length + 131 * second.charCodeAt(0));
    const below = (count) => Math.floor(next() * count);
    let compared = 0;
    for (let turn = 0; turn < PROGRAMS; turn++) {
      const [program, text] = randomProgram(below);
      const fused = nd.fuse(program);
      const [k, aliased] = [below(5), below(4) === 0];
      const writes = !aliased && ![first, second].includes('tracked');
      const outOf = OUTS[writes ? below(OUTS.length) : 0];
      const outcome = async (run) => {
        const filled = (step) => nd.arange(side * side).mul(step).mod(11).reshape([side, side]);
        const bases = [filled(3), filled(7)];
        const x = LAYERS[first](bases[0]);
        const y = aliased ? x.flip(1) : LAYERS[second](bases[1]);
        const out = outOf(x, y);
        try {
          return [...(await run(x, y, out, bases)), ...(out ? [x, y] : [])].map((a) => a.toArray());
        } catch (error) {
          if (error instanceof nd.NdError) return error.code;
          throw error;
        }
      };
      const expected = await outcome((x, y, out) => eagerly(program, x, y, k, out));
      compared += Array.isArray(expected);
      expect(await outcome((x, y, out) => fused(x, y, k, { out })), text).toEqual(expected);
      const later = await outcome((x, y, out, bases) => {
        const promise = fused.async(x, y, k, { out });
        if (!out && ![first, second].includes('tracked')) for (const base of bases) base.fill(-1);
        return promise;
      });
      expect(later, text).toEqual(expected);
    }
    expect(compared).toBeGreaterThan(0);
  });
});

test('a result that is an argument is the old one, though `out` overwrites that', async () => {
  const f = nd.fuse((p, v) => [p.add(v), p]);
  for (const dress of [LAYERS.plain, LAYERS.named, nd.ma.array]) {
    for (const call of [f, f.async]) {
      const [x, y] = [dress(nd.array([[1]])), dress(nd.array([[10]]))];
      await call(x, y, { out: [x, y] });
      expect([x.item(), y.item()]).toEqual([11, 1]);
    }
  }
});

test('an async call sees what its function writes to a typed array of the caller’s', async () => {
  const f = nd.fuse((x) => [x.add(1), x.addInPlace(5).add(1)]);
  const results = await f.async(nd.asarray(new Float64Array(1000)));
  expect(results.map((result) => result.get(0))).toEqual([1, 6]);
});

test('a fused function may take gradients', () => {
  const loss = (w) => w.square().sum();
  expect(nd.fuse(nd.grad(loss))(nd.ones(3)).toArray()).toEqual([2, 2, 2]);
  expect(nd.fuse(nd.valueAndGrad(loss))(nd.ones(3)).value.item()).toBe(3);
  expect(nd.fuse((w) => nd.vjp(loss, w).pullback(2)[0])(nd.ones(2)).toArray()).toEqual([4, 4]);
});

test('a number beyond an integer dtype means to a fused function what it does eagerly', () => {
  const bytes = nd.array([0, 200], { dtype: 'uint8' });
  const clip = nd.fuse((x, k) => nd.clip(x, 0, k));
  expect([300, 100].map((k) => clip(bytes, k).toArray())).toEqual([[0, 200], [0, 100]]);
  expect(nd.fuse((x, k) => x.lt(k))(nd.array([5n]), 1e30).toArray()).toEqual([true]);
  assertRefuses(() => nd.fuse((x, k) => x.add(k))(bytes, 300), 'ValueError', /out of range/);
});
