// The binary checks every call itself, whatever the TypeScript layer has let through.
import { expect, test } from 'vitest';

import { addon } from '../../dist/addon/load.js';

const { run } = addon;
const GUARD = 256;
/** Any slab, also one in a recycled buffer that is roomier than it. */
const LARGEST_MEMORY = 160 * 2 ** 10;
const SAMPLES_PER_ROUTINE = 300;
const MUTANTS_PER_ROUTINE = 10_000;

/** For each routine, some of the real calls that the records make. The library must load after this. */
const calls = addon.routines.map(() => []);
addon.run = (descriptor, ...memories) => {
  const words = new Int32Array(descriptor);
  if (memories.every((memory) => memory.byteLength <= LARGEST_MEMORY)) {
    const list = calls[words[0]];
    list.seen = (list.seen ?? 0) + 1;
    if (list.length < SAMPLES_PER_ROUTINE || list.seen % 7 === 0) {
      list[list.length < SAMPLES_PER_ROUTINE ? list.length : list.seen % SAMPLES_PER_ROUTINE] = {
        words: words.slice(0, 512),
        memories: memories.map((memory) =>
          new Uint8Array(memory.buffer ?? memory, memory.byteOffset, memory.byteLength).slice(),
        ),
      };
    }
  }
  run(descriptor, ...memories);
};

const nd = await import('ndlane');
const { place } = await import('../support/layouts.js');
const { call, FAMILIES, mapArrays, readRecords } = await import('../support/records.js');
const { seeded } = await import('../support/values.js');

for (const { name, args, refusal } of FAMILIES.flatMap(readRecords).flatMap(
  ([, records]) => records,
)) {
  if (!refusal)
    call(
      name,
      mapArrays(args, (dense) => place(dense).array),
    );
}
const rng = nd.random.defaultRng(1);
rng.binomial(rng.poisson(rng.normal({ size: 9 }).abs().mul(20)), 0.3);
rng.multinomial(rng.hypergeometric(90, 400, rng.geometric(0.2, 9)), rng.dirichlet([1, 0.5, 2]));
rng.multivariateHypergeometric([4, 7, 5], 6, 3);
for (const name of ['eig', 'eigh', 'svd']) nd.linalg[name](rng.normal({ size: [2, 5, 5] }));
const points = rng.normal({ size: [9, 5] });
for (const metric of ['euclidean', 'cosine'])
  nd.nearest(points, nd.cdist(points, points.slice(':5'), { metric }), { k: 2, metric });
nd.fuse((a, k) =>
  a
    .sub(a.max({ axis: 1, keepdims: true }))
    .mul(k)
    .exp()
    .add(1),
)(points, 2);
nd.fuse((a) => [a.gt(0).sum(0), a.argmin(0), a.astype('float16').neg()])(points);
nd.fuse((a, k) => a.slice('1:').subInPlace(a.slice(':-1').mul(k)).cumsum(0))(points.copy(), 2);
nd.fuse((a) => a.matmul(a.T).add(1).argmax(1))(rng.normal({ size: [260, 3] }));
nd.fuse((a, b) => a.pow(b))(nd.arange(3, { dtype: 'int8' }), nd.arange(3, { dtype: 'int8' }));
const many = rng.normal({ size: [30, 40] });
nd.where(many, many.mul(2).add(many.astype('float32')), many.slice('::-1').neg()).exp();
many.slice(':, 1:').addInPlace(many.slice(':, :-1').sub(1).abs());
const trained = points.copy();
const optimizer = nd.optim.adam(trained);
nd.fuse((a) => optimizer.step(nd.grad((w) => w.mul(a).tanh().sum())(trained)))(points);
const weights = rng.normal({ size: [5, 64] });
for (const table of [
  nd.quantize(weights, 'q8_0'),
  nd.quantize(weights, 'q4_0'),
  weights.astype('float16'),
]) {
  const rows = nd.nn.rope(nd.nn.layerNorm(nd.nn.softmax(nd.nn.embedding(table, [1, 2]))));
  for (const x of [rows, weights]) nd.nn.linear(x, table);
}
nd.hessian((a) => nd.nn.maxPool2d(a, 2).square().sum())(points);
nd.io.decodeCsv('# a\nname;x;y\n"a ""b""\nc";1.234,5;NA\n;;\n#d;-9;1e3\r\n', {
  masked: true,
  missing: -9,
});
nd.io.decodeCsv('day,x,y\n31.12.2020 10:00,1 p\n', { dates: [0], flags: 'p', fillShortRows: true });
nd.sharesMemory(nd.eye(3), nd.eye(3).T);

// A guard runs only as a step of a plan, so this is the call that one would be by itself.
calls[addon.routines.indexOf('guard')].push({
  words: Int32Array.from({
    length: 512,
    ...[addon.routines.indexOf('guard'), 0, 1, 0, addon.dtypes.indexOf('bool')],
  }),
  memories: [new Uint8Array(1)],
});

/** Where the words of each operand start, and where the last ends. */
function operandStarts(words) {
  const starts = [4 + 2 * words[3]];
  for (let k = 0; k < words[1] + words[2]; k++)
    starts.push(starts[k] + 3 + 2 * words[starts[k] + 2]);
  return starts;
}

test.each(addon.routines)(
  'damaged calls of %s end in a result or a typed error, inside their buffers',
  (routine) => {
    const next = seeded(1);
    const below = (count) => Math.floor(next() * count);
    const pick = (values) => values[below(values.length)];
    const samples = calls[addon.routines.indexOf(routine)];
    expect(samples.length).toBeGreaterThan(0);
    const arenas = Array.from(
      { length: addon.maxOperands },
      () => new Uint8Array(LARGEST_MEMORY + 2 * GUARD),
    );
    const intact = Buffer.alloc(GUARD, 1);
    const codes = new Set();

    for (let turn = 0; turn < MUTANTS_PER_ROUTINE; turn++) {
      const sample = pick(samples);
      const words = sample.words.slice();
      const doubles = new Float64Array(words.buffer);
      const starts = operandStarts(words);
      const [first, end] = [starts[0], starts.at(-1)];
      for (let changes = 1 + below(2); changes > 0; changes--) {
        const at = below(10) ? first + below(end - first) : 1 + below(3);
        if (below(4) || words[3] <= 0)
          words[at] = pick([
            0,
            1,
            -1,
            below(16),
            words[at] + 1,
            words[at] - 1,
            -words[at],
            words[at] + 64,
          ]);
        else
          doubles[2 + below(sample.words[3])] = pick([0, 1, -1, below(4), below(80), NaN, 2 ** 40]);
      }
      // The mark of a wide number, in place of an offset. As a length it could make a valid but endless call.
      if (below(20) === 0) words[pick(starts) + 1] = -(2 ** 31);
      const windows = sample.memories.map((bytes, k) => {
        arenas[k].set(intact);
        arenas[k].set(bytes, GUARD);
        arenas[k].set(intact, GUARD + bytes.length);
        return arenas[k].subarray(GUARD, GUARD + bytes.length);
      });
      if (routine === 'plan') {
        // The last buffer ends in the plan's own words. With the number 0, they are read anew.
        if (below(4)) {
          words.set(sample.words);
          const [, offset, , bytes] = sample.words.subarray(starts.at(-2));
          const plan = new Int32Array(arenas[windows.length - 1].buffer, GUARD + offset, bytes / 4);
          for (let changes = 1 + below(2); changes > 0; changes--) {
            const at = doubles[5] / 4 + below(plan.length - doubles[5] / 4 - 64);
            plan[at] = pick([
              0,
              1,
              2,
              -1,
              below(16),
              below(80),
              plan[at] + 1,
              plan[at] - 1,
              plan[at] + 64,
            ]);
          }
        }
        doubles[2] = 0;
      }
      try {
        run(words.buffer, ...windows);
      } catch (error) {
        codes.add(error.code);
      }
      windows.forEach(({ length }, k) => {
        if (
          intact.compare(arenas[k], 0, GUARD) ||
          intact.compare(arenas[k], GUARD + length, 2 * GUARD + length)
        ) {
          expect.fail(`turn ${turn} wrote outside operand ${k}`);
        }
      });
    }
    expect(codes).toContain('ValueError');
    expect([...codes].filter((code) => !(nd[code]?.prototype instanceof nd.NdError))).toEqual([]);
  },
);

test.each([
  [0, 0, 9],
  [1, 0, 8],
  [0, 9, 8],
  [-1, 0, 1],
  [0, 0, -1],
  [0, 0, undefined],
])('copyBytes to %i from %i refuses a count of %s', (at, start, count) => {
  const copy = () => addon.copyBytes(new ArrayBuffer(8), at, new ArrayBuffer(16), start, count);
  expect(copy).toThrow(expect.objectContaining({ code: 'ValueError' }));
});

test.each([
  [[]],
  [[1]],
  [[new ArrayBuffer(2)]],
  [[new ArrayBuffer(64), ...Array(40).fill(new ArrayBuffer(8))]],
])('malformed arguments are refused', (args) => {
  expect(() => run(...args)).toThrow(expect.objectContaining({ code: 'ValueError' }));
});
