// Files that bend their format, as other writers do.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { ggufWith, npyWith, safetensorsWith, zipWith } from './samples.js';

const { io } = nd;

test('an odd member does not spoil an archive, but damage does', () => {
  const bytes = zipWith([
    ['a.npy', io.encodeNpy([1])],
    ['__MACOSX/._a.npy', Buffer.from('\0\x05\x16\x07\0\x02\0\0Mac OS X')],
    ['deep.npy', npyWith("'<f8'", `(${'1, '.repeat(33)})`)],
    ['empty.npy', Buffer.alloc(0)],
    ['a.npy', io.encodeNpy([2])],
    ['a', Buffer.from('text')],
  ]);
  const arrays = io.decodeNpz(bytes);
  // numpy.load too gives the last of a name.
  expect([[...arrays.keys()], arrays.get('a').toArray()]).toEqual([['a'], [2]]);
  assertRefuses(() => arrays.get('deep'), 'FormatError', /33 axes/);
  for (const key of ['__MACOSX/._a', 'empty'])
    expect(arrays.unsupported.get(key)).toMatch(/not a .npy file/);
  bytes.write('X', bytes.lastIndexOf('NUMPY'));
  assertRefuses(() => io.decodeNpz(bytes), 'FormatError', /does not match its checksum/);
});

test('a tensor of too many axes does not spoil the others', () => {
  const tensor = (shape, start) => ({ dtype: 'F32', shape, data_offsets: [start, start + 4] });
  const { tensors } = io.decodeSafetensors(
    safetensorsWith({ deep: tensor(Array(33).fill(1), 0), a: tensor([1], 4) }),
  );
  expect([[...tensors.keys()], tensors.unsupported.get('deep')]).toEqual([
    ['a'],
    expect.stringMatching(/33 axes/),
  ]);
});

test.each([1, 2, 4, 64])('GGUF takes an alignment of %i', (alignment) => {
  const start = Math.max(alignment, 4);
  const { tensors } = io.decodeGguf(ggufWith([[0, start, 2]], { alignment }));
  expect(tensors.get('t0').toArray()).toEqual([start / 4, start / 4 + 1]);
});

test('GGUF takes no alignment of 3', () =>
  assertRefuses(
    () => io.decodeGguf(ggufWith([], { alignment: 3 })),
    'FormatError',
    /alignment must be/,
  ));

test('a pattern has ones, whatever a third column says', () => {
  const read = (entries) =>
    io.decodeMatrixMarket(`%%MatrixMarket matrix coordinate pattern general\n2 2 2\n${entries}`);
  expect(read('1 2 7.5\n2 1\n').toDense().toArray()).toEqual([
    [0, 1],
    [1, 0],
  ]);
  for (const entries of ['1 2 3 4\n2 1', '1\n2 1'])
    assertRefuses(() => read(entries), 'FormatError', /line 3: an entry must have 2 numbers/);
});
