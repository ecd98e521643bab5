// Reading and writing through masks, against the same work done element by element.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { seeded } from '../support/values.js';

const PATTERNS = {
  none: () => false,
  all: () => true,
  rare: (_, next) => next() < 0.01,
  half: (_, next) => next() < 0.5,
  'long runs': (k) => k % 200 < 100,
  'short runs': (k) => k % 37 < 5,
  'the ends of words': (k) => k % 64 === 63 || k % 128 === 0,
};

describe.each(Object.entries(PATTERNS))('a mask of %s', (_, isTrue) => {
  test.each([0, 1, 63, 64, 65, 4097, 150_001])('at length %i', (length) => {
    const next = seeded(length + 1);
    // Any byte but 0 is true.
    const bytes = Uint8Array.from({ length }, (_, k) => (isTrue(k, next) ? 1 + (k % 255) : 0));
    const mask = nd.fromBuffer(bytes, { dtype: 'bool' });
    const found = Int32Array.from([...bytes.keys()].filter((k) => bytes[k]));
    assertMatches(nd.nonzero(mask)[0], nd.asarray(found));

    for (const [dtype, width, step] of [
      ['float64', 1, 1],
      ['float32', 1, -3],
      ['int8', 3, 1],
      ['complex128', 1, 2],
    ]) {
      const gap = Math.abs(step);
      const start = Float64Array.from({ length: length * width * gap }, (_, k) => k % 100);
      const whole = () => nd.asarray(start).astype(dtype);
      const viewOf = (a) => (width > 1 ? a.reshape([length, width]) : a.slice(`::${step}`));
      const first = step < 0 ? start.length - 1 : 0;
      const places = [...found].flatMap((k) =>
        Array.from({ length: width }, (_, j) => first + k * width * step + j),
      );
      const picked = viewOf(whole()).pick(mask);
      const typed = (values) => nd.asarray(Float64Array.from(values)).astype(dtype);
      expect(picked.shape).toEqual(width > 1 ? [found.length, width] : [found.length]);
      assertMatches(picked.ravel(), typed(places.map((place) => start[place])));

      for (const [values, change] of [
        [picked.add(1), (old) => old + 1],
        [101, () => 101],
      ]) {
        const [target, expected] = [whole(), start.slice()];
        viewOf(target).assignAt([mask], values);
        for (const place of places) expected[place] = change(start[place]);
        assertMatches(target, typed(expected));
      }
    }
  });
});

test('values broadcast, are cast, and may overlap the target or be the mask', () => {
  const mask = nd.array([true, false, true]);
  expect(
    nd
      .zeros([3, 2])
      .assignAt([mask], nd.array([1n, 2n]))
      .toArray()
      .flat(),
  ).toEqual([1, 2, 0, 0, 1, 2]);
  const a = nd.arange(3);
  expect(a.assignAt([mask], a.slice('1::-1')).toArray()).toEqual([1, 1, 0]);
  assertRefuses(() => a.assignAt([mask], [7, 8, 9]), 'ShapeError', /does not broadcast/);
  expect(a.toArray()).toEqual([1, 1, 0]);
  expect(mask.assignAt([mask], false).any()).toBe(false);
});
