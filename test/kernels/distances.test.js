// cdist and nearest, against the definitions in float64.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { LAYOUTS, relaid } from '../support/layouts.js';
import { readLines, testWithData } from '../support/shared-data.js';
import { noise, wholes } from '../support/values.js';

const length = (x) => x.square().sum(-1).sqrt();
const DEFINITIONS = {
  sqeuclidean: (a, b) => a.sub(b).square().sum(-1),
  euclidean: (a, b) => length(a.sub(b)),
  dot: (a, b) => a.mul(b).sum(-1).neg(),
  cosine: (a, b) =>
    nd.sub(
      1,
      a
        .mul(b)
        .sum(-1)
        .div(length(a).mul(length(b))),
    ),
};
const defined = (metric, a, b) =>
  DEFINITIONS[metric](a.astype('float64').expandDims(1), b.astype('float64'));

describe.each(Object.keys(DEFINITIONS))('%s', (metric) => {
  test.each(['float32', 'float64', 'float16', 'bfloat16', 'int8', 'uint8', 'int32'])(
    'on a corpus of %s',
    (dtype) => {
      [
        [1, 50, 2],
        [2, 1700, 19],
        [3, 30, 64],
        [4, 1601, 33],
        [200, 90, 7],
      ].forEach(([m, n, width], turn) => {
        const corpus = relaid(
          noise([n, width])
            .mul(50)
            .add(dtype === 'uint8' ? 60 : 0)
            .astype(dtype),
          LAYOUTS[turn % 4],
        );
        const queries = relaid(noise([m, width], 'float32', 2).mul(50), LAYOUTS[(turn + 3) % 4]);
        const expected = defined(metric, queries, corpus).astype(nd.resultType(dtype, 'float32'));
        const close = { scaled: 16, anyZero: true };
        assertMatches(nd.cdist(queries, corpus, { metric }), expected, close);
        assertMatches(nd.cdist(corpus, queries, { metric }), expected.T, close);
        const { indices, distances } = nd.nearest(corpus, queries, { k: 7, metric });
        const best = expected.toSorted().slice(':, :7');
        const slack = 16 * nd.finfo(best.dtype).eps * expected.abs().max().item();
        for (const found of [distances, nd.takeAlongAxis(expected, indices)])
          expect(found.sub(best).abs().max().item()).toBeLessThanOrEqual(slack);
      });
    },
  );
});

test.each([1, 20, 200])('ties go to the earlier row, with %i queries', (count) => {
  const [corpus, queries] = [wholes([9000, 3], 'float32'), wholes([count, 3], 'float32', 2)];
  for (const k of [1, 50, 9000]) {
    assertMatches(
      nd.nearest(corpus, queries, { k }).indices,
      defined('sqeuclidean', queries, corpus).argsort().slice(':', nd.range(0, k)),
    );
  }
});

test('close points far from the origin keep their distances, which are never negative', () => {
  const points = noise([300, 40], 'float32').add(1e4);
  assertMatches(nd.cdist(points, points), defined('euclidean', points, points).astype('float32'), {
    ulps: 4,
  });
  assertMatches(nd.nearest(points, points).indices.ravel(), nd.arange(300, { dtype: 'int32' }));
  const cosines = nd.cdist(points, nd.vstack([points, points.mul(3), points.neg()]), {
    metric: 'cosine',
  });
  expect([cosines.diagonal().any(), cosines.min().item(), cosines.max().item()]).toEqual([
    false,
    0,
    2,
  ]);
});

test.each([1, 5])('NaN comes last and empty operands work, with %i queries', (count) => {
  const queries = nd.ones([count, 2]);
  const { indices, distances } = nd.nearest(
    [
      [NaN, 0],
      [Infinity, 0],
      [1, 2],
      [1e200, 0],
    ],
    queries,
    { k: 4 },
  );
  expect([indices.slice(-1).toArray(), distances.slice(-1, '::3').toArray()]).toEqual([
    [2, 1, 3, 0],
    [1, NaN],
  ]);
  expect(
    nd
      .cdist(
        [
          [0, 0],
          [1, 1],
        ],
        queries,
        { metric: 'cosine' },
      )
      .slice(':, -1')
      .toArray(),
  ).toEqual([NaN, 0]);
  assertMatches(nd.cdist(nd.ones([3, 0]), nd.ones([count, 0])), nd.zeros([3, count]));
  expect([
    nd.cdist(queries, nd.ones([0, 2])).shape,
    nd.nearest(queries, nd.ones([0, 2])).indices.shape,
  ]).toEqual([
    [count, 0],
    [0, 1],
  ]);
});

test('bad arguments are refused', () => {
  assertRefuses(
    () => nd.nearest(nd.eye(3), [1, 2]),
    'ShapeError',
    /^nearest: .*shapes \[3, 3\] and \[2\]/,
  );
  assertRefuses(
    () => nd.nearest(nd.eye(3), nd.eye(3), { k: 4 }),
    'ValueError',
    /^nearest: k .*from 0 to 3, got 4/,
  );
  assertRefuses(
    () => nd.cdist(nd.eye(3), nd.eye(3), { metric: 'l2' }),
    'ValueError',
    /^cdist: metric must be one of/,
  );
  assertRefuses(() => nd.cdist(nd.eye(1), [[{ re: 1, im: 0 }]]), 'DTypeError', /^cdist: /);
});

testWithData('nearest gets 1776 of the digits right, from int8', () => {
  const rows = nd.array(
    readLines('uci/digits.csv').map((line) => line.split(',').map(Number)),
    { dtype: 'int8' },
  );
  const [pixels, labels] = [rows.slice(':, :64'), rows.slice(':, 64')];
  expect(
    labels
      .pick(nd.nearest(pixels, pixels, { k: 2 }).indices.slice(':, 1'))
      .eq(labels)
      .sum()
      .item(),
  ).toBe(1776);
});

// Whole blocks of short queries are screened in registers, and the rest by a matrix product.
test.each(['dot', 'cosine', 'euclidean'])(
  'a query has the same neighbours in any company, by %s',
  (metric) => {
    for (const dtype of ['float32', 'float64']) {
      const [corpus, queries] = [noise([700, 5], dtype), noise([400, 5], dtype).flip()];
      const { indices, distances } = nd.nearest(corpus, queries, { k: 3, metric });
      assertMatches(indices, defined(metric, queries, corpus).argsort().slice(':, :3'));
      const few = nd.nearest(corpus, queries.slice(':50'), { k: 3, metric });
      assertMatches(distances.slice(':50'), few.distances);
    }
  },
);
