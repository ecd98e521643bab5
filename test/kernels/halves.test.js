// NumPy has no bfloat16, so it is held to its definition: the upper half of a float32.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches, fromFloat16 } from '../support/compare.js';
import { noise } from '../support/values.js';

const BITS = Uint16Array.from({ length: 65536 }, (_, bits) => bits);
const VALUES = {
  float16: Float32Array.from(BITS, fromFloat16),
  bfloat16: new Float32Array(Uint32Array.from(BITS, (bits) => bits << 16).buffer),
};

describe.each(Object.keys(VALUES))('%s', (dtype) => {
  const values = VALUES[dtype];
  const every = nd.fromBuffer(BITS, { dtype });

  test('every bit pattern has its value, in arrays and as an element', () => {
    assertMatches(every.astype('float32'), nd.asarray(values));
    assertMatches(nd.array(every.toArray()), nd.array(Array.from(values)));
    assertMatches(nd.asarray(values).astype(dtype), every);
  });

  test('rounding is to nearest, and ties go to even', () => {
    const infinity = values.indexOf(Infinity);
    const lower = Array.from({ length: infinity - 1 }, (_, bits) => bits);
    for (const [share, rounded] of [
      [0.5, (bits) => bits + (bits & 1)],
      [0.5 - 2 ** -30, (bits) => bits],
      [0.5 + 2 ** -30, (bits) => bits + 1],
    ]) {
      const between = lower.map((bits) => values[bits] + share * (values[bits + 1] - values[bits]));
      const expected = nd.fromBuffer(Uint16Array.from(lower, rounded), { dtype });
      assertMatches(nd.array(between).astype(dtype), expected);
      assertMatches(nd.array(between, { dtype }), expected);
      if (share === 0.5)
        assertMatches(nd.array(between, { dtype: 'float32' }).astype(dtype), expected);
    }
    expect(nd.array([1e39, -Infinity, NaN], { dtype }).toArray()).toEqual([
      Infinity,
      -Infinity,
      NaN,
    ]);
  });

  test('arithmetic happens in float32 and is rounded once', () => {
    const [a, b] = [1, 2].map((seed) => noise([37, 37], dtype, seed));
    const [x, y] = [a.astype('float32'), b.astype('float32')];
    for (const name of ['add', 'mul', 'div', 'maximum', 'matmul'])
      assertMatches(nd[name](a, b), nd[name](x, y).astype(dtype));
    assertMatches(a.exp(), x.exp().astype(dtype));
    assertMatches(a.div(b, { out: nd.zerosLike(x) }), a.div(b).astype('float32'));
    expect(nd.ones(4096, { dtype }).sum().item()).toBe(4096);
  });
});

test('bfloat16 promotes to what holds both', () => {
  const others = ['bool', 'uint8', 'int16', 'int32', 'float16', 'complex64'];
  expect(others.map((dtype) => nd.resultType('bfloat16', dtype))).toEqual([
    'bfloat16',
    'bfloat16',
    'float32',
    'float64',
    'float32',
    'complex64',
  ]);
});
