// Damaged and lying files end in a typed error, under a cap on memory.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { inChild } from '../support/child.js';
import { scratchFolder } from '../support/folder.js';
import { rounds } from '../support/stress.js';
import { noise, seeded } from '../support/values.js';
import { ggufWith, npyWith, safetensorsWith } from './samples.js';

const { io } = nd;
const pathOf = scratchFolder();
const MAX_BYTES = 2 ** 24;

const tensor = (start, end, shape = [(end - start) / 4]) => ({
  dtype: 'F32',
  shape,
  data_offsets: [start, end],
});
const zeros = (count) => nd.zeros(1).broadcastTo(count);

/** An archive with other numbers in the zip64 fields of its last member. */
function lyingNpz(arrays, fields) {
  const bytes = Buffer.from(io.encodeNpz(arrays, { compress: true }));
  const end = bytes.lastIndexOf('PK\x06\x06');
  for (const [field, value] of Object.entries(fields))
    bytes.writeBigUInt64LE(BigInt(value), end - { length: 24, start: 8 }[field]);
  return bytes;
}

const LIARS = [
  ['Npy', npyWith("'<f8'", '(1000000000000,)'), /FormatError.*only 8 follow/],
  ['Npy', npyWith("'<f8'", '(0, 99999999999999999999)'), /MemoryError/],
  ['Npy', npyWith("'<f8'", '(-1,)'), /FormatError.*shape/],
  ['Npy', npyWith('['.repeat(1e5), '()'), /FormatError.*cannot read the header/],
  ['Npz', io.encodeNpz({ a: zeros(3e6) }, { compress: true }), /MemoryError.*maxBytes/],
  [
    'Npz',
    io.encodeNpz({ a: zeros(15e5), b: zeros(15e5) }, { compress: true }),
    /MemoryError.*maxBytes/,
  ],
  ['Npz', lyingNpz({ a: zeros(3e7) }, { length: 200 }), /FormatError/],
  ['Npz', lyingNpz({ a: [1], b: [2] }, { start: 0 }), /FormatError.*overlap/],
  ['Safetensors', safetensorsWith({ a: tensor(0, 8), b: tensor(4, 8) }), /FormatError.*overlap/],
  ['Safetensors', safetensorsWith({ a: tensor(4, 8) }), /FormatError.*no tensor/],
  ['Safetensors', safetensorsWith({ a: tensor(0, 8, [2 ** 40]) }), /FormatError.*has 8 bytes/],
  ['Safetensors', safetensorsWith({ a: tensor(0, 2 ** 40) }), /FormatError.*data ends/],
  ['Safetensors', safetensorsWith(`{"a":${'['.repeat(1e6)}`), /FormatError.*nested/],
  ['Safetensors', safetensorsWith(`{"a":[${'[],'.repeat(4e6)}0]}`), /MemoryError.*heap/],
  [
    'Gguf',
    ggufWith([
      [0, 0, 16],
      [0, 32, 8],
    ]),
    /FormatError.*overlap/,
  ],
  ['Gguf', ggufWith([[0, 0, 2 ** 31, 2 ** 31]]), /FormatError.*data ends/],
  ['Gguf', ggufWith([[8, 0, 33]]), /FormatError.*whole blocks/],
  ['Gguf', ggufWith([], { count: 2 ** 50 }), /FormatError.*data ends/],
  ['Gguf', ggufWith([], { depth: 1e4 }), /FormatError.*nested/],
  [
    'MatrixMarket',
    '%%MatrixMarket matrix array real general\n100000 100000\n1\n',
    /FormatError.*promise/,
  ],
  [
    'MatrixMarket',
    '%%MatrixMarket matrix coordinate real general\n2000000000 1 0\n',
    /MemoryError/,
  ],
  ['Csv', gzipSync(Buffer.alloc(2e8, '1\n')), /MemoryError.*inflates/],
];

test('lying headers, overlaps, deep nesting and bombs are refused, in little memory', () => {
  const files = LIARS.map(
    ([format, bytes], k) => (writeFileSync(pathOf(`${k}`), bytes), [format, pathOf(`${k}`)]),
  );
  const { outcomes, peak } = inChild(
    async (nd) => {
      const { readFileSync } = process.getBuiltinModule('node:fs');
      const [files, maxBytes] = JSON.parse(process.env.CASES);
      nd.configure({ maxBytes });
      const outcomes = [];
      for (const [format, path] of files) {
        for (const read of [
          async () => nd.io[`decode${format}`](readFileSync(path)),
          () => nd.io[`read${format}`](path),
        ])
          outcomes.push(await read().then(() => 'read', String));
      }
      return {
        outcomes,
        peak:
          Number(
            /VmHWM:\s*(\d+)/.exec(
              process.platform === 'linux' ? readFileSync('/proc/self/status') : 'VmHWM: 0',
            )[1],
          ) / 1024,
      };
    },
    { env: { CASES: JSON.stringify([files, MAX_BYTES]) }, flags: ['--max-old-space-size=128'] },
  );
  expect(outcomes).toEqual(
    LIARS.flatMap(([, , message]) => Array(2).fill(expect.stringMatching(message))),
  );
  if (!process.env.NDLANE_SANITIZER) expect(peak).toBeLessThan(250);
});

const arrays = { a: noise([3, 4]), b: nd.array([true, false]) };
const TABLE = 'Title\n# note\ntown;x;y\n"a ""b""\nc";1.234,5;NA\r\né;-2e3;7\n;;\n';
const SEEDS = [
  ['Npy', io.encodeNpy(arrays.a.T)],
  ['Npz', io.encodeNpz(arrays)],
  ['Npz', io.encodeNpz(arrays, { compress: true })],
  ['Safetensors', io.encodeSafetensors({ tensors: arrays, metadata: { k: 'v' } })],
  [
    'Gguf',
    ggufWith(
      [
        [0, 0, 4, 2],
        [8, 32, 64],
        [14, 128, 0],
      ],
      { depth: 1 },
    ),
  ],
  ['Csv', Buffer.from(TABLE)],
  [
    'MatrixMarket',
    Buffer.from(
      '%%MatrixMarket matrix coordinate complex hermitian\n% c\n3 3 2\n2 1 1.5 -2\n3 3 4 0\n',
    ),
  ],
  ['MatrixMarket', io.encodeMatrixMarket([[1n, 2n]])],
  ['Csv', Buffer.from('1 2.5  3\n4 5 6e1\n7 8 9\n')],
  ['Csv', gzipSync(Buffer.from(`\ufeff${TABLE}`, 'utf16le'))],
];

test.each(SEEDS.filter(([format]) => format !== 'Csv' && format !== 'MatrixMarket'))(
  'every truncation of %s is a FormatError',
  (format, bytes) => {
    for (let length = 0; length < bytes.length; length++)
      expect(() => io[`decode${format}`](bytes.subarray(0, length))).toThrow(nd.FormatError);
  },
);

test.each(SEEDS)('mutants of %s give a result or a typed error', async (format, seed) => {
  const next = seeded(seed.length);
  const below = (count) => Math.floor(next() * count);
  const outcomes = new Set();
  const outcomeOf = (reading) =>
    reading.then(
      () => 'read',
      (error) => (error instanceof nd.NdError ? error.code : Promise.reject(error)),
    );
  for (let turn = 0; turn < rounds(5000); turn++) {
    const bytes = [...seed];
    for (let changes = turn % 4; changes > 0; changes--) {
      const value = [0, 255, below(256), seed[below(seed.length)]][below(4)];
      bytes.splice(
        below(bytes.length),
        ...[[1, value], [1, value], [4, value, value, value, value], [0, value], [1 + below(3)]][
          below(5)
        ],
      );
    }
    const outcome = await outcomeOf((async () => io[`decode${format}`](Buffer.from(bytes)))());
    outcomes.add(outcome);
    if (turn % 25 > 0) continue;
    writeFileSync(pathOf('mutant'), Buffer.from(bytes));
    expect((await outcomeOf(io[`read${format}`](pathOf('mutant')))) === 'read').toBe(
      outcome === 'read',
    );
  }
  outcomes.delete('MemoryError');
  expect([...outcomes].sort()).toEqual(['FormatError', 'read']);
});
