// Runs the programs of docs/files.md against the real sharp and onnxruntime.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import * as nd from 'ndlane';
import * as ort from 'onnxruntime-node';
import sharp from 'sharp';

import { inverted } from './images.js';
import { logits } from './tensors.js';

test('the colours are inverted, and the opacity is not', async () => {
  for (const [pixel, expected] of [
    [
      [10, 20, 30],
      [245, 235, 225],
    ],
    [
      [10, 20, 30, 200],
      [245, 235, 225, 200],
    ],
  ]) {
    const raw = { width: 2, height: 1, channels: pixel.length };
    const png = await sharp(Buffer.from([...pixel, ...pixel]), { raw })
      .png()
      .toBuffer();
    assert.deepEqual(
      [
        ...(await sharp(await inverted(png))
          .raw()
          .toBuffer()),
      ],
      [...expected, ...expected],
    );
  }
});

// Protocol Buffers, for numbers and lengths below 128. The numbers of the fields are those of onnx.proto.
const whole = (field, value) => [8 * field, value];
const nested = (field, ...parts) => [8 * field + 2, parts.flat().length, ...parts.flat()];
const text = (field, value) => nested(field, [...Buffer.from(value)]);
const floats = (field, name) => nested(field, text(1, name), nested(2, nested(1, whole(1, 1))));

test('a batch goes through a model that negates it', async () => {
  const node = nested(1, text(1, 'input'), text(2, 'output'), text(4, 'Neg'));
  const graph = nested(7, node, text(2, 'negation'), floats(11, 'input'), floats(12, 'output'));
  const model = Uint8Array.from([...whole(1, 8), ...graph, ...nested(8, whole(2, 13))]);
  const batch = nd.arange(6, { dtype: 'float32' }).reshape([2, 3]).T;
  const result = await logits(await ort.InferenceSession.create(model), batch);
  nd.testing.assertArrayEqual(result, [
    [0, -3],
    [-1, -4],
    [-2, -5],
  ]);
});
