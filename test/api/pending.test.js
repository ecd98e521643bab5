// Light ops wait for the next one and share its pass. No program can tell that from its values.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { inChild } from '../support/child.js';
import { runStatements } from '../support/statements.js';
import { UNSTRESSED } from '../support/stress.js';

const WRITES = {
  fill: (x) => x.fill(0),
  set: (x) => x.set(7, 0),
  'an op in place': (x) => x.mulInPlace(0),
  'an op into a view': (x) => nd.neg(x.slice('1:'), { out: x.slice(':-1') }),
  'a mask': (x) => x.assignAt([x.gt(3)], 0),
  'its data': (x) => x.data.fill(0),
  'a fused function': (x) => nd.fuse((a) => void a.fill(0))(x),
  'an optimiser': (x) => nd.optim.sgd([x], { lr: 1 }).step([nd.onesLike(x)]),
  'dispose, and new arrays': (x) => (x.dispose(), nd.full(x.shape, -1), nd.full(x.shape, -1)),
};

// In a slab, in the pool, held weakly, and so large that a write asks for a collection.
describe.each([1000, 4000, 40_000, 1_200_000])('on %i elements', (length) => {
  /** The sum of 2k + 1 below `length`. */
  const odds = length ** 2;

  test.each(Object.entries(WRITES))('results keep their values past %s', (_, write) => {
    const x = nd.arange(length, { dtype: 'float64' });
    const skipped = x.mul(2);
    const total = skipped.add(1).sum();
    const waiting = x.add(x).add(1);
    write(x);
    const sums = [total, waiting.sum(), skipped.sum()].map((sum) => sum.item());
    expect(sums).toEqual([odds, odds, odds - length]);
  });

  test.each(Object.entries(WRITES))('a waiting result is not changed by %s on its source', (_, write) => {
    const first = nd.arange(length, { dtype: 'float64' }).mul(2);
    const second = first.add(1);
    write(first);
    expect(second.sum().item()).toBe(odds);
  });

  test("a buffer of the program's own is read at the call", () => {
    const values = Float64Array.from({ length }, (_, k) => k);
    const result = nd.asarray(values).mul(2).add(1);
    values.fill(0);
    expect(result.sum().item()).toBe(odds);
  });

  test('a scalar array is read at the call', () => {
    const factor = nd.array(2);
    const result = nd.arange(length, { dtype: 'float64' }).mul(factor).add(1);
    factor.fill(0);
    expect(result.sum().item()).toBe(odds);
  });

  test('each step rounds to its own dtype', () => {
    const halves = nd.full(length, 2048, { dtype: 'float16' }).add(1).add(1);
    const bytes = nd.full(length, 200, { dtype: 'uint8' }).add(100).astype('int32').add(1000);
    const floats = nd.full(length, 2 ** 24, { dtype: 'float32' }).add(1).astype('float64').add(1);
    expect([halves, bytes, floats].map((each) => each.get(-1))).toEqual([2048, 1044, 2 ** 24 + 1]);
  });

  test('a long chain is cut into passes', () => {
    const x = nd.arange(length, { dtype: 'float64' });
    let total = x;
    for (let k = 1; k < 50; k++) total = nd.where(x, total.add(x), total);
    expect(total.get(-1)).toBe(50 * (length - 1));
  });
});

test('a fault is reported by the call that has it', () => {
  const [x, gone] = [nd.ones(4000).add(1), nd.ones(4000).add(1)];
  gone.dispose();
  expect(() => x.mul(gone)).toThrow(/^mul: the array was disposed/);
  expect(() => x.sub(nd.ones(3))).toThrow(nd.ShapeError);
  let escaped;
  nd.scope(() => void (escaped = x.add(1)));
  expect(() => escaped.sum()).toThrow(/^sum: the array was disposed/);
  expect(x.sum().item()).toBe(8000);
});

test.each([
  [40, 24, 300],
  [100, 8, 200],
  [400, 2, 120],
])('programs on %i² agree with their ops run one by one', async (side, programs, count) => {
  for (let seed = 1; seed <= programs; seed++) {
    const seen = await runStatements(seed, side, count);
    nd.configure({ recycle: false });
    try {
      expect(seen).toEqual(await runStatements(seed, side, count));
    } finally {
      nd.configure({ recycle: true });
    }
  }
});

/** The routines that `body(nd, x)` runs, at once and by the end of the turn. */
const routinesOf = (body) =>
  inChild(
    `async () => {
    const { addon } = await import('./dist/addon/load.js');
    const { run } = addon;
    const names = [];
    addon.run = (...call) => (names.push(addon.routines[new Int32Array(call[0])[0]]), run(...call));
    const nd = await import('./dist/index.js');
    const x = nd.ones(10_000);
    names.length = 0;
    (${body})(nd, x);
    const atOnce = [...names];
    await null;
    return [atOnce, names];
  }`,
    { env: UNSTRESSED },
  );

test('a statement is one pass', () => {
  const [names] = routinesOf((nd, x) => nd.add(x.mul(2).sub(1), x.sqrt(), { out: x }));
  expect(names).toEqual(['formula']);
});

test('a result that nothing reads is still computed, by the end of the turn', () => {
  const [atOnce, all] = routinesOf((nd, x) => Array.from({ length: 100 }, () => x.add(1).mul(2)));
  expect(atOnce.length).toBeGreaterThan(90);
  expect(all).toEqual(new Array(100).fill('formula'));
});

test('with recycle off, each op runs at its call', () => {
  const [names] = routinesOf((nd, x) => (nd.configure({ recycle: false }), x.add(1).mul(2)));
  expect(names).toEqual(['map', 'map']);
});

test.each([
  ['as more is allocated', 50_000, 400, 'for (let k = 0; k < 400; k++) nd.ones(50_000).add(1).sum()'],
  ['though it is small', 1100, 10_000, 'for (let k = 0; k < 400; k++) nd.ones(50_000).add(1).sum()'],
  ['beside statements that allocate nothing', 50_000, 40, 'for (let k = 0; k < 20_000; k++) v.assign(x.add(y).mul(x))'],
])('a skipped result that is kept lets go of its operands %s', (_, length, count, afterwards) => {
  const [share, values] = inChild(
    `async () => {
      const nd = await import('./dist/index.js');
      const [x, y, v] = [1, 2, 3].map(() => nd.ones(10_000));
      const kept = [];
      for (let k = 0; k < ${count}; k++) {
        const terms = [1, 2, 3, 4, 5, 6].map((value) => nd.full(${length}, value));
        kept.push(terms.reduce((sum, term) => sum.add(term)));
        kept.at(-1).square().sum();
      }
      ${afterwards};
      const { stateOf } = await import('./dist/core/arrays/ndarray.js');
      const holding = kept.filter((each) => stateOf(each).storage.pending?.formula.heldBytes >= 4 * each.nbytes);
      return [holding.length / kept.length, [...new Set(kept.map((each) => each.get(-1)))]];
    }`,
    { env: UNSTRESSED },
  );
  expect([share, values]).toEqual([0, [21]]);
});

test('a result whose computing is cut off by a timeout stays pending', () => {
  const sums = inChild(
    async (nd) => {
      const vm = process.getBuiltinModule('node:vm');
      const x = nd.ones(2e7);
      const sums = [];
      for (let timeout = 1; timeout <= 6; timeout++) {
        globalThis.y = x.add(timeout);
        try {
          vm.runInThisContext('y.sum()', { timeout });
        } catch (error) {
          if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
        }
        sums.push(x.add(1).mul(globalThis.y).mean().item());
      }
      return sums;
    },
    { env: UNSTRESSED },
  );
  expect(sums).toEqual([4, 6, 8, 10, 12, 14]);
});
