// A little of each part, for any runtime. It takes the package as `import` or `require` gave it.
// A sandbox or a bundle would get in the way of `require`, and of comparing prototypes.
const assert = process.getBuiltinModule('node:assert');

module.exports = async function smoke(nd) {
  const a = nd.arange(6).reshape([2, 3]);
  assert.deepEqual(a.matmul(a.T).toArray(), [
    [5, 14],
    [14, 50],
  ]);
  const ones = nd.ones([300, 300], { dtype: 'float32' });
  assert.equal(ones.matmul(ones).astype('float64').sum().item(), 300 ** 3);
  assert.equal((await nd.async.matmul(ones, ones)).get(299, 299), 300);
  assert.ok(nd.allclose(nd.arange(1, 1e5).log().exp(), nd.arange(1, 1e5)));
  assert.deepEqual(nd.sort([3, 1, 2]).toArray(), [1, 2, 3]);
  assert.deepEqual(nd.fft.rfft([1, 1, 1, 1]).real().toArray(), [4, 0, 0]);
  assert.ok(
    nd.allclose(
      nd.linalg.svdvals([
        [3, 0],
        [0, -4],
      ]),
      [4, 3],
    ),
  );
  assert.deepEqual(
    nd
      .fuse((x) => x.mul(x).sum(1))(a)
      .toArray(),
    [5, 50],
  );
  assert.deepEqual(
    nd
      .grad((x) => x.mul(x).sum())(a)
      .toArray(),
    [
      [0, 2, 4],
      [6, 8, 10],
    ],
  );
  assert.deepEqual(nd.io.decodeCsv('x,y\n1,2.5\n').data.toArray(), [[1, 2.5]]);
  assert.deepEqual([...nd.io.decodeNpy(nd.io.encodeNpy(a)).data], [0, 1, 2, 3, 4, 5]);
  // Temporaries come and go around arrays that stay, whoever collects them.
  const kept = [];
  let counted = nd.zeros(20_000);
  for (let turn = 1; turn <= 3000; turn++) {
    counted = counted.add(2).sub(1);
    if (turn % 100 === 0) kept.push([counted.slice('::-1'), counted.max(), turn]);
  }
  for (const [view, most, turn] of kept) assert.ok(view.eq(turn).all() && most.item() === turn);
  assert.throws(() => a.matmul(a), nd.ShapeError);
  console.log(`works, on ${nd.info().simd}`);
};
