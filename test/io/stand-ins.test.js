// What a checkout or a download leaves in place of a file is named by every reader.
import { createReadStream, writeFileSync } from 'node:fs';

import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { collected, scratchFolder } from '../support/folder.js';

const { io } = nd;
const pathOf = scratchFolder();

test.each([
  [
    `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`,
    /Git LFS pointer/,
  ],
  ['\n\n<!DOCTYPE html>\n<html lang="en"><body>1,2</body></html>', /HTML page/],
  ['\ufeff<HTML>\r\n<head><title>404 Not Found</title></head></HTML>', /HTML page/],
  ['<?xml version="1.0"?>\n<!-- moved -->\n<html xmlns="x"></html>', /HTML page/],
])('%j', async (content, message) => {
  const path = pathOf('stand-in');
  writeFileSync(path, content);
  const reads = [
    ...['Npy', 'Npz', 'Safetensors', 'Gguf', 'MatrixMarket', 'Csv'].flatMap((format) => [
      async () => io[`decode${format}`](Buffer.from(content)),
      () => io[`read${format}`](path),
    ]),
    ...[io.npyChunks, io.csvChunks].flatMap((chunks) => [
      () => collected(chunks(path)),
      () => collected(chunks(createReadStream(path))),
    ]),
  ];
  for (const read of reads)
    await expect(read()).rejects.toMatchObject({
      code: 'FormatError',
      message: expect.stringMatching(message),
    });
});

test('a table may have tags in it', () =>
  expect(io.decodeCsv('<html>,<body>\n1,2').columns).toEqual(['<html>', '<body>']));
