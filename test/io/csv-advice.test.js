// What cannot be told from a table is refused, and each option that the message suggests works.
import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { collected, scratchFolder } from '../support/folder.js';
import { rounds } from '../support/stress.js';
import { seeded } from '../support/values.js';
import { messageOf, plainly, suggestedIn } from './tables.js';

const { csvChunks, decodeCsv } = nd.io;

const pathOf = scratchFolder();

const DASHES = ',a,b\nr1,-,-\nr2,1,2\nr3,3,4';
const NAMES_OR_DATA = [{ header: true }, { header: false }];

/** A file, where its fault is, the options to suggest, and those that were given. */
const REFUSED = [
  [DASHES, 'line 2, column 2', [{ missing: '-' }, { text: ['a', 'b'] }]],
  [DASHES, 'line 2, column 2', [{ missing: '-' }, { text: ['a', 'b'] }], { header: true }],
  ['a,?\nb,2\nc,3\nd,4', 'line 1, column 2', [{ header: true }, { missing: '?' }, { text: ['1'] }]],
  ['s1,x\ns2,2\ns3,3', 'line 1, column 2', [{ header: true }, { missing: 'x' }, { text: ['1'] }]],
  ['gene,0,5,15,30\nab,1.5,0.2,0.3,2.2\ncde,0.7,0.1,0.9,0.4', 'line 1, column 2', NAMES_OR_DATA],
  ['12:30\n13:45', 'line 1, column 1', NAMES_OR_DATA],
  [
    '1::5::3\n2::6::4',
    'line 1',
    [
      { delimiter: ':', columns: [0, 2, 4] },
      { delimiter: null, header: true },
      { delimiter: null, header: false },
    ],
  ],
  ['u~v\n1~2', 'line 1', [{ delimiter: '~' }, { delimiter: null }]],
  ['x\n1,5\n2,5', 'line 2', [{ delimiter: ',' }, { decimal: ',' }]],
  ['a;b\n1,234;1', 'line 2, column 1', [{ decimal: ',' }, { thousands: ',' }]],
  ['a;b\n1.200;x\n7;y', 'line 2, column 1', [{ thousands: '.' }, { decimal: '.' }]],
  ['a,b\n1,2\n3,4\n\nSource: x, y, z\n1) new\n\n', 'line 5', [{ skipFooter: 2 }]],
  ['a,b\n1,2\n3,4\nSee above\n\nEnd', 'line 4', [{ skipFooter: 3 }], { skipFooter: 1 }],
  ['a b\n1 2\n3 4\nSource: the office', 'line 4', [{ skipFooter: 1 }]],
  ['a;b\nx;2\ny;4\n;\nAll provisional;\n;\n', 'line 5', [{ skipFooter: 1 }, { skipFooter: 0 }]],
  [
    'a,b\nx,2\ny,4\nSource: z',
    'line 4',
    [{ skipFooter: 1 }, { skipFooter: 0 }],
    { fillShortRows: true },
  ],
  ['a,b,c\n1,2,3\n4,5\n6', 'line 3, column 3', [{ fillShortRows: true }]],
  ['1,2\n3,4,5\n6,7', 'line 2, column 3', [{ fillShortRows: true }]],
  ['a,b\n1,2\n3,4,5\n6,7', 'line 3, column 3', []],
  ['a,b\n1,2,3\n4,5,6', 'line 1', [{ skipRows: 1 }]],
  ['a,b\n1,2\n% so far\n3,4', 'line 3', [{ comment: '%' }]],
  ['a,b\nx,11.5 p\ny,12\nz,3e', 'line 2, column 2', [{ flags: 'ep' }, { text: ['b'] }]],
  ['a,b\n$5,$1\n$6,$2', 'line 2, column 1', [{ text: ['a', 'b'] }]],
  [
    "it's,b\n1,2\n3,\\N\n?,4",
    'line 3',
    [{ missing: ['-', '\\N', '?'] }, { text: ["it's", 'b'] }],
    { missing: '-' },
  ],
  [
    'a,b\nm,s\n1,2\n3,4',
    'line 2',
    [
      { missing: ['m', 's'] },
      { text: ['a', 'b'] },
      { skipRows: 2, header: ['a', 'b'] },
      { skipRows: 1 },
    ],
  ],
  ['a,b\n"x,1\ny,2', 'line 2', [{ quote: null }]],
  ['a\n1\nNA', 'line 3', [{ masked: true }, { dtype: 'float64' }], { dtype: 'int8' }],
  [
    'd\n01/02/2020\n03/04/2020',
    'line 2, column 1',
    [{ dayFirst: true }, { dayFirst: false }],
    { dates: ['d'] },
  ],
  [
    'd,n\n13/02/2020,1',
    'line 2',
    [{ dayFirst: true }, { text: ['d'], dates: [] }],
    { dates: ['d'], dayFirst: false },
  ],
  ['d,n\n13/02/2020,1\n02/13/2020,2', 'line 3', [{ text: ['d'], dates: [] }], { dates: ['d'] }],
];

test.each(REFUSED.map(([content, ...rest]) => [content, rest]))(
  '%j',
  (content, [place, suggested, given]) => {
    const message = messageOf(() => decodeCsv(content, given));
    expect(message).toContain(`FormatError: decodeCsv: ${place}`);
    expect(suggestedIn(message)).toEqual(suggested);
    for (const options of suggested)
      expect(decodeCsv(content, { ...given, ...options }).data.shape[0]).toBeGreaterThan(0);
  },
);

test('a suggestion covers all the faults of a file', () => {
  const content = 'a,b,c\nx,11.5 p,1\ny,:,2\nz,3\nw,4,5\nSource: the office';
  const [options] = suggestedIn(messageOf(() => decodeCsv(content)));
  expect(plainly(decodeCsv(content, options))).toEqual([
    ['b', 'c'],
    [
      [11.5, 1],
      [NaN, 2],
      [3, NaN],
      [4, 5],
    ],
    { a: ['x', 'y', 'z', 'w'] },
  ]);
});

test.each([
  ['1,2\n\nSource: the office\nof figures\n', { skipFooter: 2 }],
  ['1\n2,3\n', { fillShortRows: true }],
  ['1 p,2\n3,4 e\n', { flags: 'ep' }],
])(
  'a large file and a stream that end with %j get a suggestion that works',
  async (end, options) => {
    const content = `a,b\n${'1234567.5,1234567.5\n'.repeat(250_000)}${end}`;
    const streamed = await collected(csvChunks(Readable.from([content]))).catch(String);
    expect(
      [messageOf(() => decodeCsv(content)), streamed].map((message) => suggestedIn(message)[0]),
    ).toEqual([options, options]);
    const chunks = await collected(csvChunks(Readable.from([content]), options));
    expect(nd.concatenate(chunks.map(({ data }) => data)).shape[0]).toBe(
      250_000 + (options.skipFooter ? 1 : 2),
    );
  },
);

test('a suggestion for chunks covers what a second reading would have found', async () => {
  writeFileSync(pathOf('late.csv'), `a;b\n1;?\n${'1;2\n'.repeat(5000)}2,5;3\n`);
  const [options] = suggestedIn(await collected(csvChunks(pathOf('late.csv'))).catch(String));
  expect(options).toEqual({ missing: '?', decimal: ',' });
  expect((await collected(csvChunks(pathOf('late.csv'), options)))[0].data.get(-1, 0)).toBe(2.5);
});

test('in tables of random cells, every suggestion works and every dialect repeats its reading', () => {
  const next = seeded(18);
  const pick = (items) => items[Math.floor(next() * items.length)];
  const odd = [
    '',
    'NA',
    '-',
    'x',
    "it's",
    '2020',
    '3 p',
    '$4',
    '1,234',
    '1.200',
    '2,5',
    '"',
    '"a b"',
    '#',
    'A 1',
    '01/02/2020',
    'Note: x',
  ];
  let [suggestions, readings] = [0, 0];
  for (let turn = 0; turn < rounds(3000); turn++) {
    const [delimiter, width] = [pick([...',,;\t ']), pick([1, 2, 3, 4])];
    const line = (cell) =>
      Array.from({ length: next() < 0.9 ? width : pick([1, 2, 5]) }, cell).join(delimiter);
    const value = () => (next() < 0.85 ? pick(['1', '7', '2.5', '300']) : pick(odd));
    const head = pick([
      [],
      [line((_, k) => 'abcde'[k])],
      ['A title', '', line((_, k) => 'abcde'[k])],
    ]);
    const content = [...head, ...Array.from({ length: pick([1, 3, 6]) }, () => line(value))].join(
      '\n',
    );
    let table;
    try {
      table = decodeCsv(content);
    } catch (error) {
      expect(error).toBeInstanceOf(nd.FormatError);
      for (const options of suggestedIn(error.message)) {
        expect(() => decodeCsv(content, options), content).not.toThrow();
        suggestions++;
      }
      continue;
    }
    expect(plainly(decodeCsv(content, table.dialect)), content).toEqual(plainly(table));
    readings++;
  }
  expect(Math.min(suggestions, readings)).toBeGreaterThan(rounds(3000) / 5);
});
