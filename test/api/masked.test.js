// What numpy.ma cannot answer. Its own answers are among the records.
import { expect, test } from 'vitest';

import * as nd from 'ndlane';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { DTYPES, noise, withThreads } from '../support/values.js';

const sample = () =>
  nd.ma.array([
    [1, null, 3],
    [4, 5, null],
  ]);

test('there is no mask until an element is masked', () => {
  const a = nd.ma.array([1, 4]);
  const results = [a, a.sqrt(), a.div(2), a.sum(), a.copy().fill(3), a.setMask(false)];
  expect(results.map((result) => result.hasMask)).toEqual(results.map(() => false));
  a.slice('::-1').set(0, null);
  expect([a.hasMask, a.toArray(), a.unmasked.toArray()]).toEqual([true, [1, null], [1, 4]]);
});

test('a copy shares the mask until either side writes', () => {
  for (const side of [0, 1]) {
    const a = sample();
    const pair = [a, a.copy()];
    const before = a.mask;
    expect(pair.map((each) => each.sharesMask)).toEqual([true, true]);
    pair[side].T.set(1, 0, 2);
    expect(pair.map((each) => each.sharesMask)).toEqual([false, false]);
    expect([pair[side].get(0, 1), pair[1 - side].get(0, 1), before.get(0, 1)]).toEqual([
      2,
      null,
      true,
    ]);
  }
});

test('a reshape is a view of both the values and the mask, or of neither', () => {
  const a = nd.ma.array(nd.zeros([2, 3], { order: 'F' }));
  a.T.ravel().set(1, null);
  a.ravel().set(0, null);
  expect(a.toArray()).toEqual([
    [0, 0, 0],
    [null, 0, 0],
  ]);
});

test('masked elements read as null, print as dashes, and survive JSON', () => {
  const a = sample();
  expect([a.at(0, 1), a.at(5, 5), a.slice(0, 1).item(), [...a.values()][1]]).toEqual([
    null,
    undefined,
    null,
    null,
  ]);
  expect(String(a)).toBe('[[ 1, --,  3],\n [ 4,  5, --]]');
  expect(a.map((x) => x + 1).toArray()).toEqual([
    [2, null, 4],
    [5, 6, null],
  ]);
  expect(a.fold((product, x) => product * x, 1)).toBe(60);
  for (const dtype of DTYPES) {
    const original = nd.ma.array(a, { dtype, fillValue: 1, hardMask: true });
    const read = nd.fromJSON(JSON.stringify(original));
    assertMatches(read, original);
    expect([read.fillValue, read.hardMask]).toEqual([original.fillValue, true]);
  }
});

test('the fill value is 0, follows the dtype, and must fit it', () => {
  const a = nd.ma.array([1, null], { dtype: 'int8' });
  expect(a.filled().toArray()).toEqual([1, 0]);
  a.fillValue = -9;
  expect([a.add(1).fillValue, a.gt(0).fillValue, nd.ma.maskedEqual([1, 7], 7).fillValue]).toEqual([
    -9,
    false,
    7,
  ]);
  assertRefuses(() => (a.fillValue = 300), 'ValueError', /out of range for int8/);
});

test('positions never point at a masked element that has an equal', () => {
  expect(nd.ma.array([null, 0], { dtype: 'uint8' }).argmax().item()).toBe(1);
  expect(nd.ma.array([null, NaN, 2]).toSorted().toArray()).toEqual([2, NaN, null]);
  expect(nd.ma.array([null, -Infinity, 2]).topk(3).values.toArray()).toEqual([2, -Infinity, null]);
});

test('statistics of a long array equal those of its compressed form, whatever is under the mask', async () => {
  const values = noise([200_003]);
  const mask = noise([200_003], 'float64', 2).gt(0.5);
  const a = nd.ma.array(nd.where(mask, nd.where(values.gt(0), NaN, Infinity), values), { mask });
  const rest = values.pick(mask.logicalNot());
  const calls = [
    nd.sum,
    nd.mean,
    nd.std,
    nd.min,
    nd.ptp,
    nd.median,
    nd.logsumexp,
    nd.nanvar,
    nd.linalg.norm,
    (x) => x.quantile(0.3),
  ];
  for (const call of calls) {
    expect(call(a).item()).toBeCloseTo(call(rest).item(), 9);
    expect(withThreads(1, () => call(a).item())).toBe(withThreads(3, () => call(a).item()));
  }
  expect(a.describe().count.item()).toBe(rest.size);
  expect((await nd.async.median(a)).item()).toBe(rest.median().item());
});

test('masks outlive scopes, and go through fused functions and gradients', () => {
  const a = nd.ma.array([1, 2, 3]);
  const doubled = nd.scope(() => (a.set(0, null), a.mul(2)));
  nd.scope(() => void nd.ones(3, { dtype: 'bool' }));
  expect([a.toArray(), doubled.toArray()]).toEqual([
    [null, 2, 3],
    [null, 4, 6],
  ]);
  expect(
    nd
      .fuse((x) => x.sub(2).log())(a)
      .toArray(),
  ).toEqual([null, null, 0]);
  expect(
    nd
      .fuse((x) => nd.ma.maskedInvalid(x).filled(5))([NaN, 1])
      .toArray(),
  ).toEqual([5, 1]);
  expect(
    nd
      .grad((x) => x.mul(a).mean())(nd.ones(3))
      .toArray(),
  ).toEqual([0, 1, 1.5]);
});

test.each([
  [
    (a) => nd.ma.array(a, { mask: [true, false, true] }),
    'ShapeError',
    /mask has shape \[3\], but the array has \[2, 3\]/,
  ],
  [(a) => a.setMask([[true]]), 'ShapeError', /mask has shape/],
  [(a) => nd.ma.maskedWhere([true], a), 'ShapeError', /mask has shape/],
  [(a) => a.assign([1, null]), 'ShapeError', /does not broadcast/],
  [(a) => a.assignAt([[0, 9]], null), 'IndexError', /out of range/],
  [(a) => a.mask.fill(true), 'ValueError', /read-only/],
  [(a) => a.broadcastTo([2, 2, 3]).fill(null), 'ValueError', /read-only/],
  [(a) => a.slice(0, 1).toNumber(), 'ValueError', /masked/],
  [(a) => nd.zeros([2, 3]).addInPlace(a), 'ValueError', /would be lost/],
  [(a) => nd.array(a, { shared: true }), 'ValueError', /would be lost/],
  ...[
    (a) => a.data,
    (a) => a.toBytes(),
    nd.toMessage,
    nd.cov,
    nd.fft.fft,
    nd.linalg.svd,
    nd.nn.softmax,
    nd.histogram,
    nd.unique,
    (a) => a.mapBlocks(() => {}),
  ].map((call) => [call, 'ValueError', /no meaning for a masked array/]),
])('%s is refused', (call, code, message) => {
  const a = sample();
  assertRefuses(() => call(a), code, message);
  expect(a.toArray()).toEqual(sample().toArray());
});

test('unique takes rows that are partly masked, as they can still be compared', () => {
  const rows = nd.ma.array([[2, null], [1, 5], [2, null]]);
  expect(nd.unique(rows, { axis: 0 }).toArray()).toEqual([[1, 5], [2, null]]);
});
