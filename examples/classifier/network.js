// A network with one hidden layer, trained by gradient descent with momentum.
import * as nd from 'ndlane';

const { crossEntropy, linear, relu, standardize } = nd.nn;

const logitsOf = ({ w1, b1, w2, b2 }, x) =>
  linear(relu(linear(x, w1, { bias: b1 })), w2, { bias: b2 });
const lossAndGrad = nd.valueAndGrad((weights, x, labels) =>
  crossEntropy(logitsOf(weights, x), labels),
);

/** Trains on a random three quarters of the rows, and returns the accuracy on the others. */
export function train(
  features,
  labels,
  { hidden = 64, epochs = 30, batch = 32, rate = 0.02, seed = 1, report } = {},
) {
  const rng = nd.random.defaultRng(seed);
  const [count, width] = features.shape;
  const [heldOut, training] = nd.split(rng.permutation(count), [Math.round(count / 4)]);
  const seen = features.pick(training);
  const x = standardize(features, seen.mean(0), seen.std(0).maximum(1)).astype('float32');

  const layer = (outputs, inputs) =>
    rng.standardNormal({ size: [outputs, inputs], dtype: 'float32' }).mul(Math.sqrt(2 / inputs));
  const zeros = (length) => nd.zeros(length, { dtype: 'float32' });
  const classes = labels.max().item() + 1;
  const weights = {
    w1: layer(hidden, width),
    b1: zeros(hidden),
    w2: layer(classes, hidden),
    b2: zeros(classes),
  };
  const speeds = new Map(
    Object.entries(weights).map(([name, weight]) => [name, nd.zerosLike(weight)]),
  );
  const accuracy = () =>
    logitsOf(weights, x.pick(heldOut)).argmax(1).eq(labels.pick(heldOut)).mean().item();

  for (let epoch = 1; epoch <= epochs; epoch++) {
    const batches = nd.arraySplit(rng.permutation(training), Math.ceil(training.size / batch));
    let loss = 0;
    for (const rows of batches) {
      const { value, grad } = lossAndGrad(weights, x.pick(rows), labels.pick(rows));
      for (const [name, speed] of speeds)
        weights[name].subInPlace(speed.mulInPlace(0.9).addInPlace(grad[name].mul(rate)));
      loss += value.item() / batches.length;
    }
    report?.(epoch, loss, accuracy());
  }
  return accuracy();
}
