// One block of a transformer, and a step of training.
import * as nd from 'ndlane';

type Mat = nd.NDArray<'float32', [number, number]>;
type Heads = nd.NDArray<'float32', [number, number, number]>;
type Block = { qkv: Mat; out: Mat; up: Mat; down: Mat };

const rng = nd.random.defaultRng(0);
const weights = (rows: number, columns: number): Mat =>
  rng.normal(0, rows ** -0.5, [rows, columns], { dtype: 'float32' });

export const block = (width: number): Block => ({
  qkv: weights(width, 3 * width),
  out: weights(width, width),
  up: weights(width, 4 * width),
  down: weights(4 * width, width),
});

const inHeads = (x: Mat, heads: number): Heads =>
  x.reshape([x.length, heads, -1]).transpose([1, 0, 2]);

export function forward(p: Block, input: Mat, heads: number): Mat {
  let x = input;
  const [q, k, v] = nd.split(nd.nn.layerNorm(x).matmul(p.qkv), 3, 1).map((t) => inHeads(t, heads));
  const scores = q.matmul(k.swapaxes(1, 2)).div(Math.sqrt(q.shape[2]));
  const causal = nd.tril(nd.ones([x.length, x.length], { dtype: 'bool' }));
  const mixed = nd.nn.softmax(nd.where(causal, scores, -Infinity), -1).matmul(v);
  x = x.add(mixed.swapaxes(0, 1).reshape(x.shape).matmul(p.out));
  return x.add(nd.nn.gelu(nd.nn.layerNorm(x).matmul(p.up)).matmul(p.down));
}

export function step(p: Block, x: Mat, y: Mat): number {
  const loss = (params: Block) => forward(params, x, 4).sub(y).square().mean();
  const { value, grad } = nd.valueAndGrad(loss)(p);
  p.up = p.up.sub(grad.up.mul(0.01));
  p.down.subInPlace(grad.down.mul(0.01));
  return value.item();
}
