// A CommonJS module. It compiles with the strictest settings, and without Node's own types.
import * as nd from 'ndlane';
import { register } from 'ndlane/cluster';

const a = nd.zeros([2, 3], { dtype: 'float32' });
export const product: nd.NDArray<'float32', [2, 2]> = a.matmul(a.T);
export const data: Float32Array = product.exp().data;
export const total: number = a.sum().item();
export const rank: number = nd.linalg.lstsq(a, nd.ones([2])).rank.item();
export const table: Promise<string[]> = nd.io.readCsv('a.csv').then(({ columns }) => columns);
export const define: (...given: never[]) => unknown = register;

const model = new nd.affine.Model();
const x = model.variable([2], { lower: 0 });
model.constrain(nd.affine.concatenate([x, [1]]).sum(), '<=', 4);
export const best = model.maximize(x.sum());

// @ts-expect-error: the shapes do not align
a.matmul(a);
