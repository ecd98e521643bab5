// Whole functions under `fuse`: writes, loops, products, gradients, masks and names.
import * as nd from 'ndlane';
import { describe, expect, test, vi } from 'vitest';

import { inChild } from '../support/child.js';
import { assertMatches, assertRefuses } from '../support/compare.js';
import { count, planOf } from '../support/plans.js';
import { noise, withThreads } from '../support/values.js';

/** Checks that a function is planned, and does what it does unfused, for several calls in a row. */
function assertFuses(fn, make, options) {
  const fused = nd.fuse(fn);
  const [ours, theirs] = [make(), make()];
  const text = planOf(fused, ...ours);
  expect(text).not.toContain('not fused');
  for (let call = 0; call < 3; call++)
    assertMatches([fused(...ours), ours], [fn(...theirs), theirs], options, String(fn));
  return text;
}

describe('writes', () => {
  test('a stencil step and an update with momentum are one pass each, with no temporary', () => {
    const stencil = (u, v) => {
      v.slice('1:-1, 1:-1').assign(
        u.slice('2:, 1:-1').add(u.slice(':-2, 1:-1')).add(u.slice('1:-1, 2:')).mul(0.25),
      );
    };
    const update = (w, velocity, g, rate) => {
      velocity.mulInPlace(0.9).addInPlace(g);
      w.subInPlace(velocity.mul(rate));
    };
    const arrays = (length) => Array.from({ length }, (_, k) => noise([40, 50], 'float32', k + 1));
    for (const text of [
      assertFuses(stencil, () => arrays(2)),
      assertFuses(update, () => [...arrays(3), 0.125]),
    ]) {
      expect([count(text, 'one pass'), count(text, 'steps')], text).toEqual([1, 0]);
    }
  });

  test('a write that overlaps what it reads sees the old values', () => {
    const x = nd.array([1, 2, 4, 8, 16]);
    nd.fuse((a) => a.slice('1:-1').assign(a.slice(':-2').add(a.slice('2:'))))(x);
    expect(x.toArray()).toEqual([1, 5, 10, 20, 16]);
  });

  test('a copy is taken before its source is changed in the same pass', () => {
    const [a, b] = [nd.arange(50), nd.zeros(50)];
    nd.fuse((x, y) => void (y.assign(x), x.addInPlace(1)))(a, b);
    expect([a.get(7), b.get(7)]).toEqual([8, 7]);
  });

  test('arguments may alias each other in one call and not in the next', () => {
    const shift = nd.fuse((to, from) => void to.assign(from.mul(10)));
    const x = nd.array([1, 2, 3, 4]);
    shift(x.slice('1:'), x.slice(':-1'));
    expect(x.toArray()).toEqual([1, 10, 20, 30]);
    shift(x.slice('1:'), nd.array([4, 5, 6]));
    shift(x.slice(':-1'), x.slice('1:'));
    expect(x.toArray()).toEqual([400, 500, 600, 60]);
    const bytes = Float64Array.of(1, 2, 3, 4);
    shift(nd.asarray(bytes.subarray(1)), nd.asarray(bytes.subarray(0, 3)));
    expect([...bytes]).toEqual([1, 10, 20, 30]);
  });

  test('lists of traced values, and elements that are set to them, are planned', () => {
    const outer = nd.array(3);
    assertFuses((x, k) => {
      const y = nd.array([x.sum(), 1, outer]).add(nd.array([nd.array(4), 5, 6]));
      y.set(1, x.max());
      x.fill(k);
      return [y, nd.array([nd.array(4), 5])];
    }, () => [nd.array([1, 2]), 7]);
  });

  test('an argument and its views come back as themselves', () => {
    const x = nd.zeros(4);
    const [same, part] = nd.fuse((a) => [a.addInPlace(1), a.slice('2:')])(x);
    part.fill(5);
    expect([same === x, x.toArray()]).toEqual([true, [1, 1, 5, 5]]);
  });

  test('a read-only argument is refused, also once a plan exists', () => {
    const bump = nd.fuse((a) => a.addInPlace(1));
    const x = bump(nd.zeros(2));
    assertRefuses(() => bump(x.readonly()), 'ValueError', /^addInPlace: the array is read-only/);
    expect(x.toArray()).toEqual([1, 1]);
  });

  test('an error leaves the writes before it, and none after', () => {
    const fused = nd.fuse((a, places) => {
      a.addInPlace(1);
      const picked = a.take(places);
      a.addInPlace(10);
      return picked;
    });
    const x = nd.zeros(3);
    fused(x, nd.array([2], { dtype: 'int32' }));
    assertRefuses(() => fused(x, nd.array([3], { dtype: 'int32' })), 'IndexError', /^take: /);
    expect(x.toArray()).toEqual([12, 12, 12]);
  });

  test('arrays from outside are updated at each call, and explain changes nothing', () => {
    const total = nd.zeros(2);
    const fused = nd.fuse((x) => total.addInPlace(x).mul(2));
    planOf(fused, nd.ones(2));
    expect([1, 2, 3].map(() => fused(nd.ones(2)).get(0))).toEqual([2, 4, 6]);
    expect(fused(total).get(0)).toBe(12);
  });

  test('work on an array from outside sees a write to it as an argument', () => {
    const outer = nd.array([1, 2]);
    const fused = nd.fuse((x) => x.addInPlace(1).add(outer.mul(10)));
    expect(fused(outer).toArray()).toEqual([22, 33]);
    expect(fused(nd.zeros(2)).toArray()).toEqual([21, 31]);
  });

  test('state that is made at the first call lasts, and a table stays real', () => {
    let [total, table, rng] = [];
    const fused = nd.fuse((x) => {
      total ??= nd.zeros(2);
      table ??= nd.arange(2).add(1);
      rng ??= nd.random.defaultRng(5);
      return [total.addInPlace(x.mul(table)).copy(), rng.random({ size: 2 })];
    });
    const twin = nd.random.defaultRng(5);
    for (const turn of [1, 2, 3])
      assertMatches(fused(nd.ones(2)), [nd.array([turn, 2 * turn]), twin.random({ size: 2 })]);
    expect(table.toArray()).toEqual([1, 2]);
  });

  test('dropout draws anew at each call, and follows a new seed', () => {
    const drop = (x) => nd.nn.dropout(x, 0.5);
    const fused = nd.fuse(drop);
    expect(planOf(fused, nd.ones(64))).not.toContain('not fused');
    const draws = (fn) =>
      [1, 2].flatMap((seed) => (nd.random.seed(seed), [fn(nd.ones(64)), fn(nd.ones(64))]));
    assertMatches(draws(fused), draws(drop));
  });

  test('what keeps its state in JavaScript runs as it is', () => {
    const moments = nd.stream.moments();
    const feed = nd.fuse((x) => void moments.update(x.mul(2)));
    for (const value of [1, 2, 3]) feed(nd.full(2, value));
    expect(moments.result().mean.item()).toBe(4);
    const noisy = nd.fuse((x) => x.add(nd.random.defaultRng().random({ size: 4 })));
    expect(nd.arrayEqual(noisy(nd.zeros(4)), noisy(nd.zeros(4)))).toBe(false);
  });

  test('a tape sees that a plan has written to what it needs', () => {
    const w = nd.array([1, 2]);
    const double = nd.fuse((x) => x.mulInPlace(2));
    double(w);
    const { pullback } = nd.vjp((x) => x.mul(w), nd.ones(2));
    double(w);
    assertRefuses(() => pullback([1, 1]), 'ValueError', /has been written to since/);
  });
});

describe('long functions', () => {
  const loop = (turns) => (start) => {
    let u = start;
    for (let turn = 0; turn < turns; turn++) u = nd.roll(u, 1).add(u.cumsum().sin()).mul(0.5);
    return u;
  };

  test('temporaries share a few buffers, and the plan reads as a loop', () => {
    const text = assertFuses(loop(1200), () => [noise([1000])]);
    expect(text.split('\n').length).toBeLessThan(40);
    expect(text).toMatch(/^\d{4} times/m);
    expect(Number(/with (\d+) bytes/.exec(text)[1])).toBeLessThan(5 * 8000);
  });

  test('a plan without a pattern is cut short', () => {
    const names = ['cumsum', 'toSorted', 'cumprod'];
    const text = planOf(
      (x) => Array.from({ length: 900 }).reduce((y, _, k) => y[names[((k * k * k) % 1009) % 3]](), x),
      nd.ones(3),
    );
    expect(text.split('\n').length).toBeLessThan(110);
    expect(text).toMatch(/and \d+ more steps/);
  });

  test('past the limit the function runs as it is', () => {
    const fused = nd.fuse((x, one) => {
          for (let turn = 0; turn <= 100_000; turn++) x.addInPlace(one);
        });
        const [x, one] = [nd.zeros(1), nd.ones(1)];
    expect(planOf(fused, x, one)).toBe('not fused, as it has more than 100000 steps');
    fused(x, one);
    expect(x.item()).toBe(100_001);
  });

  test('repeated squaring plans at once', () => {
    const squares = (x) => Array.from({ length: 200 }).reduce((y) => y.mul(y).add(y.mul(y)).mul(0.5), x);
    assertFuses(squares, () => [nd.ones(3)]);
  });
});

describe('products', () => {
  const SEQUELS = {
    'bias and activation': (x, w) => nd.nn.relu(x.matmul(w).add(w.slice(0))),
    'a heavy activation': (x, w) => x.matmul(w).tanh(),
    argmax: (x, w) => x.matmul(w).argmax(-1),
    'a sum and a maximum': (x, w) => ((y) => [y.abs().sum(-1), y.max(-1)])(x.matmul(w.T.copy().T)),
    softmax: (x, w) => {
      const y = x.matmul(w);
      const e = y.sub(y.max({ axis: -1, keepdims: true })).exp();
      return e.div(e.sum({ axis: -1, keepdims: true }));
    },
  };

  test.each(Object.keys(SEQUELS))('%s runs on each tile', (name) => {
    for (const [rows, depth, columns, dtype] of [
      [[700], 9, 200, 'float32'],
      [[17], 33, 9001, 'float64'],
      [[5, 130], 20, 333, 'float64'],
      [[5000], 3, 17, 'float64'],
    ]) {
      const make = () => [noise([...rows, depth], dtype), noise([depth, columns], dtype, 2)];
      const text = assertFuses(SEQUELS[name], make, { scaled: 16 });
      expect(text).toContain('a tile of the matmul');
      const [one, three] = [1, 3].map((n) => withThreads(n, () => nd.fuse(SEQUELS[name])(...make())));
      assertMatches(one, three);
    }
  });

  test('the best of each row needs no room for the whole product', () => {
    const [last, bytes] = inChild((nd) => {
      nd.configure({ maxBytes: 2 ** 22 });
      const x = nd.arange(1, 10_001).reshape([-1, 1]).mul(nd.ones(2));
      const best = nd.fuse((a, b) => a.matmul(b).argmax(1))(x, x.T);
      return [best.min().item(), process.resourceUsage().maxRSS * 1024];
    });
    expect(last).toBe(9999);
    // A sanitizer's own memory is several times that of the program.
    if (!process.env.NDLANE_SANITIZER) expect(bytes).toBeLessThan(200e6);
  });
});

describe('layers', () => {
  const loss = ({ w, b }, x) => x.matmul(w).add(b).tanh().slice(':, 1:').square().mean();
  const make = () => [{ w: noise([5, 4]), b: noise([4], 'float64', 2) }, noise([30, 5], 'float64', 3)];

  test('the backward pass is planned, and traced once', async () => {
    assertFuses(nd.grad(loss), make, { scaled: 8 });
    const spy = vi.fn(loss);
    const fused = nd.fuse(nd.valueAndGrad(spy));
    const expected = nd.valueAndGrad(loss)(...make());
    assertMatches([fused(...make()), await fused.async(...make())], [expected, expected], { scaled: 8 });
    expect(spy).toHaveBeenCalledTimes(1);
  });

  test('a training step follows the optimiser, and its schedule, to the last bit', () => {
    const [ours, theirs] = [nd.fuse, (fn) => fn].map((wrap) => {
      const w = noise([50]);
      const optimizer = nd.optim.adam(w, { lr: 0.1 });
      const step = wrap((x) => optimizer.step(nd.grad((v) => v.mul(x).sin().sum())(w)));
      if (step.explain) expect(planOf(step, w.copy())).not.toContain('not fused');
      for (let turn = 1; turn < 6; turn++) {
        step(noise([50], 'float64', turn));
        optimizer.lr /= 2;
      }
      return [w, JSON.stringify(optimizer)];
    });
    assertMatches(ours, theirs);
  });

  test('a model may be a class instance, whose other fields are part of the signature', () => {
    class Model {
      scale = 2;
      layers = [{ w: nd.array([1, 2]) }];
      loss() {
        return this.layers[0].w.square().sum().mul(this.scale);
      }
    }
    const spy = vi.fn((model) => model.loss());
    const fused = nd.fuse(nd.grad(spy));
    const model = new Model();
    const gradient = (of) => fused(of).layers[0].w.toArray();
    expect([fused(model) instanceof Model, gradient(new Model())]).toEqual([true, [4, 8]]);
    model.layers[0].w = nd.array([3, 4]);
    expect([gradient(model), spy.mock.calls.length]).toEqual([[12, 16], 1]);
    model.scale = 1;
    expect(gradient(model)).toEqual([6, 8]);
  });

  test('gradients come off the event loop', async () => {
    const x = nd.full(200_000, 0.5);
    const pending = nd.fuse(nd.grad((a) => a.square().sum())).async(x);
    x.fill(9);
    const order = [];
    await Promise.all([pending.then(() => order.push('done')), Promise.resolve().then(() => order.push('free'))]);
    expect([order, (await pending).sum().item()]).toEqual([['free', 'done'], 200_000]);
  });

  test('a branch that is not taken gives no NaN, in any call', () => {
    const fused = nd.fuse(nd.grad((x) => nd.where(x.gt(0), x.sqrt(), 0).sum()));
    expect(planOf(fused, nd.ones(2))).toContain('only if a gradient is NaN');
    const gradients = [[4, 1], [4, -1], [1, 4]].map((x) => fused(nd.array(x)).toArray());
    expect(gradients).toEqual([[0.25, 0.5], [0.25, 0], [0.5, 0.25]]);
  });

  test('second derivatives are planned', () => {
    const cubes = (x) => x.pow(3).sum();
    assertFuses(nd.hessian(cubes), () => [nd.array([1, 2])], { scaled: 4 });
    expect(nd.fuse(nd.grad((x) => nd.grad(cubes)(x).sum()))(nd.array([1, 2])).toArray()).toEqual([6, 12]);
  });

  test('a gradient that branches on a value runs as it is', () => {
    const fused = nd.fuse(nd.grad((x) => (x.sum().item() > 0 ? x.square() : x).sum()));
    expect([[3], [-3]].map((x) => fused(nd.array(x)).item())).toEqual([6, 1]);
  });

  test('masked and named arrays are planned', () => {
    const masked = () => nd.ma.array(noise([6, 5]), { mask: noise([6, 5], 'float64', 2).gt(0.4) });
    const named = () => noise([6, 5]).named('row', 'column');
    const functions = [
      (x) => x.mul(2).log().add(x),
      (x) => [x.sub(x.mean(0)).square().sum(1), x.T.max(0), x.argmin(1)],
      (x) => ((y) => (y.slice(0).assign(x.slice(1)), y))(x.neg()),
    ];
    for (const fn of functions)
      for (const array of [masked, named, () => masked().T, () => nd.ma.array(noise([6, 5]))])
        assertFuses(fn, () => [array()], { scaled: 8 });
    expect(nd.fuse((x) => x.sum('row'))(named()).names).toEqual(['column']);
  });

  test('masks of results are their own, and a mask from outside is seen as it is', () => {
    const outer = nd.ma.array([1, 2]);
    const fused = nd.fuse((x) => [x.add(outer), x.neg(), x.abs()]);
    const x = nd.ma.array([5, 6], { mask: [true, false] });
    const [, first, second] = fused(x);
    first.set(0, 7);
    expect([first, second, x].map((a) => a.get(0))).toEqual([7, null, null]);
    outer.assign(nd.ma.array([0, 0], { mask: [false, true] }));
    expect(fused(x)[0].toArray()).toEqual([null, null]);
  });

  test('a write of masked values to a plain array is refused at the call that has some', () => {
    const store = nd.fuse((to, from) => void to.assign(from));
    const target = nd.zeros(2);
    store(target, nd.ma.array([1, 2], { mask: [false, false] }));
    assertRefuses(() => store(target, nd.ma.array([3, 4], { mask: [true, false] })), 'ValueError', /^assign: some of the values are masked/);
    expect(target.toArray()).toEqual([1, 2]);
  });
});
