import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';

import { csvParseRows, tsvParseRows } from 'd3-dsv';
import fc from 'fast-check';
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { ROOT } from '../support/child.js';
import { assertRefuses } from '../support/compare.js';
import { collected, scratchFolder } from '../support/folder.js';
import { noise } from '../support/values.js';
import { plainly } from './tables.js';

const { csvChunks, decodeCsv, encodeCsv, readCsv } = nd.io;
const pathOf = scratchFolder();

const CLEAN = 'town,rain,people\nKöln,1.5,1200\nSão€,-2.25,15000.5\nBern,0.125,7\n';
const EXPECTED = [
  ['rain', 'people'],
  [
    [1.5, 1200],
    [-2.25, 15000.5],
    [0.125, 7],
  ],
  { town: ['Köln', 'São€', 'Bern'] },
];
const GERMAN = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    clean: CLEAN,
    'a BOM': `\ufeff${CLEAN}`,
    'UTF-16 with tabs': utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`),
    'big-endian UTF-16 without a BOM': utf16(CLEAN).swap16(),
    'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
    gzip: gzipSync(utf16(`\ufeff${CLEAN}`)),
    'mixed line ends, and no last one': CLEAN.replace('\n', '\r').replace('\n', '\r\n').trimEnd(),
    'aligned with spaces': CLEAN.replaceAll(',', ' \t ').replaceAll('\n', ' \n  '),
    'spaces after commas': CLEAN.replaceAll(',', ', '),
    'all in quotes': CLEAN.replace(/[^,\n]+/g, '"$&"'),
    'decimal commas': GERMAN,
    'decimal commas in quotes': CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
    'thousands points': GERMAN.replace('1200', '1.200').replace('15000', '15.000'),
    'thousands spaces, and a typographic minus': GERMAN.replace('1200', '1\u00a0200')
      .replace('15000', '15\u202f000')
      .replace('-', '−'),
    'thousands commas': CLEAN.replace('1200', '"1,200"').replace('15000.5', '"15,000.5"'),
    'blank rows and comments': `# it's "odd\n\n${CLEAN.replace('\nBern', '\n \n# a, b, c\n#x\nBern')}\n,,\n,,\n`,
    'a title': `Rain, by town\nMeasured in 2020\n\n${CLEAN}`,
    "a spreadsheet's title and groups": `Rain;;\n;;\nPlace;Figures;\n${GERMAN}`,
    'a delimiter after each row': CLEAN.replaceAll('\n', ',\n'),
    "Excel's sep line": `sep=|\n${CLEAN.replaceAll(',', '|')}`,
  }),
)('%s reads like the clean file, in every way', async (_, content) => {
  const bytes = Buffer.from(content);
  writeFileSync(pathOf('form.csv'), bytes);
  expect(plainly(decodeCsv(content))).toEqual(EXPECTED);
  expect(plainly(await readCsv(pathOf('form.csv')))).toEqual(EXPECTED);
  expect(
    (await collected(csvChunks(Readable.from([...bytes].map((byte) => Buffer.of(byte)))))).map(
      plainly,
    ),
  ).toEqual([EXPECTED]);
});

test.each([
  [
    '1,2\n3,4',
    {},
    ['0', '1'],
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['5.1,setosa\n4.9,setosa', {}, ['0'], [[5.1], [4.9]], { 1: ['setosa', 'setosa'] }],
  ['land,2019,2020\nCH,1.5,2', {}, ['2019', '2020'], [[1.5, 2]], { land: ['CH'] }],
  [
    '# x,y\n1,2\n3,4',
    {},
    ['x', 'y'],
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['x\n1,5\n2', {}, ['x'], [[1.5], [2]]],
  ['who\nAl Gore\nBo', {}, [], [[], []], { who: ['Al Gore', 'Bo'] }],
  ['a,b', {}, ['a', 'b'], []],
  ['a,a,,__proto__\n1,2,3,4', {}, ['a', 'a.1', '2', '__proto__'], [[1, 2, 3, 4]]],
  [
    'a,b\n1,\n,\nNA,inf',
    {},
    ['a', 'b'],
    [
      [1, NaN],
      [NaN, NaN],
      [NaN, Infinity],
    ],
  ],
  ['hex,n\n#ff0000,1\n#00ff00,2', {}, ['n'], [[1], [2]], { hex: ['#ff0000', '#00ff00'] }],
  [
    'a,b\n#N/A,1\n2,3',
    {},
    ['a', 'b'],
    [
      [NaN, 1],
      [2, 3],
    ],
  ],
  ['t,n\n"a,""b""\r\nc",1\n5" disk,2', {}, ['n'], [[1], [2]], { t: ['a,"b"\r\nc', '5" disk'] }],
  [
    'a,b,c\n01,?,3\n02,-9.0,4',
    { columns: ['b', 0], text: ['a'], missing: ['?', -9], masked: true, dtype: 'int8' },
    ['b'],
    [[null], [null]],
    { a: ['01', '02'] },
  ],
  ['x,y\nm,s\n1,2', { skipRows: 2, header: ['p', 'q'] }, ['p', 'q'], [[1, 2]]],
  ['1,2\n3,4', { header: true }, ['1', '2'], [[3, 4]]],
  ['a;b\n1,234;1', { thousands: ',' }, ['a', 'b'], [[1234, 1]]],
  ['a;b\n1,234;1', { decimal: ',' }, ['a', 'b'], [[1.234, 1]]],
  ['a:b\n%1:2\n"x:4', { delimiter: ':', comment: '%', quote: null }, ['b'], [[4]], { a: ['"x'] }],
  [Buffer.from('\xc8\xec\xff\n1', 'latin1'), { encoding: 'windows-1251' }, ['Имя'], [[1]]],
])('%j with %j', (content, options, columns, rows, text = {}) => {
  expect(plainly(decodeCsv(content, options))).toEqual([columns, rows, text]);
});

test.each([
  [
    'a,b\n1,2\n\n3,x\n5,6',
    /^decodeCsv: line 4, column 2 \('b'\): 'x' is not a number; pass \{ missing: 'x' \}/,
  ],
  ['a,b\n1,?\n2,?\n3,?\n4,7', /line 2, column 2 .*'\?' is not a number/],
  ['a,b\n"x\ny",2\nz\nw,3', /line 4, column 2 .*the row has 1 cell/],
  ['a;b\n1,5;2,5\n3,5\n4,5;1,5', /line 3, .*the row has 1 cell/],
  ['a,b\n1,2\n3,4,5\n6,7', /line 3, column 3: .*too many/],
  ['a,b\n1,2,3\n4,5,6', /line 1, .*the header has 2 cells, but the rows have 3/],
  ['a,b,c\n1,2\n4,5', /line \d, column 3/],
  [
    'a,b\n"1,234",2.5',
    /line 2, column 1 .*'1,234' may be a fraction or thousands; pass \{ thousands: ',' \} for thousands$/,
  ],
  ['a;b\n1.200;x\n7;y', /line 2, column 1: '1.200' may be a fraction or thousands/],
  ['a;b\n1,5;2,5\n1.25;3,5', /line 3, column 1 .*not written as the other numbers are/],
  ['x\n1,5\n2,5', /one number or several/],
  ['1,x,3\n4,5,6', /line 1, column 2: .*may be names or data; pass \{ header: true \}/],
  ['a,b\n$5,1\n$6,2', /'\$5' has a unit.*text: \['a'\]/],
  ['a,b\n1,"x\n2,y\n3,"z"', /line 2, column 2 .*quote .* is not closed/],
  ['', /no table/],
  [Buffer.from('a\n\xc3\xa9\xe9', 'latin1'), /pass the file's encoding/],
  [Buffer.from('PK\x03\x04abc'), /zip archive/],
  [gzipSync(CLEAN).subarray(0, 30), /compressed data is damaged/],
  ['a\n128', /int8 cannot hold '128'/, { dtype: 'int8' }],
  ['a\n1.5', /int32 cannot hold '1.5'/, { dtype: 'int32' }],
  ['a\n1e40', /float32 cannot hold/, { dtype: 'float32' }],
  ['a\nNA', /masked: true/, { dtype: 'int32' }],
])('%j is refused', (content, message, options) =>
  assertRefuses(() => decodeCsv(content, options), 'FormatError', message),
);

test('what only later rows show still counts', () => {
  const { data, text } = decodeCsv(`n;note\n${'1;\n'.repeat(5000)}2,5;late\n`);
  expect([data.shape, data.get(-1, 0), text.get('note').at(-1)]).toEqual([[5001, 1], 2.5, 'late']);
});

test('a file of many blocks gives the same whole and in chunks, and an error has its line', async () => {
  const data = noise([150_000, 3]);
  const text = new Map([['note', Array.from({ length: 150_000 }, (_, k) => `é "${k}"\r\n,`)]]);
  const bytes = encodeCsv({ data, columns: ['x', 'y', 'z'], text });
  writeFileSync(pathOf('long.csv.gz'), gzipSync(bytes, { level: 1 }));
  const seen = [];
  const whole = await readCsv(pathOf('long.csv.gz'), {
    onProgress: ({ done, total }) => seen.push(done / total),
  });
  const chunks = await collected(csvChunks(pathOf('long.csv.gz'), { rows: 70_000 }));
  expect(chunks.map((chunk) => chunk.data.shape[0])).toEqual([70_000, 70_000, 10_000]);
  expect(
    [whole.data, nd.concatenate(chunks.map((chunk) => chunk.data))].map((each) =>
      nd.arrayEqual(each, data),
    ),
  ).toEqual([true, true]);
  expect(
    [whole.text.get('note'), chunks.flatMap((chunk) => chunk.text.get('note'))].map(
      (each) => each.join() === text.get('note').join(),
    ),
  ).toEqual([true, true]);
  expect([seen.length > 2, seen.toSorted((a, b) => a - b), seen.at(-1)]).toEqual([true, seen, 1]);
  assertRefuses(
    () => decodeCsv(Buffer.concat([bytes, Buffer.from('a,1,oops,3')])),
    'FormatError',
    /line 300002, column 3/,
  );
});

test('rows longer than a block are read', () => {
  const wide = noise([3, 300_000]);
  expect(nd.arrayEqual(decodeCsv(encodeCsv(wide)).data, wide)).toBe(true);
});

test('written text stays text, and reads back as it was', () => {
  expect(
    encodeCsv(
      { data: nd.ma.array([-1.5, null]), columns: ['@x'], text: { t: ['=1+1', 'a;b'] } },
      { decimal: ',' },
    ).toString(),
  ).toBe(`t;'@x\n'=1+1;-1,5\n"a;b";NA\n`);
  const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;"\'=-#\t\r\né') });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1 }), (cells) => {
      const table = {
        data: nd.arange(cells.length).reshape([-1, 1]),
        columns: ['n'],
        text: new Map([['t', cells]]),
      };
      expect(plainly(decodeCsv(encodeCsv(table), { text: ['t'] }))).toEqual(plainly(table));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['a matrix without names', '1,2\n3,4'],
  ['an index', ',fruit\n0,fig\n1,plum'],
  ['an index and numbers', ',x,y\n0,1.5,2\n1,2.5,3'],
  ['doses', ',1,2\nu,3,4\nv,5,6'],
])('names that are numbers come back as names, for %s', (_, content) => {
  const table = decodeCsv(content);
  expect(plainly(decodeCsv(encodeCsv(table)))).toEqual(plainly(table));
});

const VEGA = `${ROOT}node_modules/vega-datasets/data/`;

test.each(readdirSync(VEGA).filter((file) => /\.[ct]sv$/.test(file)))(
  '%s has the cells that d3-dsv finds',
  async (file) => {
    const [names, ...rows] = (file.endsWith('csv') ? csvParseRows : tsvParseRows)(
      readFileSync(VEGA + file, 'utf8'),
    );
    const { data, columns, text } = await readCsv(VEGA + file);
    const expected = names
      .map((_, k) => rows.map((row) => row[k].trim()))
      .map((cells) =>
        cells.some((cell) => isNaN(cell))
          ? cells
          : cells.map((cell) => (cell ? Number(cell) : NaN)),
      );
    expect(
      names.map(
        (name) =>
          text.get(name)?.map((cell) => cell.trim()) ??
          data.slice(':', columns.indexOf(name)).toArray(),
      ),
    ).toEqual(expected);
  },
);
