// The members of a table that was read, and the options for its end, its flags and its dates.
import { Readable } from 'node:stream';

import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { collected } from '../support/folder.js';
import { plainly } from './tables.js';

const { csvChunks, decodeCsv } = nd.io;
const RAIN = 'town,rain,Höhe,people\nKöln,1.5,53,NA\nBern,2,540,7';

describe('column', () => {
  test('is a view, and is masked as the data is', () => {
    const { column, data } = decodeCsv(RAIN);
    column('rain').set(1, 9);
    expect([data.get(1, 0), column('Ho\u0308he').toArray()]).toEqual([9, [53, 540]]);
    expect(decodeCsv(RAIN, { masked: true }).column('people').toArray()).toEqual([null, 7]);
  });

  test('names the nearest, or the text', () => {
    const { column } = decodeCsv(RAIN);
    assertRefuses(() => column('poeple'), 'IndexError', /no column 'poeple'; .*: 'people', /);
    assertRefuses(() => column('RAIN'), 'IndexError', /: 'rain', /);
    assertRefuses(() => column('town'), 'IndexError', /is text; use text.get\('town'\)/);
    assertRefuses(() => column(0), 'ValueError', /expected the name/);
    assertRefuses(() => column('rain', 'people'), 'ValueError', /at most 1 argument/);
    expect(['rain', 'Höhe'].map(column).map((each) => each.get(0))).toEqual([1.5, 53]);
    assertRefuses(() => decodeCsv(RAIN, { columns: ['rian'] }), 'IndexError', /: 'rain', /);
  });
});

describe('dialect', () => {
  test('has what was found and what was given, but for maxRows', () => {
    const bytes = Buffer.from(
      'Regen\n\nOrt;Tag;mm\nK\xf6ln;31.12.2020;1.234,5\nBern;1.1.2021;?',
      'latin1',
    );
    const { dialect } = decodeCsv(bytes, { dates: ['Tag'], missing: '?', maxRows: 1 });
    expect(dialect).toStrictEqual({
      encoding: 'windows-1252',
      delimiter: ';',
      quote: '"',
      decimal: ',',
      thousands: '.',
      skipRows: 2,
      header: true,
      text: ['Ort'],
      dates: ['Tag'],
      dayFirst: true,
      missing: ['?'],
    });
    expect(plainly(decodeCsv('Regen\n\nOrt;Tag;mm\n007;01.02.2021;1.200', dialect))).toEqual([
      ['Tag', 'mm'],
      [[Date.UTC(2021, 1, 1), 1200]],
      { Ort: ['007'] },
    ]);
  });

  test('is no part of the contents', () =>
    expect(Object.keys(decodeCsv(RAIN))).toEqual(['data', 'columns', 'text']));
});

test.each([
  [
    'a,b\n1,2\n3,4\n5,6',
    { maxRows: 2 },
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['a,b\n1,2\n3,4', { maxRows: 0 }, []],
  ['a,b\n1,2', { maxRows: 9 }, [[1, 2]]],
  [
    'a,b\n1,2\n3,4\n\nc,d,e\n1,2,3\n4,5,6\n7,8,9',
    { maxRows: 2 },
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['a,b\n1,2\nx,y\nz,w\nq,r', { maxRows: 1 }, [[1, 2]]],
  ['a,b\r\n1,2\r\nTotal,2\r\n\r\nThe "end\r\n,\r\n\r\n', { skipFooter: 3 }, [[1, 2]]],
  ['a,b\r1,2\r3,4', { skipFooter: 1 }, [[1, 2]]],
  [
    'a,b,c\n1\n4,5',
    { fillShortRows: true },
    [
      [1, NaN, NaN],
      [4, 5, NaN],
    ],
  ],
  [
    '1\n2,3',
    { fillShortRows: true, masked: true, dtype: 'int8' },
    [
      [1, null],
      [2, 3],
    ],
  ],
  ['1,2', { fillShortRows: true, header: ['a', 'b', 'c'] }, [[1, 2, NaN]]],
  [
    'c,x,y\nred,1,2\n#00f,3\n#note',
    { fillShortRows: true },
    [
      [1, 2],
      [3, NaN],
    ],
  ],
  [
    'a;b\n11,5 p;2e\n: p;1e3',
    { flags: 'pe', missing: ':' },
    [
      [11.5, 2],
      [NaN, 1000],
    ],
  ],
  ['a,b\n1 ep,2*', { flags: ['e', 'p', '*'] }, [[1, 2]]],
  ['a,b\n1 x,inf', { flags: true }, [[1, Infinity]]],
])('%j with %j', async (content, options, rows) => {
  const chunks = await collected(csvChunks(Readable.from([...content]), { ...options, rows: 1 }));
  expect([
    decodeCsv(content, options).data.toArray(),
    chunks.flatMap(({ data }) => data.toArray()),
  ]).toEqual([rows, rows]);
});

test('a longer row far down widens a table of short rows, and a short row has empty text', () => {
  expect(
    decodeCsv(`${'1,2\n'.repeat(3000)}3,4,5`, { fillShortRows: true })
      .data.slice('-2:')
      .toArray(),
  ).toEqual([
    [1, 2, NaN],
    [3, 4, 5],
  ]);
  expect(decodeCsv('n,t\n1,x\n2', { fillShortRows: true }).text.get('t')).toEqual(['x', '']);
});

test('maxRows stops a stream that has no end', async () => {
  function* endless() {
    for (;;) yield '1,2\n'.repeat(10_000);
  }
  const chunks = await collected(csvChunks(Readable.from(endless()), { maxRows: 5, rows: 3 }));
  expect(chunks.map(({ data }) => data.shape[0])).toEqual([3, 2]);
});

test.each([
  [{ maxRows: -1 }, 'ValueError', /maxRows must be a whole number/],
  [{ skipFooter: 1.5 }, 'ValueError', /skipFooter must be a whole number/],
  [{ flags: 'p1' }, 'ValueError', /flags must be letters/],
  [{ flags: 'e' }, 'FormatError', /line 3, column 2 .*'4 p'/],
  [{ dayFirst: true }, 'ValueError', /dayFirst is for the columns in dates/],
  [{ dates: ['a'], dtype: 'float32' }, 'DTypeError', /dates need the dtype float64 or int64/],
  [{ dates: ['a'], text: [0] }, 'ValueError', /'a' is in both text and dates/],
])('%j is refused', (options, code, message) =>
  assertRefuses(() => decodeCsv('a,b\n1,2\n3,4 p', options), code, message),
);

describe('dates', () => {
  const read = (cells, options) =>
    decodeCsv(`d;n\n${cells.map((cell) => `${cell};1\n`).join('')}`, { dates: ['d'], ...options })
      .column('d')
      .toArray();

  // The days of weeks and years are those of Python's date.fromisocalendar and strptime.
  test.each([
    ['2020-02-29', '2020-02-29'],
    ['2020/2/9', '2020-02-09'],
    ['20200229', '2020-02-29'],
    ['2020-02', '2020-02-01'],
    ['1600', '1600-01-01'],
    ['2020-W53-5', '2021-01-01'],
    ['2020W01', '2019-12-30'],
    ['2020-366', '2020-12-31'],
    ['1969-12-31T23:59:59.999', '1969-12-31T23:59:59.999Z'],
    ['2020-01-01 10:30', '2020-01-01T10:30Z'],
    ['2020-01-01T24:00', '2020-01-02'],
    ['2020-01-01T10:30:15,5+05:30', '2020-01-01T05:00:15.500Z'],
    ['20200101T103015-0800', '2020-01-01T18:30:15Z'],
    ['2020-01-01 10:30:15 UTC', '2020-01-01T10:30:15Z'],
    ['2020-01-01 00:00:00+01', '2019-12-31T23:00Z'],
    ['31.12.2020', '2020-12-31'],
    ['31-1-1999 7:05', '1999-01-31T07:05Z'],
    ['12/31/2020 12:15 AM', '2020-12-31T00:15Z'],
    ['1/22/68, 1:00:30 pm', '2068-01-22T13:00:30Z'],
    ['22/1/69', '1969-01-22'],
  ])('%s is %s', (cell, iso) => expect(read([cell])).toEqual([Date.parse(iso)]));

  test.each([
    '2021-02-29',
    '2020-13-01',
    '2021-W53',
    '2021-366',
    '13/13/2020',
    '1/2-2020',
    '2020-01-01T25:00',
    '2020-01-01 10:60',
    '1/13/2020 13:00 PM',
    '2020-01-01 10:00 CET',
    '2020.5',
    '44197',
  ])('%s is none', (cell) =>
    assertRefuses(() => read([cell]), 'FormatError', /line 2, column 1 \('d'\): .* is not a date/),
  );

  test('every day of four centuries is right in each form', () => {
    const times = Array.from({ length: 146_097 }, (_, k) => Date.UTC(1800, 0, 1 + k));
    const days = times.map((time) => new Date(time).toISOString().slice(0, 10));
    for (const form of ['$1-$2-$3', '$3.$2.$1', '$2/$3/$1'])
      expect(
        nd.arrayEqual(read(days.map((day) => day.replace(/(.+)-(.+)-(.+)/, form))), times),
      ).toBe(true);
  });

  test('gaps, parts of a millisecond, and int64', () => {
    const cells = ['1970-01-01T00:00:00.0015', '', 'NA', 'nan'];
    expect(read(cells)).toEqual([1.5, NaN, NaN, NaN]);
    expect(read(cells, { dtype: 'int64', masked: true })).toEqual([1n, null, null, null]);
  });

  test('dayFirst, another column or a cell far down settles the order', async () => {
    const [february, january] = [Date.UTC(2020, 1, 1), Date.UTC(2020, 0, 2)];
    const open = Array(3000).fill('01/02/2020');
    expect([
      read(open, { dayFirst: true })[0],
      read([...open, '13/02/2020'])[0],
      decodeCsv('a,b\n01/02/2020,13/02/2020', { dates: ['a', 'b'] }).data.get(0, 0),
      read(open, { dayFirst: false })[0],
      read([...open, '02/13/2020'])[0],
      read([...Array(3000).fill(''), ...open, '02/13/2020'])[3000],
    ]).toEqual([february, february, february, january, january, january]);
    assertRefuses(() => read(open), 'FormatError', /dayFirst: true/);
    await expect(
      collected(csvChunks(Readable.from([`d\n${open.join('\n')}`]), { dates: ['d'] })),
    ).rejects.toThrow(/dayFirst: true/);
  });

  test('a column that is not listed stays text', () =>
    expect(decodeCsv('d,n\n2020-01-01,1').text.get('d')).toEqual(['2020-01-01']));
});
