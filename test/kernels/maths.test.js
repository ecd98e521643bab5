// The maths functions hold their ULP bounds over their whole range.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { readLines, testWithData } from '../support/shared-data.js';
import { seeded } from '../support/values.js';

const TYPED = { float32: [Float32Array, Uint32Array], float64: [Float64Array, BigUint64Array] };
const TIGHT = ['exp', 'log', 'sin', 'cos'];
const bound = (name) => (TIGHT.includes(name) ? 2 : 4);

const REFERENCES = {
  ...Object.fromEntries(
    'sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh'
      .split(' ')
      .map((name) => [name, Math[name]]),
  ),
  sigmoid: (x) => (x < 0 ? Math.exp(x) / (1 + Math.exp(x)) : 1 / (1 + Math.exp(-x))),
};

/** Random bits, values of ordinary size, and the neighbours of 1 and of the multiples of π/2. */
function samples(dtype) {
  const next = seeded(1);
  const [Floats] = TYPED[dtype];
  const draw = (count, value) => Array.from({ length: count }, (_, k) => value(k));
  return Floats.from([
    ...new Floats(Uint16Array.from(draw(40_000, () => next() * 65536)).buffer),
    ...[1, 10, 110, 750, 1e6].flatMap((reach) => draw(4000, () => reach * (2 * next() - 1))),
    ...draw(2000, () => 1 + (next() - 0.5) * 2 ** (-50 * next())),
    ...draw(4000, (k) => (k ** 2 * Math.PI) / 2),
  ]);
}

describe.each(Object.keys(TYPED))('%s', (dtype) => {
  const values = samples(dtype);

  // V8's own functions are a port of fdlibm, which is within 1 ULP in float64.
  test.each(Object.keys(REFERENCES))('%s stays within its bound', (name) => {
    assertMatches(nd[name](values), nd.asarray(values.map((x) => REFERENCES[name](x))), {
      ulps: bound(name),
    });
  });

  test.each(['atan2', 'hypot', 'pow'])('%s stays within its bound', (name) => {
    for (const shift of [1, 4001, 20_003]) {
      const others = values.map((_, k) => values[(k + shift) % values.length]);
      // JavaScript departs from C where an operand is not finite, which the records cover.
      const [a, b] = [values, others].map((each) => each.map((x) => (Number.isFinite(x) ? x : 2)));
      assertMatches(nd[name](a, b), nd.asarray(a.map((x, k) => Math[name](x, b[k]))), { ulps: 4 });
    }
  });

  for (const name of ['exp', 'expm1', 'log', 'log1p', 'sin', 'cos', 'tanh', 'arctan']) {
    testWithData(`${name} passes NumPy's validation set`, () => {
      const [Floats, Bits] = TYPED[dtype];
      const rows = readLines(`umath/${name}.csv`)
        .filter((line) => line.startsWith(`np.${dtype},`))
        .map((line) => line.split(','));
      const column = (k) =>
        nd.asarray(
          new Floats(
            Bits.from(rows, (row) => (dtype === 'float64' ? BigInt : Number)(row[k])).buffer,
          ),
        );
      expect(rows.length).toBeGreaterThan(50);
      assertMatches(nd[name](column(1)), column(2), { ulps: bound(name), anyZero: true });
    });
  }
});
