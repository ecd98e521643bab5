// What a user's tests rely on, for any runner with Jest's `test` and `expect`.
const assert = require('node:assert');

const pairs = require('./pairs.cjs');

const NESTINGS = [
  (value) => value,
  (value) => ({ inside: [value] }),
  (value) => new Map([[1, value]]),
];

module.exports = function suite(nd, { test, expect }) {
  const { different, empty, equal } = pairs(nd);

  for (const [what, x, y] of [...different, ...empty])
    test(`${what} are told apart`, () => {
      for (const nest of NESTINGS)
        for (const [a, b] of [[x, y].map(nest), [y, x].map(nest)]) {
          expect(a).not.toEqual(b);
          expect(a).not.toStrictEqual(b);
          assert.notDeepEqual(a, b);
          assert.notDeepStrictEqual(a, b);
        }
    });

  test('also as parts of an object', () => {
    for (const [, a, b] of different) expect({ a, more: 1 }).not.toMatchObject({ a: b });
    for (const [, a, b] of equal) expect({ a, more: 1 }).toMatchObject({ a: b });
  });

  for (const [what, x, y] of equal)
    test(`${what} are equal`, () => {
      for (const nest of NESTINGS) {
        const [a, b] = [x, y].map(nest);
        expect(a).toEqual(b);
        expect(a).toStrictEqual(b);
        assert.deepEqual(a, b);
        assert.deepStrictEqual(a, b);
      }
    });

  test('a failure shows the elements, and not their neighbours in memory', () => {
    const [a, b] = [
      nd.array([
        [4321, 1],
        [8765, 2],
      ]).T,
      nd.array([
        [4321, 8765],
        [1, 3],
      ]),
    ];
    nd.full([2, 2], 97531);
    for (const compare of [() => expect(a).toEqual(b), () => assert.deepStrictEqual(a, b)]) {
      expect(compare).toThrow(/4321/);
      expect(compare).not.toThrow(/97531|Buffer|contiguous|private/);
    }
  });
};
