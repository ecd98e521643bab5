// Algorithms written as loops over rows, columns and planes.
import * as nd from '../../dist/bundle/index.js';

const { range } = nd;

export function smooth(image) {
  const [rows, columns] = image.shape;
  const [across, down] = [image.copy(), nd.zerosLike(image)];
  const blend = (x, last, before) => x.mul(0.3).add(last.mul(0.9)).sub(before.mul(0.2));
  for (let j = 2; j < columns; j++) {
    across
      .slice(':', j)
      .assign(blend(image.slice(':', j), across.slice(':', j - 1), across.slice(':', j - 2)));
  }
  for (let i = 2; i < rows; i++) {
    down
      .slice(i, ':')
      .assign(blend(across.slice(i, ':'), down.slice(i - 1, ':'), down.slice(i - 2, ':')));
  }
  return down;
}

export function lu(given) {
  const a = given.copy();
  for (let k = 0; k < a.shape[0]; k++) {
    const before = range(0, k);
    a.slice(k, range(k)).subInPlace(a.slice(k, before).matmul(a.slice(before, range(k))));
    a.slice(range(k + 1), k).subInPlace(a.slice(range(k + 1), before).matmul(a.slice(before, k)));
    a.slice(range(k + 1), k).divInPlace(a.get(k, k));
  }
  return a;
}

export function cholesky(given) {
  const a = nd.tril(given);
  for (let i = 0; i < a.shape[0]; i++) {
    for (let j = 0; j < i; j++) {
      const known = nd.dot(a.slice(i, range(0, j)), a.slice(j, range(0, j))).item();
      a.set(i, j, (a.get(i, j) - known) / a.get(j, j));
    }
    const known = nd.dot(a.slice(i, range(0, i)), a.slice(i, range(0, i))).item();
    a.set(i, i, Math.sqrt(a.get(i, i) - known));
  }
  return a;
}

export function orthogonalise(given) {
  const a = given.copy();
  for (let k = 0; k < a.shape[1]; k++) {
    a.slice(':', k).divInPlace(nd.dot(a.slice(':', k), a.slice(':', k)).sqrt());
    for (let j = k + 1; j < a.shape[1]; j++)
      a.slice(':', j).subInPlace(a.slice(':', k).mul(nd.dot(a.slice(':', k), a.slice(':', j))));
  }
  return a;
}

export function gram(a) {
  const [n, depth] = a.shape;
  const c = nd.zeros([n, n]);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < depth; k++)
      c.slice(i, range(0, i + 1)).addInPlace(a.slice(range(0, i + 1), k).mul(a.get(i, k)));
  }
  return c;
}

export function sweeps(below, right) {
  const depth = right.shape[2];
  const [upper, x] = [nd.zerosLike(right), nd.zerosLike(right)];
  const at = (cube, k) => cube.slice(':', ':', k);
  for (let k = 1; k < depth; k++) {
    const pivot = nd.div(1, nd.sub(4, at(below, k).mul(at(upper, k - 1))));
    at(upper, k).assign(nd.add(at(below, k), at(below, k - 1)).mul(pivot));
    at(x, k).assign(nd.sub(at(right, k), at(below, k).mul(at(x, k - 1))).mul(pivot));
  }
  for (let k = depth - 2; k >= 0; k--) at(x, k).subInPlace(at(upper, k).mul(at(x, k + 1)));
  return x;
}

export function paths(lengths) {
  const d = lengths.astype('int32');
  for (let k = 0; k < d.shape[0]; k++)
    d.assign(nd.minimum(d, d.slice(':', k, null).add(d.slice(k))));
  return d;
}
