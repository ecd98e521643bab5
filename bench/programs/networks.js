// Neural networks, written out by hand.
import * as nd from '../../dist/bundle/index.js';

const { range } = nd;

function softmax(x) {
  const e = x.sub(x.max({ axis: -1, keepdims: true })).exp();
  return e.div(e.sum({ axis: -1, keepdims: true }));
}

export function train(x, wanted, firstStart, secondStart, steps) {
  const [first, second, targets] = [firstStart.copy(), secondStart.copy(), softmax(wanted.mul(8))];
  const bias = nd.zerosLike(first.slice(0));
  for (let step = 0; step < steps; step++) {
    const hidden = nd.maximum(x.matmul(first).add(bias), 0);
    const error = softmax(hidden.matmul(second)).sub(targets).div(x.shape[0]);
    const back = error.matmul(second.T).mul(hidden.gt(0));
    second.subInPlace(hidden.T.matmul(error).mul(0.1));
    first.subInPlace(x.T.matmul(back).mul(0.1));
    bias.subInPlace(back.sum(0).mul(0.1));
  }
  return second;
}

export function decode(words, attend, expand, steps) {
  const norm = (x) => x.div(x.mul(x).mean().add(1e-5).sqrt());

  const [layers, width, heads] = [attend.shape[0], words.shape[1], 4];
  const keys = nd.zeros([layers, heads, steps, width / heads], { dtype: 'float32' });
  const values = nd.zerosLike(keys);
  let token = 0;
  let x;
  for (let t = 0; t < steps; t++) {
    x = words.slice(token);
    for (let k = 0; k < layers; k++) {
      const [query, key, value] = norm(x).matmul(attend.slice(k, ':3')).reshape([3, heads, -1]);
      keys.slice(k, ':', t).assign(key);
      values.slice(k, ':', t).assign(value);
      const scores = nd
        .matmul(keys.slice(k, ':', range(0, t + 1)), query.slice(':, :, None'))
        .slice(':, :, 0')
        .div((width / heads) ** 0.5);
      const mixed = nd.matmul(
        softmax(scores).slice(':, None'),
        values.slice(k, ':', range(0, t + 1)),
      );
      x = x.add(mixed.reshape([-1]).matmul(attend.slice(k, 3)));
      const hidden = norm(x).matmul(expand.slice(k, 0));
      x = x.add(expand.slice(k, 1).matmul(hidden.div(nd.add(1, hidden.neg().exp()))));
    }
    token = words.matmul(norm(x)).argmax().item();
  }
  return x;
}

export function convolve(images, weights) {
  const [count, height, width] = images.shape;
  const [side, , , channels] = weights.shape;
  const found = nd.zeros([count, height - side + 1, width - side + 1, channels], {
    dtype: 'float32',
  });
  for (let i = 0; i < height - side + 1; i++) {
    for (let j = 0; j < width - side + 1; j++) {
      const window = images.slice(':', range(i, i + side), range(j, j + side), ':', null);
      found.slice(':', i, j, ':').assign(nd.sum(window.mul(weights), [1, 2, 3]));
    }
  }
  return found;
}
