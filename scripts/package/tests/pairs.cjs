// Values that every test runner must tell apart, and values that it must not.

module.exports = function pairs(nd) {
  const long = (change = (a) => a) => change(nd.arange(600).reshape([20, 30]));
  const nudged = (a) => (a.set(10, 15, a.get(10, 15) * (1 + 2 ** -52)), a);
  const masked = (values, at) =>
    nd.ma.array(values, { mask: nd.arange(values.size).reshape(values.shape).eq(at) });
  const bits = (value) => nd.full(200, value, { dtype: 'uint32' });
  const sparse = (...values) => nd.sparse.fromCoo([0, 1], [0, 1], values, [2, 2]);
  const table = (value) => new nd.KeyedMatrix().set('a', 'x', value);
  const weights = (value) => nd.quantize(nd.full([2, 32], value), 'q8_0');
  const moments = (...values) => nd.stream.moments().update(values);
  const variable = () => new nd.affine.Model().variable([2]);
  const drawn = (rng) => (rng.random(), rng);
  const { defaultRng } = nd.random;

  const different = {
    shapes: [nd.array([1, 2]), nd.zeros([3, 3])],
    values: [nd.eye(2), nd.zeros([2, 2])],
    transposes: [nd.arange(4).reshape([2, 2]), nd.arange(4).reshape([2, 2]).T],
    'ranks alone': [nd.ones([1]), nd.ones([])],
    'dtypes alone': [nd.ones([2]), nd.ones([2], { dtype: 'float32' })],
    '0-d arrays': [nd.array(1), nd.array(2)],
    'signs of zero': [nd.array([0]), nd.array([-0])],
    'large integers': [nd.array([2n ** 60n]), nd.array([2n ** 60n + 1n])],
    'imaginary parts': [nd.array({ re: 1, im: 1 }), nd.array({ re: 1, im: 2 })],
    'one bit in the middle': [long(), long(nudged)],
    names: [nd.eye(2).named('a', 'b'), nd.eye(2).named('a', 'c')],
    masks: [masked(nd.ones([3]), 0), masked(nd.ones([3]), 1)],
    'long masks': [masked(long().mul(0), 300), masked(long().mul(0), 301)],
    'a mask and none': [masked(nd.ones([3]), 0), nd.ones([3])],
    'lazy views': [nd.views.roll(nd.arange(3), 1), nd.views.roll(nd.arange(3), 2)],
    'sparse matrices': [sparse(1, 2), sparse(1, 3)],
    'quantised arrays': [weights(1), weights(2)],
    matrices: [new nd.Matrix([[1]]), new nd.Matrix([[2]])],
    'frozen matrices': [new nd.FrozenMatrix([[1]]), new nd.FrozenMatrix([[2]])],
    'keyed matrices': [table(1), table(2)],
    accumulators: [moments(1, 2), moments(1, 3)],
    generators: [defaultRng(1), drawn(defaultRng(1))],
    expressions: [variable(), variable().neg()],
  };
  const empty = {
    'empty shapes': [nd.zeros([0, 2]), nd.zeros([0, 3])],
    'empty dtypes': [nd.zeros([0]), nd.zeros([0], { dtype: 'int8' })],
  };
  const equal = {
    copies: [nd.eye(2), nd.eye(2)],
    '0-d arrays': [nd.array(3), nd.sum([1, 2])],
    'empty arrays': [nd.zeros([0, 2]), nd.ones([3, 2]).slice(':0')],
    layouts: [
      nd.array([
        [3, 1],
        [4, 2],
      ]),
      nd
        .array([
          [1, 2],
          [3, 4],
        ])
        .flip(0).T,
    ],
    'long layouts': [long(), long().copy({ order: 'F' })],
    broadcasts: [nd.ones([11, 11]), nd.broadcastTo(1, [11, 11])],
    'homes in memory': [nd.array([1, 2]), nd.asarray(new Float64Array([0, 1, 2]).subarray(1))],
    NaNs: [bits(0x7fc00000).view('float32'), bits(0xffc00001).view('float32')],
    truths: [bits(0x01010101).view('bool'), bits(0x01ff0280).view('bool')],
    'what masks hide': [masked(long(), 315), masked(long(nudged), 315)],
    'masks that hide nothing': [nd.ma.array(long()), masked(long(), -1)],
    'lazy views': [nd.views.roll(nd.arange(3), 1), nd.views.take(nd.arange(3), [2, 0, 1], 0)],
    'stored zeros': [
      sparse(1, 0),
      nd.sparse.fromDense([
        [1, 0],
        [0, 0],
      ]),
    ],
    'quantised arrays': [weights(1), weights(1)],
    matrices: [new nd.Matrix([[1]]), new nd.Matrix([[1]])],
    'keyed matrices': [table(1), table(1)],
    accumulators: [moments(1, 2), nd.stream.fromJSON(moments(1, 2).toJSON())],
    generators: [defaultRng(1), defaultRng(1)],
  };
  const rows = (table) => Object.entries(table).map(([what, pair]) => [what, ...pair]);
  return { different: rows(different), empty: rows(empty), equal: rows(equal) };
};
