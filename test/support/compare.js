// Holds a result to its expected value.
import assert from 'node:assert/strict';

import * as nd from 'ndlane';

import { Dense, Holed, place } from './layouts.js';

/** The bits of the fraction, and the least exponent of a normal number. */
const FORMATS = {
  float16: [10, -14],
  bfloat16: [7, -126],
  float32: [23, -126],
  float64: [52, -1022],
};
const PARTS = { complex64: 'float32', complex128: 'float64' };

/** The gap between floats of a dtype at `value`. */
export function ulp(dtype, value) {
  const [fraction, least] = FORMATS[PARTS[dtype] ?? dtype];
  return Math.max(
    2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), least) - fraction),
    Number.MIN_VALUE,
  );
}

export function fromFloat16(bits) {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const finite = exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

function floatsOf({ dtype, bytes }) {
  const { buffer } = new Uint8Array(bytes);
  if (dtype === 'float16') return Array.from(new Uint16Array(buffer), fromFloat16);
  if (dtype === 'bfloat16')
    return new Float32Array(Uint32Array.from(new Uint16Array(buffer), (bits) => bits << 16).buffer);
  return (PARTS[dtype] ?? dtype) === 'float32'
    ? new Float32Array(buffer)
    : new Float64Array(buffer);
}

const finiteSize = (value) => (Number.isFinite(value) ? Math.abs(value) : 0);

function assertFloats(actual, expected, { ulps = 0, scaled = 0, anyZero = false }, label) {
  const [got, wanted] = [floatsOf(actual), floatsOf(expected)];
  const { dtype } = expected;
  const slack =
    scaled &&
    scaled *
      ulp(
        dtype,
        wanted.reduce((most, value) => Math.max(most, finiteSize(value)), 0),
      );
  for (let k = 0; k < wanted.length; k++) {
    if (Object.is(got[k], wanted[k])) continue;
    const size =
      dtype in PARTS
        ? Math.max(finiteSize(wanted[k]), finiteSize(wanted[k ^ 1]))
        : finiteSize(wanted[k]);
    const close =
      got[k] === wanted[k]
        ? anyZero || (dtype in PARTS && size > 0)
        : Math.abs(got[k] - wanted[k]) <= ulps * ulp(dtype, size) + slack;
    const show = (value) => (Object.is(value, -0) ? '-0' : value);
    if (!close) assert.fail(`${label}: value ${k} is ${show(got[k])}, not ${show(wanted[k])}`);
  }
}

/** `expected` is an array, a plain value, or a list or object of these. Records.add gives the traits. */
export function assertMatches(actual, expected, traits = {}, label = 'result') {
  if (expected instanceof nd.MaskedArray)
    expected = new Holed(Dense.of(expected.unmasked), Dense.of(expected.mask));
  if (expected instanceof Holed) {
    assert.ok(actual instanceof nd.MaskedArray, `${label}: not masked`);
    assertMatches(actual.mask, expected.mask, {}, `${label}, mask`);
    const visible = nd.where(place(expected.mask).array, false, place(expected.values).array);
    return assertMatches(actual.filled(0), visible, traits, label);
  }
  if (expected instanceof nd.NDArray)
    return assertMatches(actual, Dense.of(expected), traits, label);
  if (expected instanceof Dense) {
    assert.ok(actual instanceof nd.NDArray, `${label}: not an array`);
    assert.equal(
      `${actual.dtype} [${actual.shape}]`,
      `${expected.dtype} [${expected.shape}]`,
      `${label}: got ${actual.dtype} [${actual.shape}], not ${expected.dtype} [${expected.shape}]`,
    );
    const dense = Dense.of(actual);
    if (Buffer.compare(dense.bytes, expected.bytes) === 0) return;
    if (/float|complex/.test(expected.dtype)) return assertFloats(dense, expected, traits, label);
    assert.fail(
      `${label}: got\n${actual}\nnot\n${nd.fromBuffer(new Uint8Array(expected.bytes), { dtype: expected.dtype, shape: expected.shape })}`,
    );
  }
  if (typeof expected !== 'object' || expected === null)
    return assert.equal(actual, expected, `${label}: got ${actual}, not ${expected}`);
  assert.deepEqual(
    Object.keys(actual).sort(),
    Object.keys(expected).sort(),
    `${label}: wrong members`,
  );
  for (const key of Object.keys(expected))
    assertMatches(actual[key], expected[key], traits, `${label}.${key}`);
}

/** The call throws an error of that class, with a message that matches. */
export function assertRefuses(call, code, message) {
  assert.throws(call, (error) => {
    assert.ok(
      error instanceof nd[code] && error instanceof nd.NdError,
      `expected a ${code}, got ${error.stack}`,
    );
    assert.equal(error.code, code);
    assert.match(error.message, message);
    return true;
  });
}
