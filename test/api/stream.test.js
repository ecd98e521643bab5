import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { readLines, testWithData } from '../support/shared-data.js';
import { noise, wholes } from '../support/values.js';

const { stream, linalg } = nd;
const table = noise([3000, 4]);
const [edges, queries] = [[-1, 0, 0.5, 0.9], noise([3, 4], 'float64', 2)];
const CUTS = [0, 1, 3, 3, 700, 2500];

/** How to make each, and what the functions of whole arrays give. */
const KINDS = {
  moments: [
    stream.moments,
    (a) => ({
      count: a.shape[0],
      sum: a.sum(0),
      mean: a.mean(0),
      variance: a.var(0),
      std: a.std(0),
      min: a.min(0),
      max: a.max(0),
    }),
  ],
  covariance: [stream.covariance, (a) => nd.cov(a, { rowvar: false })],
  histogram: [
    () => stream.histogram(edges),
    (a) => ({
      hist: nd.histogram(a, { bins: edges }).hist.astype('float64'),
      binEdges: nd.array(edges),
    }),
  ],
  leastSquares: [
    () => stream.leastSquares({ targets: 2 }),
    (a) => linalg.lstsq(a.slice(':, :2'), a.slice(':, 2:')),
  ],
  nearest: [
    () => stream.nearest(queries, { k: 5, metric: 'cosine' }),
    (a) => nd.nearest(a, queries, { k: 5, metric: 'cosine' }),
  ],
};

test.each(Object.entries(KINDS))(
  '%s gives the result of the whole, by any road',
  async (_, [make, whole]) => {
    const chunks = nd.split(table, CUTS);
    const [updated, awaited, merged] = [make(), make(), make()];
    const updating = Promise.all(chunks.map((data) => awaited.updateAsync({ data })));
    let offset = 0;
    for (const chunk of chunks) {
      nd.scope(() => void updated.update(chunk));
      const part = make().update(chunk, whole === KINDS.nearest[1] ? { offset } : {});
      merged.merge(stream.fromJSON(JSON.stringify(part)));
      offset += part.count;
    }
    await updating;
    assertMatches(updated.result(), whole(table), { scaled: 2000 });
    for (const other of [awaited, merged]) assertMatches(other.result(), updated.result());
    for (const array of Object.values({ ...updated.result(), all: updated.result() }))
      array.fill?.(0);
    assertMatches(updated.result(), merged.result());
    expect(JSON.stringify(updated).length).toBeLessThan(2000);
  },
);

test('a large offset costs no accuracy', () => {
  const small = wholes([4096, 2]);
  const [moments, covariance] = [stream.moments(), stream.covariance()];
  for (const chunk of nd.arraySplit(small.add(1e14), 37))
    for (const each of [moments, covariance]) each.update(chunk);
  assertMatches(covariance.result(), nd.cov(small, { rowvar: false }), { scaled: 16 });
  assertMatches(moments.result({ ddof: 1 }).variance, small.var({ axis: 0, ddof: 1 }), {
    scaled: 16,
  });
});

testWithData("Longley, two rows at a time, gives NIST's certified coefficients", () => {
  const lines = readLines('nist/Longley.dat');
  const certified = lines
    .filter((line) => /^\s+B\d/.test(line))
    .map((line) => Number(line.trim().split(/\s+/)[1]));
  const rows = nd.roll(nd.io.decodeCsv(lines.slice(60).join('\n')).data, -1, 1);
  const fit = stream.leastSquares({ intercept: true });
  for (const chunk of nd.split(rows, 8)) fit.update(chunk);
  expect(fit.result().x.div(certified).sub(1).abs().max().item()).toBeLessThan(1e-10);
});

test('ties go to the earlier row, and infinities stay', () => {
  const found = stream
    .nearest([0], { k: 2 })
    .update([[1], [1]], { offset: 7 })
    .update([[-1]], { offset: 2 });
  expect(found.result().indices.toArray()).toEqual([2, 7]);
  expect(stream.moments().update([1, Infinity]).update([2]).result().mean.item()).toBe(Infinity);
});

test('a stored state of version 1 opens', () => {
  const vector = (value) => ({ version: 1, dtype: 'float64', shape: [2], data: value });
  const stored = {
    version: 1,
    kind: 'histogram',
    settings: { edges: { ...vector([0, 1, 2]), shape: [3] } },
    count: 5,
    arrays: { counts: vector([2, 3]) },
  };
  expect(stream.fromJSON(stored).update([0.5]).result().hist.toArray()).toEqual([3, 3]);
  for (const change of [
    { version: 2 },
    { kind: 'constructor' },
    { arrays: {} },
    { count: -1 },
    { kind: 'moments', settings: {} },
    { arrays: { counts: { ...vector([1]), shape: [1] } } },
  ])
    assertRefuses(() => stream.fromJSON({ ...stored, ...change }), 'FormatError', /./);
});

test.each([
  [
    (own) => own.update([[1, 2, 3]]),
    'ShapeError',
    /rows have shape \[3\], but the earlier ones have \[2\]/,
  ],
  [(own) => own.update([5]), 'ShapeError', /earlier ones/],
  [(own) => own.update(nd.ma.array([[1, null]])), 'ValueError', /masked/],
  [(own) => own.update([[1, 2]], { offset: 1 }), 'ValueError', /unknown option/],
  [(own) => own.merge(stream.covariance()), 'ValueError', /cannot merge/],
  [
    () => stream.histogram([0, 1]).merge(stream.histogram([0, 2])),
    'ValueError',
    /differ in their edges/,
  ],
  [() => stream.moments().result(), 'ValueError', /no rows/],
  [() => stream.nearest([1], { metric: 'taxi' }), 'ValueError', /metric/],
  [() => stream.leastSquares().update([1, 2]), 'ShapeError', /columns of a/],
])('%s is refused', (call, code, message) => {
  const own = stream.moments().update([[1, 2]]);
  assertRefuses(() => call(own), code, message);
  expect([own.count, own.result().sum.toArray()]).toEqual([1, [1, 2]]);
});
