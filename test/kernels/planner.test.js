// Random views through the loop planners, against the same work done element by element.
import fc from 'fast-check';
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches } from '../support/compare.js';
import { positions, sizeOf } from '../support/layouts.js';
import { wholes } from '../support/values.js';

const SETTINGS = { seed: 7, numRuns: 300 };
const POOL = wholes([1 << 21], 'float32');
const POOLS = Object.fromEntries(
  ['int8', 'int16', 'float32', 'float64'].map((dtype) => [dtype, POOL.astype(dtype).data]),
);

const shapes = fc
  .array(fc.constantFrom(1, 2, 3, 7, 8, 33, 48, 70, 300, 2100), { minLength: 1, maxLength: 4 })
  .filter((shape) => sizeOf(shape) <= 100_000);

/** A view of `shape` with its axes in any order, some reversed, gapped or broadcast. */
function views(shape, steps = [1, 1, 1, -1, 2, 0]) {
  const rank = shape.length;
  return fc
    .record({
      dtype: fc.constantFrom(...Object.keys(POOLS)),
      order: fc.shuffledSubarray([...shape.keys()], { minLength: rank }),
      factors: fc.array(fc.constantFrom(...steps), { minLength: rank, maxLength: rank }),
      start: fc.nat(40),
    })
    .map(({ dtype, order, factors, start }) => {
      const strides = [];
      let span = 1;
      for (const axis of order) {
        strides[axis] = span * factors[axis];
        span *= Math.abs(factors[axis]) * shape[axis] || 1;
      }
      return {
        dtype,
        shape,
        strides,
        first: strides.reduce(
          (first, stride, axis) => first - Math.min(stride, 0) * (shape[axis] - 1),
          start,
        ),
      };
    });
}

const open = ({ dtype, shape, strides, first }, data = POOLS[dtype]) =>
  nd.fromBuffer(data, { dtype, shape, strides, byteOffset: first * data.BYTES_PER_ELEMENT });
const read = ({ dtype, shape, strides, first }, data = POOLS[dtype]) =>
  positions(shape, strides, first).map((position) => data[position]);
const shaped = (values, shape, dtype) =>
  nd.asarray(Float64Array.from(values), { shape }).astype(dtype);

test('elementwise functions and copies', () => {
  fc.assert(
    fc.property(
      shapes.chain((shape) => fc.tuple(views(shape), views(shape))),
      ([a, b]) => {
        const [x, y] = [read(a), read(b)];
        const dtype = nd.resultType(a.dtype, b.dtype);
        assertMatches(
          open(a).sub(open(b)),
          shaped(
            x.map((value, k) => value - y[k]),
            a.shape,
            dtype,
          ),
        );
        assertMatches(
          open(a).lt(open(b)),
          shaped(
            x.map((value, k) => value < y[k]),
            a.shape,
            'bool',
          ),
        );
        assertMatches(
          nd.where(open(a), open(b), 7),
          shaped(
            x.map((value, k) => (value ? y[k] : 7)),
            a.shape,
            b.dtype,
          ),
        );
        assertMatches(open(a).astype(b.dtype), shaped(x, a.shape, b.dtype));
      },
    ),
    SETTINGS,
  );
});

test('operands that overlap the output give what copies would', () => {
  fc.assert(
    fc.property(
      shapes.chain((shape) => fc.tuple(views(shape), views(shape, [1, 1, -1, 2]))),
      ([source, target]) => {
        const data = POOLS[target.dtype].slice(0, 16 * sizeOf(target.shape) + 50);
        const from = { ...source, dtype: target.dtype };
        const [x, y, expected] = [read(from, data), read(target, data), data.slice()];
        positions(target.shape, target.strides, target.first).forEach(
          (position, k) => (expected[position] = y[k] - x[k]),
        );
        open(target, data).subInPlace(open(from, data));
        assertMatches(nd.asarray(data), nd.asarray(expected));
      },
    ),
    SETTINGS,
  );
});

test('reductions', () => {
  fc.assert(
    fc.property(
      shapes.chain((shape) => fc.tuple(views(shape), fc.subarray([...shape.keys()]))),
      ([view, axis]) => {
        const kept = [...view.shape.keys()].filter((each) => !axis.includes(each));
        const walk = (axes, first) =>
          positions(
            axes.map((each) => view.shape[each]),
            axes.map((each) => view.strides[each]),
            first,
          );
        const offsets = walk(axis, 0);
        const lanes = walk(kept, view.first).map((start) =>
          offsets.map((offset) => POOLS[view.dtype][start + offset]),
        );
        const expected = (dtype, reduce) =>
          shaped(
            lanes.map(reduce),
            kept.map((each) => view.shape[each]),
            dtype,
          );
        const total = (lane) => lane.reduce((a, b) => a + b);
        const least = (lane) => lane.reduce((a, b) => Math.min(a, b));
        const a = open(view);
        assertMatches(
          a.sum({ axis }),
          expected(view.dtype.startsWith('int') ? 'int64' : view.dtype, total),
        );
        assertMatches(a.min({ axis }), expected(view.dtype, least));
        assertMatches(
          a.argmin({ axis }),
          expected('int32', (lane) => lane.indexOf(least(lane))),
        );
        assertMatches(
          a.all({ axis }),
          expected('bool', (lane) => lane.every(Boolean)),
        );
        const variance = (lane) =>
          (lane.length * total(lane.map((x) => x * x)) - total(lane) ** 2) / lane.length ** 2;
        assertMatches(a.var({ axis, dtype: 'float64' }), expected('float64', variance), {
          ulps: 32,
        });
      },
    ),
    SETTINGS,
  );
});

test.each(['int8', 'uint16', 'int32', 'int64', 'float32', 'float64'])(
  'one extreme %s is found wherever it lies',
  (dtype) => {
    for (const length of [5, 64, 1000, 300_001]) {
      const a = nd.ones(length, { dtype });
      for (const position of [0, 1, length >> 1, length - 2, length - 1]) {
        const peak = dtype.startsWith('float') && position % 2 ? NaN : 9;
        a.set(position, peak);
        expect([a.argmax().item(), a.max().toNumber()]).toEqual([position, peak]);
        a.set(position, 1);
      }
    }
  },
);

test('float32 sums stay accurate along every axis', () => {
  const tenths = nd.full([1_000_000, 2], 0.1, { dtype: 'float32' });
  const exact = nd.full(2, 1_000_000 * Math.fround(0.1), { dtype: 'float32' });
  assertMatches(tenths.sum(0), exact, { ulps: 4 });
  assertMatches(tenths.T.copy().sum(1), exact, { ulps: 4 });
  assertMatches(tenths.reshape([-1, 20]).sum(0).slice(':2').mul(10), exact, { ulps: 4 });
});

test('any nonzero byte is true', () => {
  const a = nd.fromBuffer(
    Uint8Array.from({ length: 100 }, (_, k) => [2, 255, 0, 1][k % 4]),
    { dtype: 'bool' },
  );
  const clean = nd.fromFunction(100, (k) => k % 4 !== 2);
  expect([
    a.sum().item(),
    a.argmax().item(),
    a.argmin().item(),
    a.eq(clean).all(),
    a.get(1),
  ]).toEqual([75, 0, 2, true, true]);
  assertMatches(a.mul(a.flip()), clean.mul(clean.flip()));
  assertMatches(a.astype('int8'), clean.astype('int8'));
  assertMatches(nd.where(a, 1, 2), nd.where(clean, 1, 2));
});

test('any and all find the one odd element, wherever it is', () => {
  const length = 3_000_001;
  for (const dtype of ['bool', 'float32']) {
    const [none, every] = [nd.zeros([length], { dtype }), nd.ones([length], { dtype })];
    expect([none.any(), every.all()]).toEqual([false, true]);
    for (const at of [0, 65_535, 65_536, 1_500_000, length - 1]) {
      none.set(at, 1);
      every.set(at, 0);
      expect([none.any(), every.all()], `at ${at}`).toEqual([true, false]);
      expect(
        nd
          .stack([none, none.mul(false)])
          .any(1)
          .toArray(),
      ).toEqual([true, false]);
      none.set(at, 0);
      every.set(at, 1);
    }
  }
});

test.each(['float32', 'float64'])('%s tables of every small size turn and broadcast', (dtype) => {
  const sizes = [2, 3, 4, 5, 7, 8, 9, 17, 63, 129, 257];
  for (const [rows, columns] of sizes.flatMap((rows) => sizes.map((columns) => [rows, columns]))) {
    const made = (shape, value) => nd.fromFunction(shape, value).astype(dtype);
    const table = made([rows, columns], (i, j) => 1000 * i + j);
    assertMatches(
      table.T.copy(),
      made([columns, rows], (j, i) => 1000 * i + j),
    );
    assertMatches(
      table.sub(table.slice(':, :1')),
      made([rows, columns], (_, j) => j),
    );
    table.subInPlace(table.slice(0).copy());
    assertMatches(
      table,
      made([rows, columns], (i) => 1000 * i),
    );
  }
});

test.each(['float32', 'float64'])('%s tables whose rows collide in the cache turn', (dtype) => {
  for (const rows of [8, 13, 130, 263]) {
    const table = nd.arange(rows * 512, { dtype }).reshape([rows, 512]);
    for (const columns of [7, 16, 21, 67, 512]) {
      const turned = table.slice(':', nd.range(0, columns)).T;
      const expected = nd.fromFunction([columns, rows], (j, i) => 512 * i + j).astype(dtype);
      assertMatches(turned.copy(), expected);
      assertMatches(turned.flip(1).copy(), expected.flip(1));
      assertMatches(turned.add(expected), expected.mul(2));
    }
  }
});

// The last vector of a row overlaps the one before, and must not be updated twice.
test.each(['int8', 'int32', 'float32', 'float64'])(
  'rows of %s are updated in place just once',
  (dtype) => {
    for (const step of [1, 5, -2]) {
      for (let length = 1; length <= 70; length++) {
        const whole = nd.zeros([3, 5 * length + 1], { dtype });
        const part = whole.slice(':', nd.range(null, null, step)).slice(':', nd.range(0, length));
        part.addInPlace(1);
        part.slice(1).addInPlace(part.slice(0));
        part.addInPlace(nd.array([[10], [20], [30]], { dtype }));
        expect(part.toArray()).toEqual([11, 22, 31].map((value) => Array(length).fill(value)));
        expect(Number(whole.sum().item())).toBe(64 * length);
      }
    }
  },
);

test('whole powers of Gaussian integers are exact, whatever the other lanes hold', () => {
  const exponents = Array.from({ length: 37 }, (_, k) => (k * 5) % 13);
  const power = (n) =>
    n === 0
      ? { re: 1, im: 0 }
      : (({ re, im }) => ({ re: 2 * re - im, im: re + 2 * im }))(power(n - 1));
  for (const dtype of ['complex64', 'complex128']) {
    const base = nd.full(37, { re: 2, im: 1 }, { dtype });
    expect(base.pow(nd.array(exponents, { dtype })).toArray()).toEqual(exponents.map(power));
    expect(base.pow(2).toArray()).toEqual(Array(37).fill(power(2)));
  }
});
