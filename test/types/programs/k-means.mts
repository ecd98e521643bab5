// Clustering, and principal components.
import * as nd from 'ndlane';

type Points = nd.NDArray<'float64', [number, number]>;

export function kMeans(points: Points, k: number, seed = 0) {
  const rng = nd.random.defaultRng(seed);
  let centres = points.pick(rng.choice(points.length, k, { replace: false }));
  let labels = nd.zeros([points.length], { dtype: 'int32' });
  for (let round = 0; round < 100; round++) {
    const distances = points.slice(':, None').sub(centres).square().sum(-1);
    const nearest = distances.argmin(1);
    if (nd.arrayEqual(nearest, labels)) break;
    labels = nearest;
    centres = nd.stack(Array.from({ length: k }, (_, j) => points.pick(labels.eq(j)).mean(0)));
  }
  const found: Points = centres;
  return { centres: found, labels, sizes: nd.bincount(labels) };
}

export function pca(x: Points, count: number): { scores: Points; shares: number[] } {
  const centred = x.sub(x.mean(0, { keepdims: true }));
  const { eigenvalues, eigenvectors } = nd.linalg.eigh(nd.cov(centred.T));
  const order = eigenvalues.neg().argsort(0, { dtype: 'int32' }).slice(nd.range(0, count));
  return {
    scores: centred.matmul(eigenvectors.pick(':', order)),
    shares: [...eigenvalues.take(order).div(eigenvalues.sum()).values()],
  };
}

export const blobs: Points = nd.random.defaultRng(1).normal(0, 1, [300, 2]).add([5, -5]);
