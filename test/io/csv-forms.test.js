// The form of a table, as other programs write it, is told without an option.
import { writeFileSync } from 'node:fs';

import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { collected, scratchFolder } from '../support/folder.js';
import { plainly } from './tables.js';

const { csvChunks, decodeCsv, readCsv } = nd.io;
const pathOf = scratchFolder();

/** Rows are between bars, and cells between spaces. */
const matrix = (rows) => rows.split('|').map((row) => (row ? row.split(' ').map(Number) : []));

const WORLD_BANK = '"Origin","Survey",\n\n"Revised","2020-01-01",\n\n"Land","Code",';
const PETS = { 0: ['cat', 'dog'] };
const GENES = [['u', 'v'], '1.5 2|3.5 4', { 0: ['g1', 'g2'] }];
const FROM_R = [['0', 'x', 'y'], '1 1.5 2|2 2.5 3'];

const FORMS = {
  pandas: [
    [',fruit\n0,fig\n1,plum\n2,pear', ['0'], '0|1|2', { fruit: ['fig', 'plum', 'pear'] }],
    [',fruit\n7,fig\n2,plum', ['0'], '7|2', { fruit: ['fig', 'plum'] }],
    [',0\nu,0.5\nv,1.5', ['0'], '0.5|1.5', { 0.1: ['u', 'v'] }],
    [',0\n0,5\n1,7', ['0.1', '0'], '0 5|1 7'],
    [',1,2\nu,0.5,7', ['1', '2'], '0.5 7', { 0: ['u'] }],
    [',0,1\n0.5,1,2\n0.25,3,4', ['0.1', '0', '1'], '0.5 1 2|0.25 3 4'],
    [',1,2\n2001,5,6\n2002,7,8', ['0', '1', '2'], '2001 5 6|2002 7 8'],
    [',25%,50%\nu,1,2', ['25%', '50%'], '1 2', { 0: ['u'] }],
    ['0,1\nu,0.5\nv,1.5', ['1'], '0.5|1.5', { 0: ['u', 'v'] }],
  ],
  R: [
    ['"","x","y"\n"1",1.5,2\n"2",2.5,3', ...FROM_R],
    ['"";"x";"y"\n"1";1,5;2\n"2";2,5;3', ...FROM_R],
    ['""\t"x"\t"y"\n"1"\t1.5\t2\n"2"\t2.5\t3', ...FROM_R],
    ['"","x","y"\n"1","1.5","2"\n"2","2.5","3"', ...FROM_R],
    ['"x" "y"\n"1" 1.5 2\n"2" 2.5 3', ...FROM_R],
    ['  x y\n001 1.5 2\n002 2.5 3', ...FROM_R],
    ['u\tv\ng1\t1.5\t2\ng2\t3.5\t4', ...GENES],
    ['"u" "v"\n"g1" 1.5 2\n"g2" 3.5 4', ...GENES],
    ['u v\ng1 1.5 2\ng2 3.5 4', ...GENES],
    ['"x"\n"cat" 1\n"dog" 2', ['x'], '1|2', PETS],
    ['"2019" "2020"\n"cat" 1 2\n"dog" 3 4', ['2019', '2020'], '1 2|3 4', PETS],
    ['"t"\n"cat" "a b"\n"dog" "c"', [], '|', { ...PETS, t: ['a b', 'c'] }],
  ],
  'statistics offices': [
    [
      `${WORLD_BANK}"2017","2018",\n"Aa","A","1.5","2.5",\n`,
      ['2017', '2018'],
      '1.5 2.5',
      { Land: ['Aa'], Code: ['A'] },
    ],
    [
      `${WORLD_BANK}"2017",\n"Aa","A","15",\n"Bb","B","",\n`,
      ['2017'],
      '15|NaN',
      { Land: ['Aa', 'Bb'], Code: ['A', 'B'] },
    ],
    ['land,2020\nAa,5.5\nBb,6.5', ['2020'], '5.5|6.5', { land: ['Aa', 'Bb'] }],
    ['Rain;;\n;Year;\nland;2019;2020\nAa;1;2', ['2019', '2020'], '1 2', { land: ['Aa'] }],
    [',A,A\nland,x,y\nAa,1,2', ['x', 'y'], '1 2', { land: ['Aa'] }],
    [
      'a;b;c;d\nw;x;y;1,5\nw;x;z;2,5',
      ['d'],
      '1.5|2.5',
      { a: ['w', 'w'], b: ['x', 'x'], c: ['y', 'z'] },
    ],
  ],
  instruments: [
    [
      'probe,400,410\ns1,0.51,0.25\ns2,0.15,0.35',
      ['400', '410'],
      '0.51 0.25|0.15 0.35',
      { probe: ['s1', 's2'] },
    ],
    ['id,400,410\n1,0.5,0.25\n2,0.1,0.35', ['id', '400', '410'], '1 0.5 0.25|2 0.1 0.35'],
    ['1.0D+00 2.5D-01\n3D+00 5.0d1', ['0', '1'], '1 0.25|3 50'],
    ['Run of today\n\n1 2\n3 4', ['0', '1'], '1 2|3 4'],
  ],
  'word vectors': [
    ['2 3\ncat 1 2 3\ndog 4 5 6', ['1', '2', '3'], '1 2 3|4 5 6', PETS],
    ['900 2\ncat 1 2 \ndog 4 5 \n', ['1', '2'], '1 2|4 5', PETS],
    ['2 1\ncat 1\ndog 4', ['1'], '1|4', PETS],
    ['4 2\n7 1 2\n" 3 4\n# 5 6\n8 7 8', ['1', '2'], '1 2|3 4|5 6|7 8', { 0: ['7', '"', '#', '8'] }],
    [
      'cat 1 2 3\n# 4 5 6\ndog 7 8 9',
      ['1', '2', '3'],
      '1 2 3|4 5 6|7 8 9',
      { 0: ['cat', '#', 'dog'] },
    ],
    ['the 1 2 3\n, 4 5 6\n" 7 8 9', ['1', '2', '3'], '1 2 3|4 5 6|7 8 9', { 0: ['the', ',', '"'] }],
    ['cat 1 2\n# a note 2\ndog 3 4', ['1', '2'], '1 2|3 4', PETS],
  ],
  'first rows that are data': [
    ['400,410,420\n0.5,0.25,0.1', ['0', '1', '2'], '400 410 420|0.5 0.25 0.1'],
    [',1.5\n2.5,3\n0.5,4', ['0', '1'], 'NaN 1.5|2.5 3|0.5 4'],
    ['cat,1,2\ndog,3.5,4.5', ['1', '2'], '1 2|3.5 4.5', PETS],
    ['cat,2000\ndog,3500', ['1'], '2000|3500', PETS],
    ['cat,1\ndog,NA', ['1'], '1|NaN', PETS],
    ['s1,2019,2020\ns2,1,2', ['1', '2'], '2019 2020|1 2', { 0: ['s1', 's2'] }],
    ['2020-01-01,a\n2020-01-02,b', [], '|', { 0: ['2020-01-01', '2020-01-02'], 1: ['a', 'b'] }],
    ['NA\nNA', ['0'], 'NaN|NaN'],
    ['1 2\n# 3 4\n5 6', ['0', '1'], '1 2|5 6'],
  ],
};

describe.each(Object.entries(FORMS))('%s', (_, cases) => {
  test.each(cases.map(([content, ...expected]) => [content, expected]))(
    '%j',
    async (content, [columns, rows, text = {}]) => {
      const expected = [columns, matrix(rows), text];
      const table = decodeCsv(content);
      writeFileSync(pathOf('form.csv'), `\ufeff${content.replaceAll('\n', '\r\n')}`);
      const others = [
        decodeCsv(content, JSON.parse(JSON.stringify(table.dialect))),
        await readCsv(pathOf('form.csv')),
        ...(await collected(csvChunks(pathOf('form.csv')))),
      ];
      expect([table, ...others].map(plainly)).toEqual(Array(4).fill(expected));
    },
  );
});

const withColumn = (cells) =>
  `t,n\n${cells
    .split('|')
    .map((cell) => `${cell},1\n`)
    .join('')}`;

test.each([
  'yes|no|nan|nan|yes',
  'fwd|rwd|4wd|4wd',
  '2wd|4wd|4wd|2wd',
  'K/7 211|3001|3002|ZQ 17',
  '7|12A|9|14B|3',
  '250.01|V57|401.9|E885',
  '3D7|5D2',
  '12:30:00|13:45:10',
])('%s is text', (cells) =>
  expect(decodeCsv(withColumn(cells)).text.get('t')).toEqual(cells.split('|')),
);

test.each([
  ['1|2|x|4', 4],
  ['1|2|3|4wd', 5],
  ['1|2 kg|3', 3],
  ['5kg|6kg', 2],
  ['1|nan|ZQ 17|nan', 4],
  ['1|<0.5|<0.1|2', 3],
  ['1.5 p|2 e|3.5 b|4', 2],
  [`${'1|'.repeat(3000)}x1|x2`, 3002],
])('%.20s has a fault in line %i', (cells, line) =>
  expect(() => decodeCsv(withColumn(cells))).toThrow(`line ${line}, column 1 ('t')`),
);

test('a quote far down among word vectors is a word', () => {
  const { data, text } = decodeCsv(`3001 2\n${'cat 1 2\n'.repeat(3000)}" 3 4\n`);
  expect([data.get(-1, 1), text.get('0').at(-1)]).toEqual([4, '"']);
});

test('a wide file has its names, its text and its numbers', async () => {
  const names = Array.from({ length: 20_000 }, (_, k) => `g${k}`);
  const rows = ['u', 'v'].map((label, row) => [label, ...names.map((_, k) => k + row / 2)]);
  writeFileSync(pathOf('wide.tsv'), [names, ...rows].map((row) => row.join('\t')).join('\n'));
  const table = await readCsv(pathOf('wide.tsv'));
  expect([table.columns, table.column('g19999').toArray(), table.text.get('0')]).toEqual([
    names,
    [19_999, 19_999.5],
    ['u', 'v'],
  ]);
});
