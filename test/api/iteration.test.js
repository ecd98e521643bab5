// Iterators and callbacks.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { LAYOUTS, relaid } from '../support/layouts.js';

const lists = (arrays) => [...arrays].map((array) => array.toArray());

describe.each(LAYOUTS)('on a %s array', (layout) => {
  const table = () =>
    relaid(
      nd.array(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        { dtype: 'int16' },
      ),
      layout,
    );

  test('iterators give views, elements and indices', () => {
    const a = table();
    expect(lists(a)).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect(lists(a.along(1))).toEqual([
      [1, 4],
      [2, 5],
      [3, 6],
    ]);
    expect(lists(a.lanes(0))).toEqual([
      [1, 4],
      [2, 5],
      [3, 6],
    ]);
    expect([...a.values({ order: 'F' })]).toEqual([1, 4, 2, 5, 3, 6]);
    expect([...a.keys()].join(' ')).toBe('0,0 0,1 0,2 1,0 1,1 1,2');
    expect([...a.entries({ order: 'F' })][1]).toEqual([[1, 0], 4]);
    for (const row of a) row.set(0, 0);
    expect(a.slice(':, 0').any()).toBe(false);
  });

  test('map keeps the dtype, unless a value or the caller asks for another', () => {
    const a = table();
    assertMatches(
      a.map((value, [i, j]) => value - 3 * i - j),
      nd.ones([2, 3], { dtype: 'int16' }),
    );
    assertMatches(
      a.map((value) => value / 2),
      a.div(2),
    );
    assertMatches(
      a.map((value) => value > 2, { dtype: 'bool' }),
      a.gt(2),
    );
    assertMatches(
      a.mapBlocks((run) => run.map((value) => -value)),
      a.neg(),
    );
    assertMatches(
      a.mapBlocks((run) => Array.from(run, Math.sqrt), { dtype: 'float64' }),
      a.sqrt(),
    );
    expect(a.mapInPlace((value) => value * value).toArray()).toEqual([
      [1, 4, 9],
      [16, 25, 36],
    ]);
  });

  test('fold goes in order', () => {
    expect(table().fold((text, value) => text + value, '')).toBe('123456');
    expect(
      table()
        .fold((total, value, [, j]) => 10 * total + value + j, 0, { axis: 0 })
        .toArray(),
    ).toEqual([14, 36, 58]);
  });

  test('zip broadcasts mixed dtypes', () => {
    expect([...nd.zip(table(), [[true], [false]], 7n)].at(3)).toEqual([4, false, 7n]);
    const out = nd.zeros([2, 3]);
    expect(nd.zipMap([table(), [10n, 20n, 30n]], (a, b) => a + Number(b), { out })).toBe(out);
    expect(out.toArray()).toEqual([
      [11, 22, 33],
      [14, 25, 36],
    ]);
  });
});

test('empty and 0-d arrays', () => {
  expect([...nd.zeros([2, 0]).values()]).toEqual([]);
  expect(
    nd
      .zeros([2, 0])
      .fold((a, b) => a + b, 5, 1)
      .toArray(),
  ).toEqual([5, 5]);
  expect(nd.zeros([0, 2]).map(() => 1).shape).toEqual([0, 2]);
  expect([...nd.array(NaN).entries()]).toEqual([[[], NaN]]);
});

test('mapBlocks covers a long array, and may change its runs in place', () => {
  const a = nd.arange(50_001);
  const zeroed = a.mapBlocks((run, start) =>
    run.forEach((value, k) => (run[k] = value - start - k)),
  );
  expect([zeroed.any(), a.get(-1)]).toEqual([false, 50_000]);
});

test('a callback that fails or meddles loses nothing', () => {
  const a = nd.array([1, 2, 3], { dtype: 'int8' });
  assertRefuses(
    () => a.mapInPlace((value) => 50 * value),
    'ValueError',
    /^mapInPlace: 150 is out of range/,
  );
  assertRefuses(() => a.map(() => 'x'), 'DTypeError', /^map: /);
  assertRefuses(() => a.mapBlocks(() => [1]), 'ShapeError', /must give 3 values/);
  expect(a.map((_, [i]) => a.data[2 - i]).toArray()).toEqual([3, 2, 1]);
  assertRefuses(() => a.map(() => a.dispose() ?? 0), 'ValueError', /^map: the array was disposed/);
});
