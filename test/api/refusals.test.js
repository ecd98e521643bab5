// Bad input gets a typed error that names the function and the cause, and changes nothing.
import * as nd from 'ndlane';
import { expect, test } from 'vitest';

import { assertRefuses } from '../support/compare.js';
import { testRefusals } from '../support/refusals.js';

const cyclic = [];
cyclic.push(cyclic);
const ints = (values) => nd.array(values, { dtype: 'int8' });

const REFUSALS = {
  ShapeError: [
    [(a) => a.add([1, 2]), /^add: shapes \[2, 3\] and \[2\] do not broadcast \(3 ≠ 2\)/],
    [
      (a) => a.matmul(nd.ones([4, 5])),
      /^matmul: shapes \[2, 3\] and \[4, 5\] do not align \(3 ≠ 4\)/,
    ],
    [(a) => a.matmul(2), /^matmul: .*must each have an axis/],
    [() => nd.matmul(nd.ones([2, 1, 1]), nd.ones([3, 1, 1])), /^matmul: .*do not broadcast/],
    [(a) => a.dot([1]), /^dot: .*do not align/],
    [
      (a) => nd.add(nd.ones([4, 2, 3]), 1, { out: a }),
      /^add: the result has shape \[4, 2, 3\], but out has \[2, 3\]/,
    ],
    [(a) => nd.sum([[1, 2, 3]], { axis: 0, out: a }), /^sum: the result has shape \[3\]/],
    [(a) => a.addInPlace([1, 2]), /^addInPlace: shapes/],
    [(a) => a.assign([1, 2]), /^assign: shape \[2\] does not broadcast to \[2, 3\]/],
    [
      (a) => a.reshape([4, -1]),
      /^reshape: the 6 elements of shape \[2, 3\] do not fit shape \[4, -1\]/,
    ],
    [(a) => a.reshape([-1, -1]), /only one length/],
    [(a) => a.reshape(3, 2), /as one list/],
    [() => nd.zeros([0, 2]).reshape([0, -1]), /do not fit/],
    [(a) => a.transpose([0]), /all 2 axes/],
    [(a) => a.squeeze(0), /does not have length 1/],
    [(a) => a.broadcastTo([3]), /^broadcastTo: /],
    [(a) => nd.concatenate([a, a.T]), /array 1 has shape \[3, 2\]/],
    [(a) => nd.stack([a, a.T]), /array 1 has shape \[3, 2\]/],
    [(a) => a.item(), /one element/],
    [(a) => a + a, /use methods such as add/],
    [
      () => nd.array([[1, 2], [3]]),
      /^array: ragged input: expected shape \[2\] at \[1\], got a list of 1/,
    ],
    [() => nd.array([[1, [2]]]), /ragged.* at \[0, 1\]/],
    [() => nd.array([[1], 2]), /ragged.* at \[1\]/],
    [() => nd.array([[], [1]]), /ragged.* at \[1\]/],
    [(a) => nd.array([a, a.T]), /ragged.*got shape \[3, 2\]/],
    [() => nd.array(cyclic), /limit of 32/],
    [() => nd.zeros(Array(33).fill(1)), /33 axes/],
    [() => nd.zeros(Array(32).fill(1)).slice(null), /33 axes/],
    ...[-1, 1.5, NaN, Infinity, '3', undefined].map((length) => [
      () => nd.zeros([length]),
      /^zeros: a shape must have whole lengths/,
    ]),
    [() => nd.asarray(new Float32Array(5), { shape: [2, 3] }), /^asarray: /],
  ],
  IndexError: [
    [(a) => a.get(2, 0), /^get: index 2 is out of range for axis 0 of length 2/],
    [(a) => a.get(0, 0) + a.get(0, -4), /index -4/],
    [(a) => a.get(0, 0) + a.get(0), /takes 2 indices, got 1/],
    ...[0.5, NaN, '1', null].map((index) => [(a) => a.get(0, 0) + a.get(index, 0), /whole number/]),
    [(a) => a.at(0.5, 0), /whole number/],
    [(a) => a.set(0, 3, 9), /^set: index 3/],
    [(a) => a.slice(0, 1, 2), /written as '1:3'/],
    [(a) => a.slice('::0'), /step/],
    ...['1:2:3:4', 'x', '', '1.5:', '0,,1'].map((text) => [(a) => a.slice(text), /cannot read/]),
    [(a) => a.slice('..., ...'), /only one/],
    [(a) => a.slice([0]), /^slice: expected an index/],
    [() => nd.range(0.5), /whole numbers/],
    [(a) => a.sum(2), /^sum: axis 2 is out of range for a 2-d array/],
    [(a) => a.mean([0, -2]), /repeated/],
    [(a) => a.max({ axis: '0' }), /no axis is named '0'/],
    [(a) => a.expandDims(3), /out of range/],
  ],
  DTypeError: [
    [() => nd.array([[1, '2']]), /^array: .*got '2' at \[0, 1\]/],
    [() => nd.array([1, null]), /got null at \[1\]/],
    [() => nd.array(Array(1e9)), /got undefined at \[0\]/],
    [(a) => a.add(), /^add: .*got undefined/],
    [(a) => a.astype('float'), /unknown dtype 'float'/],
    [(a) => a.astype('int32', { casting: 'safe' }), /cannot cast float64 to int32/],
    [() => ints([1]).addInPlace(0.5), /^addInPlace: cannot cast float64 to int8/],
    [(a) => a.assign([{ re: 1, im: 1 }]), /complex/],
    [(a) => a.assign(nd.array({ re: 1, im: 1 })), /imaginary/],
    [(a) => a.fill('1'), /^fill: /],
    [(a) => a.argmax({ dtype: 'float32' }), /int32 or int64/],
    [(a) => a.lt(1, { dtype: 'float32' }), /cannot give/],
    [(a) => nd.copyto(a, 1, { where: a }), /must be bool/],
    [() => nd.array({ re: 1, im: 1 }).toNumber(), /imaginary/],
  ],
  ValueError: [
    [(a) => a.sum({ axes: 0 }), /^sum: unknown option 'axes'; the options are axis, keepdims/],
    [(a) => a.add(1, { output: a }), /unknown option 'output'/],
    [(a) => a.add(1, a), /expected options/],
    [(a) => a.exp({ out: [1] }), /out must be an NDArray/],
    [(a) => a.sum({ keepdims: 1 }), /true or false/],
    [() => nd.zeros(2, 3), /expected options/],
    [() => nd.zeros(2, { order: 'K' }), /one of 'C', 'F'/],
    [() => nd.zeros([0, 3]).max(0), /^max: there is nothing to choose from/],
    [() => ints([[1, 128]]), /128 is out of range for int8 at \[0, 1\]/],
    [() => ints([NaN]), /NaN is out of range/],
    [() => ints([2]).pow(-1), /negative powers/],
    [() => ints([2]).pow(ints([1, -1])), /negative powers/],
    [() => nd.array(2n ** 53n + 1n).toNumber(), /exactly/],
    [(a) => a.broadcastTo([2, 2, 3]).slice(0).fill(1), /read-only/],
    [(a) => a.broadcastTo([2, 3]).set(0, 0, 1), /read-only/],
    [(a) => a.neg({ out: a.broadcastTo([2, 3]) }), /read-only/],
    [(a) => a.T.data, /ascontiguousarray/],
    [() => nd.concatenate([]), /at least one/],
    [() => nd.arange(0, 1, 0), /step cannot be 0/],
    [() => nd.arange(Infinity), /finite/],
    [() => nd.arange(300, { dtype: 'int8' }), /299 is out of range/],
    [() => nd.fibonacci(14, { dtype: 'int8' }), /144n is out of range/],
    [() => nd.fromIterable([1], { count: 2 }), /only 1/],
    [() => nd.broadcastTo(true, [2 ** 31 + 1]).argmax(), /dtype: 'int64'/],
    [() => nd.broadcastTo(true, [2 ** 31]).sum(), /dtype: 'int64'/],
    [() => nd.configure({ threads: 0 }), /from 1 to 256/],
    [() => new nd.NDArray([1]), /make arrays with/],
    [() => nd.fromBuffer([1]), /expected an ArrayBuffer/],
    [() => nd.fromBuffer(new ArrayBuffer(12)), /whole number of float64/],
    [() => nd.fromBuffer(new ArrayBuffer(12), { byteOffset: 4 }), /multiple of 8/],
    [
      () => nd.fromBuffer(new ArrayBuffer(16), { shape: [2], strides: [2] }),
      /bytes 0 to 24, outside a buffer of 16/,
    ],
    [
      () => nd.fromBuffer(new Float64Array(9).subarray(4, 6), { shape: [2], strides: [-1] }),
      /outside/,
    ],
    [() => nd.fromBuffer(new ArrayBuffer(16), { shape: [2], strides: [2 ** 61] }), /stride/],
  ],
  MemoryError: [
    [() => nd.zeros([2 ** 40, 2 ** 40]), /^zeros: .*limit/],
    [() => nd.ones([0, 2 ** 60, 2 ** 60]), /limit/],
    [() => nd.arange(1e18), /^arange: .*limit/],
    [() => nd.eye(1e9), /limit/],
    [() => nd.fromFunction([1e9, 1e9], () => 1), /limit/],
    [(a) => a.broadcastTo([1e9, 1e9, 2, 3]), /limit/],
    [() => nd.broadcastTo(1, [1e9, 1]).add(nd.broadcastTo(1, [1e9])), /^add: /],
    [() => nd.broadcastTo(1, [2 ** 30]).toArray(), /toTypedArray/],
    [() => nd.zeros([2 ** 30, 0]).toArray(), /toTypedArray/],
  ],
};

testRefusals(REFUSALS);

test('a list with one bad value assigns nothing', () => {
  const a = ints([1, 2, 3]);
  assertRefuses(() => a.assign([7, 8, 999]), 'ValueError', /999/);
  expect(a.toArray()).toEqual([1, 2, 3]);
});
