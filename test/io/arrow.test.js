import { readFileSync } from 'node:fs';

import * as arrow from 'apache-arrow';
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { DTYPES, noise, wholes } from '../support/values.js';

const { fromArrow, toArrow } = nd.io;
const listOf = (size, type) => new arrow.FixedSizeList(size, new arrow.Field('item', type, true));
const listed = (value) => (value instanceof arrow.Vector ? [...value].map(listed) : value);

test('the flights have the values that Arrow itself gives, in its very memory', () => {
  const table = arrow.tableFromIPC(
    readFileSync(new URL('../data/flights-200k.arrow', import.meta.resolve('vega-datasets'))),
  );
  const columns = fromArrow(table);
  expect([...columns.keys()]).toEqual(['delay', 'distance', 'time']);
  for (const [name, column] of columns) {
    expect(column.toArray()).toEqual([...table.getChild(name)]);
    expect(nd.sharesMemory(column, table.getChild(name).data[0].values)).toBe(true);
  }
});

test('nulls become masks, through slices, chunks and lists', () => {
  const numbers = Array.from({ length: 21 }, (_, k) => (k % 4 === 1 ? null : k));
  for (const [values, type] of [
    [numbers, new arrow.Int16()],
    [
      numbers.map((k) => k && k % 3 === 0).map((flag) => (flag === 0 ? false : flag)),
      new arrow.Bool(),
    ],
    [numbers.map((k) => [k, 7]), listOf(2, new arrow.Float32())],
  ]) {
    const vector = arrow.vectorFromArray(values, type);
    expect(fromArrow(vector.slice(11, 20).concat(vector.slice(3, 5))).toArray()).toEqual([
      ...values.slice(11, 20),
      ...values.slice(3, 5),
    ]);
  }
  expect(
    fromArrow(arrow.vectorFromArray([[1, 2], null, [3, 4]], listOf(2, new arrow.Int8()))).toArray(),
  ).toEqual([
    [1, 2],
    [null, null],
    [3, 4],
  ]);
});

test('arrays go to Arrow, and come back from its stream format', () => {
  for (const dtype of DTYPES.filter((each) => !/complex|bfloat/.test(each))) {
    const array = nd.ma.array(wholes([5, 2, 3], dtype), { mask: noise([5, 2, 3]).gt(0.5) });
    const table = toArrow(
      new Map([
        ['b', array],
        ['1', array.unmasked.slice('::-1, 0, 0')],
      ]),
    );
    expect(table).toBeInstanceOf(arrow.Table);
    expect(listed(table.getChildAt(0))).toEqual(array.toArray());
    assertMatches(
      [...fromArrow(arrow.tableFromIPC(arrow.tableToIPC(table))).values()],
      [array, array.unmasked.slice('::-1, 0, 0')],
    );
  }
  const shared = nd.zeros(3);
  toArrow(shared).set(1, 5);
  expect(shared.toArray()).toEqual([0, 5, 0]);
});

test('what has no counterpart says so', () => {
  const columns = fromArrow(arrow.tableFromArrays({ word: ['a'], x: [1] }));
  expect([...columns.keys()]).toEqual(['x']);
  assertRefuses(() => columns.get('word'), 'FormatError', /Utf8.* has no dtype/);
  assertRefuses(() => toArrow({ a: [1], b: [1, 2] }), 'ShapeError', /column 'b' has 2 rows/);
  assertRefuses(() => toArrow([{ re: 1, im: 0 }]), 'DTypeError', /no complex128/);
  assertRefuses(() => fromArrow([1]), 'ValueError', /expected an Arrow Vector/);
});

test('buffers that end before the last nulls are read, as older versions of Arrow leave them', () => {
  const chunk = (type, length, more) => ({
    type,
    length,
    offset: 0,
    nullCount: 0,
    children: [],
    ...more,
  });
  const read = (data) =>
    fromArrow({ type: data.type, data: [data], length: data.length }).toArray();
  const none = new Uint8Array(0);
  const flags = chunk(new arrow.Bool(), 2, {
    nullCount: 2,
    nullBitmap: Uint8Array.of(0),
    values: none,
  });
  expect(read(flags)).toEqual([null, null]);

  // The last 5 of 6 lists, of which only the first two are there.
  const child = {
    ...chunk(new arrow.Int8(), 10, {
      offset: 2,
      nullBitmap: Uint8Array.of(0b0111),
      values: Int8Array.of(3, 4),
    }),
    get nullCount() {
      throw new RangeError('the bitmap is too short');
    },
  };
  const lists = chunk(listOf(2, child.type), 5, {
    offset: 1,
    nullCount: 4,
    nullBitmap: Uint8Array.of(0b11),
    children: [child],
  });
  expect(read(lists)).toEqual([[3, null], ...Array(4).fill([null, null])]);
  assertRefuses(
    () => read({ ...flags, nullBitmap: Uint8Array.of(2) }),
    'FormatError',
    /ends before values that are not null/,
  );
});
