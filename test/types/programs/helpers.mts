// The small functions that every project starts with.
import * as nd from 'ndlane';
import type { NDArray } from 'ndlane';

export type Mat = NDArray<'float32', [number, number]>;
export type Vec = NDArray<'float32', [number]>;

export const head = (x: Mat, n: number): Mat => x.slice(nd.range(0, n));
export const row = (x: Mat, i: number): Vec => x.slice(i);
export const twice = <D extends nd.FloatDType>(x: NDArray<D>): NDArray<D> => x.add(x);
export const doubled = <D extends nd.DType>(x: NDArray<D>): NDArray<D> => nd.add(x, x);
export const stepped = <D extends nd.IntegerDType>(x: NDArray<D>): NDArray<D> => x.add(1).mul(x);
export const clipped = <D extends nd.RealDType>(x: NDArray<D>): NDArray<D> => x.clip(0, 1).abs();
export const project = <N extends number, K extends number, M extends number>(
  x: NDArray<'float32', [N, K]>,
  w: NDArray<'float32', [K, M]>,
): NDArray<'float32', [N, M]> => x.matmul(w);
export const flipped = <N extends number, M extends number>(
  x: NDArray<'float64', [N, M]>,
): NDArray<'float64', [M, N]> => x.T.sub(x.mean(1)).exp();

export function standardised<D extends nd.FloatDType, S extends nd.Shape>(
  x: NDArray<D, S>,
): NDArray<D, S> {
  const centred = x.sub(x.mean(0, { keepdims: true }));
  return centred.div(centred.square().mean(0).add(1e-5).sqrt());
}

export function gated<D extends nd.FloatDType>(x: NDArray<D>, w: NDArray<D>): NDArray<D> {
  let y = x;
  for (let k = 0; k < 3; k++) y = nd.nn.softmax(y.matmul(w).mul(0.5)).mul(y.gt(0)).add(y);
  return nd.where(y.lt(0), y.neg(), nd.concatenate([y, nd.zerosLike(y)]).slice('::2')).sum(0);
}

export const joined = <D extends nd.DType>(parts: NDArray<D>[]): NDArray<D> => nd.vstack(parts);

export const solved = <D extends 'float32' | 'float64'>(a: NDArray<D>, b: NDArray<D>): NDArray<D> =>
  nd.linalg.solve(a.T.matmul(a), a.T.dot(b));

// The types of these are inferred, and must have names in the declarations.
export const spread = (x: NDArray) => x.mean().sqrt();
export const sizes = (x: NDArray) => ({ sum: x.sum(), norm: x.abs(), svd: nd.linalg.svd(x) });
export const halved = <D extends nd.FloatDType, S extends nd.Shape>(x: NDArray<D, S>) => x.div(2);
export const extremes = (x: Mat) => x.extrema(0);
export const missing = (x: Mat) => nd.ma.maskedInvalid(x).mean(0);
export const gradient = nd.valueAndGrad((x: Mat) => x.square().sum());
export const running = nd.stream.moments();
export const table = nd.io.decodeCsv('a\n1');

export async function everyday(path: string, someMat: Mat, other: Vec): Promise<number> {
  let v = nd.array([1, 2, 3]);
  v = v.pick(v.gt(1));
  let grow = nd.zeros([0, 2], { dtype: 'float32' });
  grow = nd.concatenate([grow, someMat]);
  let part = grow.slice(0);
  part = other;
  const loaded: Mat = (await nd.io.readNpy(path)).expect('float32', [null, null]);
  v.set(v.argmax(), 0);
  let total = halved(part).slice(other.argmin()).item();
  for (let i = 0; i < loaded.length; i++) total += loaded.get(i, v.argmin());
  return total;
}
