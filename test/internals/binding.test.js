// The binary checks every call itself, whatever the TypeScript layer has let through.
import { expect, test } from 'vitest';

import { addon } from '../../dist/addon/load.js';
import { seeded } from '../support/values.js';

const GUARD = 256;
const BYTES = 4096;

test('random descriptors end in a result or a typed error, and stay inside their buffers', () => {
  const next = seeded(1);
  const below = (count) => Math.floor(next() * count);
  const pick = (values) => values[below(values.length)];
  const descriptor = new ArrayBuffer(2048);
  const [words, doubles] = [new Int32Array(descriptor), new Float64Array(descriptor)];
  const guarded = Array.from({ length: 7 }, () => new Uint8Array(BYTES + 2 * GUARD).fill(1));
  const windows = guarded.map((bytes) => bytes.subarray(GUARD, -GUARD));
  const completed = new Set();
  const codes = new Set();

  for (let turn = 0; turn < 400_000; turn++) {
    const routine = below(addon.routines.length);
    const [outputs, inputs, parameters] = [pick([1, 1, 1, 2, 4, 0]), below(4), below(8)];
    const usual = {
      dtype: below(15),
      shape: Array.from({ length: below(4) }, () => pick([0, 1, 2, 2, 2, 5])),
    };
    words.set([routine, outputs, inputs, parameters]);
    for (let k = 0; k < parameters; k++)
      doubles[2 + k] = pick([0, 0, 1, 1, below(4), usual.dtype, below(80), -1, NaN, 2 ** 40]);
    let at = 4 + 2 * parameters;
    for (let k = 0; k < outputs + inputs; k++) {
      const shape = below(3)
        ? usual.shape
        : usual.shape
            .slice(below(2), 1 + below(3))
            .map((length) => pick([length, length, 1, 0, 3]));
      const dense = (axis) => shape.slice(axis + 1).reduce((a, b) => a * b, 1);
      const axes = shape
        .map((length, axis) => [
          length,
          below(8) ? dense(axis) : pick([0, -1, 7, 2 ** 30, -(2 ** 31)]),
        ])
        .reverse();
      const operand = [
        below(3) ? usual.dtype : pick([3, 4, below(16)]),
        below(9) ? 0 : pick([16, 2048, BYTES - 16, 3, -8]),
        shape.length,
        ...axes.flat(),
      ];
      words.set(operand, at);
      at += operand.length;
    }
    try {
      addon.run(descriptor, ...windows.slice(0, outputs + inputs));
      completed.add(addon.routines[routine]);
    } catch (error) {
      codes.add(error.code);
    }
  }
  expect([...completed].sort()).toEqual([...addon.routines].sort());
  expect(['ShapeError', 'DTypeError', 'ValueError', 'IndexError', 'MemoryError']).toEqual(
    expect.arrayContaining([...codes]),
  );
  for (const bytes of guarded)
    expect(
      [...bytes.subarray(0, GUARD), ...bytes.subarray(-GUARD)].every((byte) => byte === 1),
    ).toBe(true);
});

test.each([
  [[]],
  [[1]],
  [[new ArrayBuffer(2)]],
  [[new ArrayBuffer(64), ...Array(20).fill(new ArrayBuffer(8))]],
])('malformed arguments are refused', (args) => {
  expect(() => addon.run(...args)).toThrow(expect.objectContaining({ code: 'ValueError' }));
});
