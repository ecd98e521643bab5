import { expect, test } from 'vitest';

import * as nd from 'ndlane';

import { assertRefuses } from '../support/compare.js';
import { noise } from '../support/values.js';

const cube = () => noise([2, 3, 3]).named('b', 'r', 'c');
const spelled = (result) =>
  result instanceof nd.NDArray
    ? result.names.map((name) => name ?? '_').join('')
    : Object.values(result).map(spelled).join(' ');

test.each([
  [(a) => a.add(nd.ones([4, 1, 1, 1])).exp(), '_brc'],
  [
    (a) =>
      nd
        .ones([2, 3, 3])
        .named(null, null, 'c')
        .mul(a.named('b', null, null)),
    'b_c',
  ],
  [
    (a) => [a.sum('r'), a.argmax('c'), a.std(['b', 'c']), a.max({ axis: 'b', keepdims: true })],
    'bc br r brc',
  ],
  [
    (a) => [
      a.median('r'),
      a.nanmean('b'),
      a.quantile([0.1, 0.2], 'c'),
      a.logsumexp('c'),
      a.describe('b').count,
    ],
    'bc rc _br br rc',
  ],
  [
    (a) => [
      a.extrema('r').argmin,
      a.cumsum('c'),
      a.toSorted('r'),
      a.topk(1, 'b').values,
      a.diff({ axis: 'r' }),
    ],
    'bc brc brc brc brc',
  ],
  [
    (a) => [
      a.T,
      a.transpose(['r', 0, 'c']),
      a.swapaxes('b', 'r'),
      a.moveaxis('b', -1),
      a.flip('r'),
    ],
    'crb rbc rbc rcb brc',
  ],
  [
    (a) => [
      a.slice(0, null, '...', '1:'),
      a.select({ r: 0, c: nd.range(1) }),
      a.diagonal({ axis1: 'r', axis2: 'c' }),
    ],
    '_rc bc b_',
  ],
  [(a) => [a.reshape([2, 9]), a.reshape([6, 3]), a.mergeAxes('b', 'r'), a.ravel()], 'b_ _c _c _'],
  [
    (a) => [
      a.slice(':1').expandDims(0),
      a.slice(':1, :1').squeeze('b'),
      a.slice(':1').tile(2),
      a.repeat(2, 'r'),
      a.roll(1),
    ],
    '_brc rc brc brc brc',
  ],
  [
    (a) => [
      nd.concatenate([nd.ones([2, 3, 3]), a], 'r'),
      nd.stack([a, a], 1),
      ...nd.split(a, 2, 'b'),
      nd.pad(a, 1),
    ],
    'brc b_rc brc brc brc',
  ],
  [
    (a) => [
      a.take([0], 'c'),
      a.take(0, 'c'),
      a.pick(a.gt(0)),
      a.pick(':', nd.zeros([1, 2]).named('x', 'y')),
    ],
    'brc br _ bxyc',
  ],
  [
    (a) => [
      a.matmul(nd.ones([3, 4]).named('c', 'k')),
      a.matmul(a.swapaxes(1, 2)),
      a.dot(nd.ones(3)),
    ],
    'brk br_ br',
  ],
  [
    (a) => [
      nd.tensordot(a, a.named('x', 'y', 'z'), { axes: ['r', 'y'] }),
      nd.cross(a, a, { axis: 'r' }),
    ],
    'bcxz brc',
  ],
  [
    (a) => [nd.linalg.inv(a), nd.linalg.det(a), nd.linalg.solve(a, nd.ones(3)), nd.linalg.pinv(a)],
    'bcr b bc bcr',
  ],
  [(a) => nd.linalg.qr(a), 'br_ b_c'],
  [(a) => nd.linalg.svd(a), 'br_ b_ b_c'],
  [(a) => nd.linalg.lu(a), 'br_ br_ b_c'],
  [(a) => nd.linalg.eigh(a), 'b_ br_'],
  [
    (a) => [
      nd.fft.rfft(a, { axis: 'b' }),
      nd.nn.softmax(a, 'r'),
      nd.nn.linear(a, nd.ones([5, 3]).named('k', 'c')),
    ],
    'brc brc brk',
  ],
  [
    (a) => [
      a.map((x) => x),
      nd.zerosLike(a),
      a.astype('int8'),
      a.fold((x) => x, 0, 'r'),
      ...a.along('b'),
    ],
    'brc brc brc bc rc rc',
  ],
  [(a) => [a.alignTo('c', 'x', 'b', 'r'), a.alignTo('...', 'b')], 'cxbr rcb'],
  [
    (a) => [
      nd.fromJSON(JSON.stringify(a)),
      nd.fromMessage(a.toMessage().message),
      nd.fuse((x) => x.sum('r'))(a),
    ],
    'brc brc bc',
  ],
  [
    (a) => [
      nd.grad((x) => x.sum('r').square().sum())(a),
      nd.ma.array(a).mean('r').filled(),
      nd.views.roll(a, 1, 'c'),
    ],
    'brc bc brc',
  ],
])('%s has the names %s', (call, names) => expect(spelled(call(cube()))).toBe(names));

test('a named array is a view, and a name chooses the same axis as its number', async () => {
  const plain = nd.arange(6).reshape([2, 3]);
  const a = plain.named('__proto__', 'col');
  a.select(JSON.parse('{"__proto__": 1}')).addInPlace(10);
  expect(plain.toArray()).toEqual([
    [0, 1, 2],
    [13, 14, 15],
  ]);
  expect(a.alignTo('col', '__proto__').sum('col').toArray()).toEqual([3, 42]);
  expect((await nd.async.sort(a, 'col')).names).toEqual(a.names);
  a.dispose();
  expect(plain.names).toEqual([null, null]);
  expect(plain.get(0, 1)).toBe(1);
  assertRefuses(() => a.sum(), 'ValueError', /disposed/);
});

test('names are printed, as text', () => {
  const inspected = (array) => array[Symbol.for('nodejs.util.inspect.custom')](0);
  expect(inspected(nd.ones([1, 2]).named('a\u001b[2J', null))).toBe(
    'NDArray<float64, [a\\u001b[2J: 1, 2]> [[1, 1]]',
  );
});

test.each([
  [(a) => a.named('x', 'x', 'y'), 'ValueError', /'x' is given twice/],
  [(a) => a.named('x'), 'ShapeError', /needs 3 names/],
  [(a) => a.named(1, 2, 3), 'ValueError', /must be a word/],
  [
    (a) => a.sum('row'),
    'IndexError',
    /^sum: no axis is named 'row'; the names are \['b', 'r', 'c'\]/,
  ],
  [(a) => a.sum(['r', 1]), 'IndexError', /repeated/],
  [(a) => a.select({ toString: 1 }), 'IndexError', /no axis is named 'toString'/],
  [(a) => a.select({ r: '1, 2' }), 'IndexError', /one range/],
  [(a) => a.alignTo('r', 'c'), 'IndexError', /leaves out axis 0/],
  [(a) => a.add(a.swapaxes(1, 2)), 'ShapeError', /^add: axes named 'r' and 'c' meet at axis 1/],
  [(a) => a.assign(nd.ones(3).named('r')), 'ShapeError', /axes named/],
  [(a) => nd.exp(a.swapaxes(1, 2), { out: a }), 'ShapeError', /axes named/],
  [(a) => nd.concatenate([a, a.named('x', 'r', 'c')]), 'ShapeError', /axes named 'b' and 'x'/],
])('%s is refused', (call, code, message) => {
  const a = cube();
  assertRefuses(() => call(a), code, message);
  expect(a.toArray()).toEqual(cube().toArray());
});
