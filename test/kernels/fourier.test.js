// The transforms against their definition, at the lengths of every path.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { noise } from '../support/values.js';

/** One frequency by the defining sum, with compensation. */
function frequency(pairs, k) {
  const n = pairs.length / 2;
  const [sums, lost] = [
    [0, 0],
    [0, 0],
  ];
  const add = (part, term) => {
    const next = sums[part] + term;
    lost[part] += sums[part] - next + term;
    sums[part] = next;
  };
  for (let j = 0; j < n; j++) {
    const angle = (-2 * Math.PI * ((j * k) % n)) / n;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    add(0, pairs[2 * j] * cos - pairs[2 * j + 1] * sin);
    add(1, pairs[2 * j] * sin + pairs[2 * j + 1] * cos);
  }
  return { re: sums[0] + lost[0], im: sums[1] + lost[1] };
}

const EVERY = Array.from({ length: 140 }, (_, k) => k + 1);
const LONG = [
  256,
  127 * 127,
  1000,
  1024,
  2310,
  4096,
  4099,
  8192,
  2 * 10_007,
  3 ** 9,
  65_536,
  100_003,
  1 << 18,
];
// NumPy's own round trip at the longest prime here is off by 27 of these units.
const CLOSE = { scaled: 27, anyZero: true };

describe.each([
  ['complex64', 2 ** -23],
  ['complex128', 2 ** -52],
])('%s', (dtype, eps) => {
  test('every length agrees with the defining sum, and comes back', () => {
    for (const n of [...EVERY, ...LONG]) {
      const x = noise([n], dtype, n);
      const spectrum = nd.fft.fft(x);
      for (const k of new Set([0, 1 % n, n >> 1, Math.floor(0.7 * n), n - 1])) {
        const [got, wanted] = [spectrum.get(k), frequency(x.data, k)];
        expect(Math.hypot(got.re - wanted.re, got.im - wanted.im), `${k} of ${n}`).toBeLessThan(
          12 * eps * Math.sqrt(n),
        );
      }
      assertMatches(nd.fft.ifft(spectrum), x, CLOSE, `length ${n}`);
    }
  });

  test('real transforms are half of the complex ones, and come back', () => {
    for (const n of [...EVERY, ...LONG]) {
      const x = noise([n], dtype, n).real();
      const half = nd.fft.rfft(x);
      assertMatches(half, nd.fft.fft(x).slice(nd.range(0, (n >> 1) + 1)), CLOSE, `length ${n}`);
      assertMatches(nd.fft.irfft(half, { n }), x, CLOSE, `length ${n}`);
    }
  });

  test.each([
    [37, 20],
    [19, 262],
    [300, 96],
    [9, 5000],
  ])('%i lines of %i are each transformed by itself', (...shape) => {
    const table = noise(shape, dtype);
    for (const [name, x] of [
      ['fft', table],
      ['ifft', table],
      ['rfft', table.real()],
      ['irfft', table],
    ]) {
      const lines = nd.stack([...x].map((line) => nd.fft[name](line)));
      assertMatches(nd.fft[name](x), lines, CLOSE, name);
      assertMatches(nd.fft[name](x.T.copy(), { axis: 0 }).T, lines, CLOSE, name);
    }
  });
});
