// Seeded programs of elementwise statements, which keep their temporaries and write in every way.
import { hash } from 'node:crypto';

import * as nd from 'ndlane';

import { seeded } from './values.js';

const DTYPES = ['float64', 'float64', 'float32', 'int32', 'uint8', 'bool', 'float16', 'int64'];
const UNARY = ['abs', 'square', 'sqrt', 'floor', 'isnan', 'tanh', 'sign', 'copy'];
const BINARY = ['add', 'add', 'mul', 'sub', 'div', 'minimum', 'maximum', 'lt', 'eq', 'mod'];
const KEPT = 12;

/** Runs a program on square arrays. Returns all that it saw: hashes, and errors' messages. */
export async function runStatements(seed, side, count) {
  const next = seeded(seed);
  const below = (limit) => Math.floor(next() * limit);
  const oneOf = (list) => list[below(list.length)];
  const rng = nd.random.defaultRng(seed);
  const fresh = () => rng.uniform(0, 9, [side, side]).astype(oneOf(DTYPES));
  const arrays = Array.from({ length: KEPT }, fresh);
  const any = () => oneOf(arrays);
  const kept = (array) => (arrays[below(KEPT)] = array);
  const seen = [];
  // Which of two NaNs comes out of an op is not defined.
  const see = (array) =>
    seen.push(`${array.dtype} ${hash('md5', nd.where(array.ne(array), 7, array).toTypedArray())}`);

  const operand = () =>
    oneOf([
      any,
      any,
      any,
      () => below(5),
      () => any().T,
      () => any().slice('::-1'),
      () => any().slice(below(side)),
      () => any().slice(':, :1'),
      () => any().slice(0, below(side)),
      () => any().gt(2).astype('int8').neg().view('uint8'),
    ])();
  function expression(depth) {
    if (depth === 0) return any();
    const inner = () => expression(below(3) === 0 ? below(depth) : depth - 1);
    const value = oneOf([
      () => nd[oneOf(BINARY)](inner(), operand()),
      () => nd[oneOf(BINARY)](operand(), inner()),
      () => nd[oneOf(BINARY)](inner(), inner()),
      () => nd[oneOf(UNARY)](inner()),
      () => ((same) => same.mul(same))(inner()),
      () => inner().pow(2),
      () => inner().clip(1, 100).astype(oneOf(DTYPES)),
      () => nd.where(operand(), inner(), operand()),
    ])();
    return below(4) === 0 ? kept(value) : value;
  }
  const some = () => expression(1 + below(5));
  const doubled = nd.fuse((a) => void a.addInPlace(a));
  const gradient = nd.grad((x, w) => x.mul(w).mul(x).add(w).sum());
  const calls = [];
  const STATEMENTS = [
    () => kept(some()),
    () => kept(some()),
    () => kept(fresh()),
    () => see(any()),
    () => any().assign(some().clip(0, 99)),
    () => any().slice('1:, :-1').assign(any().slice(':-1, 1:').mul(2).clip(0, 99)),
    () => any().addInPlace(some()),
    () => nd.mul(some(), operand(), { out: any() }),
    () => any().set(below(side), below(side), 1),
    () => any().fill(below(2)),
    () => any().assignAt([some().gt(3)], 0),
    () => any().sortInPlace(),
    () => rng.shuffle(any()),
    () => doubled(any()),
    () => kept(gradient(any().astype('float64'), some().astype('float64'))),
    () => kept(nd.scope(() => any().add(1).mul(any()).add(any().mul(3)))),
    () => calls.push(nd.async.sort(any())),
    () => {
      const { data } = any();
      data[below(side)] = data[0];
    },
    () => {
      const gone = any();
      gone.dispose();
      for (let k = 0; k < KEPT; k++) if (arrays[k] === gone) arrays[k] = fresh();
    },
  ];
  for (let k = 0; k < count; k++) {
    try {
      oneOf(STATEMENTS)();
    } catch (error) {
      if (!(error instanceof nd.NdError)) throw error;
      seen.push(error.message);
    }
    if (below(40) === 0) (await Promise.all(calls.splice(0))).forEach(see);
  }
  [...arrays, ...(await Promise.all(calls))].forEach(see);
  return seen;
}
