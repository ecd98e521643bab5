import { inspect } from 'node:util';

import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { inChild } from '../support/child.js';
import { assertRefuses } from '../support/compare.js';
import { UNSTRESSED } from '../support/stress.js';

const assertEnded = (a) =>
  assertRefuses(() => a.sum(), 'ValueError', /disposed, or its scope has ended/);

describe.each([3, 100_000])('an array of %i elements', (length) => {
  test('shows a buffer with its own bytes alone, which its views go on sharing', () => {
    const a = nd.full(length, 5);
    const view = a.slice('1:');
    view.get(0);
    expect(a.flags.exposed).toBe(false);
    expect([view.data.buffer.byteLength, view.data.byteOffset, a.flags.exposed]).toEqual([
      8 * length,
      8,
      true,
    ]);
    a.data[1] = 6;
    expect([view.get(0), view.max().item(), a.data === a.data]).toEqual([6, 6, true]);
  });

  test('is never recycled once its buffer has been seen', () => {
    let seen;
    nd.scope(() => void (seen = nd.full(length, 5).data));
    for (let turn = 0; turn < 5; turn++) nd.full(length, 7);
    expect(seen.every((value) => value === 5)).toBe(true);
  });

  test('never starts with the bytes of a recycled one', () => {
    for (const make of [nd.empty, nd.zeros]) {
      nd.full(length, 7).dispose();
      expect(make(length).any()).toBe(false);
    }
  });

  test('is recycled just once, however often it is disposed', () => {
    nd.scope(() => {
      const a = nd.ones(length);
      a.dispose();
      a.dispose();
    });
    const arrays = [1, 2, 3].map((value) => nd.full(length, value));
    expect(arrays.map((a) => a.get(0))).toEqual([1, 2, 3]);
  });
});

test('a collected array has no spare room in its buffer', () => {
  expect(nd.fromIterable([1, 2, 3]).data.buffer.byteLength).toBe(24);
});

test('printing and cloning reveal no slab', () => {
  nd.array([987654321]);
  const a = nd.array([1]);
  expect(structuredClone(a)).toEqual({ contents: {} });
  expect([a, a.contents].flatMap(Reflect.ownKeys)).toEqual(['contents']);
  expect(
    inspect(a, { customInspect: false, showHidden: true, depth: 9 }) + JSON.stringify(a),
  ).not.toMatch(/Buffer|987654321/);
});

test('a scope ends what it made, except what it returns or keeps', () => {
  const outside = nd.ones(2);
  const made = {};
  const result = nd.scope(() => {
    made.temporary = outside.add(1);
    made.temporary.get(0);
    made.kept = nd.keep(outside.add(2));
    made.view = outside.flip();
    const nested = {
      list: [outside.add(3).slice(0)],
      map: new Map([['key', nd.scope(() => outside.add(4))]]),
    };
    return Object.assign(nested, { self: nested });
  });
  assertEnded(made.temporary);
  assertRefuses(() => made.temporary.get(0), 'ValueError', /scope/);
  nd.full(2, 99);
  expect(
    [made.kept, made.view, result.list[0], result.map.get('key')].map((a) => a.max().item()),
  ).toEqual([3, 1, 4, 5]);
});

test('what an inner scope returns ends with the outer one, also on a throw', () => {
  let inner;
  const body = () => {
    inner = nd.scope(() => nd.ones(2));
    throw new RangeError('mine');
  };
  expect(() => nd.scope(body)).toThrow(RangeError);
  assertEnded(inner);
  expect(nd.ones(2).sum().item()).toBe(2);
});

test('a scope ends even the arrays that are too many to recycle', () => {
  const all = [];
  nd.scope(() => {
    for (let turn = 0; turn < 10_000; turn++) all.push(nd.ones(1));
  });
  assertEnded(all.at(-1));
});

test('a scope refuses asynchronous functions', () => {
  assertRefuses(() => nd.scope(async () => {}), 'ValueError', /synchronous/);
  assertRefuses(() => nd.scope(() => Promise.resolve()), 'ValueError', /synchronous/);
});

test('disposing a view ends only that view', () => {
  const a = nd.ones(4);
  const view = a.reshape([2, 2]);
  view[Symbol.dispose]();
  assertEnded(view);
  expect(a.sum().item()).toBe(4);
  expect(inspect(view)).toBe(
    'NDArray<float64, [2, 2]> (the array was disposed, or its scope has ended)',
  );
});

test('20 GB of temporaries stay under 300 MB, with no scope and no dispose', () => {
  const peak = inChild((nd) => {
    for (const [length, bytes] of [
      [1e6, 14e9],
      [1000, 2e9],
      [5e4, 2e9],
      [4e6, 2e9],
      [4, 1e8],
    ]) {
      const a = nd.ones(length, { dtype: 'float32' });
      for (let made = 0; made < bytes; made += a.nbytes) a.add(a);
    }
    return process.resourceUsage().maxRSS * 1024;
  }, { env: UNSTRESSED });
  expect(peak).toBeLessThan(300e6);
});

test('a kept scalar pins a few KiB at most', () => {
  const pinned = inChild(
    async (nd) => {
      const a = nd.ones(4);
      const kept = [];
      for (let turn = 0; turn < 2e6; turn++) {
        const total = a.sum();
        if (turn % 2000 === 0) kept.push(total);
      }
      globalThis.gc();
      globalThis.gc();
      return process.memoryUsage().arrayBuffers / kept.length;
    },
    { flags: ['--expose-gc'], env: UNSTRESSED },
  );
  expect(pinned).toBeLessThan(8192);
});

test('offsets and strides past 2³¹ reach the right elements', () => {
  const found = inChild((nd) => {
    const a = nd.zeros(2 ** 29 + 9);
    a.set(-1, 5);
    return [
      a.slice('-2:').add(1).toArray(),
      nd
        .fromBuffer(a.data, {
          dtype: 'uint8',
          shape: [2],
          strides: [-(2 ** 31)],
          byteOffset: a.nbytes - 1,
        })
        .copy()
        .toArray(),
    ];
  });
  // The last byte of the float64 5 is 0x40.
  expect(found).toEqual([
    [1, 6],
    [0x40, 0],
  ]);
});
