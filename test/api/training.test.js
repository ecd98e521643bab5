// What a training loop needs: models that are classes, auxiliary results, dropout and optimisers.
import * as nd from 'ndlane';
import { describe, expect, test } from 'vitest';

import { assertMatches, assertRefuses } from '../support/compare.js';
import { noise } from '../support/values.js';

const { nn, optim } = nd;

class Dense {
  constructor(weight, activation) {
    Object.assign(this, { weight: nd.array(weight), activation });
  }

  forward(x) {
    return this.activation(nn.linear(x, this.weight));
  }
}

class Model {
  name = 'two layers';
  training = true;
  repeats = 2;
  sizes = [2, 1];
  positions = nd.arange(2, { dtype: 'int32' });
  frozen = nd.quantize(nd.ones(32), 'q8_0');
  rng = nd.random.defaultRng(1);
  layers = [new Dense([[1, 2]], nn.relu), new Dense([[3]], nd.square)];
  extras = new Map([['gain', nd.array(1)]]);

  loss(x) {
    expect([this.repeats, this.sizes, this.rng.random().shape]).toEqual([2, [2, 1], []]);
    const y = this.layers.reduce((h, layer) => layer.forward(h), nd.array(x).pick(this.positions));
    return y.sum().mul(this.extras.get('gain'));
  }
}

describe('gradients', () => {
  test('of a class instance are an instance, in which all but the float arrays pass through', () => {
    const model = new Model();
    model.layers[0].owner = model;
    const grad = nd.grad((own, x) => own.loss(x))(Object.freeze(model), [1, 0]);
    expect([grad instanceof Model, grad.layers[1] instanceof Dense]).toEqual([true, true]);
    expect(grad.layers.map(({ weight }) => weight.toArray())).toEqual([[[18, 0]], [[6]]]);
    expect(grad.layers[0].owner).toBe(grad);
    expect(grad.extras.get('gain').item()).toBe(9);
    for (const key of ['name', 'training', 'repeats', 'sizes', 'positions', 'frozen', 'rng'])
      expect(grad[key]).toBe(model[key]);
    expect(model.layers[0].weight.toArray()).toEqual([[1, 2]]);
  });

  test('pass strings, flags and functions through plain objects, in every transform', () => {
    const given = { x: 3, mode: 'square', on: true, fn: nd.square, none: null };
    const f = ({ x, fn, on }) => (on === true ? fn(x) : x);
    expect(nd.grad(f)(given)).toEqual({ ...given, x: nd.array(6) });
    expect(nd.hessian(f)(given).x.x.item()).toBe(2);
    expect(nd.jvp(f, [given], [{ x: 2 }]).tangent.item()).toBe(12);
    const layer = new Dense([[3]], nd.square);
    expect(nd.hessian((own) => own.forward([2]).sum())(layer).weight.weight.sum().item()).toBe(8);
    expect(nd.stopGradient(layer)).toBeInstanceOf(Dense);
  });

  test('refuse a field that would compute with the original instance', () => {
    class Tied {
      weight = nd.ones(1);
      slope = 2;
      scaled = (x) => x.mul(this.slope);
      total = () => this.weight.sum();
    }
    const [tied, bound] = [new Tied(), new Dense([[1]], nd.square)];
    assertRefuses(() => nd.grad((own) => own.total())(tied), 'ValueError', /at \.total is tied/);
    delete tied.total;
    expect(nd.grad((own) => own.scaled(own.weight).sum())(tied).weight.toArray()).toEqual([2]);
    bound.forward = bound.forward.bind(bound);
    assertRefuses(() => nd.grad((own) => own.forward([1]))(bound), 'ValueError', /make it a method/);
    class Secret {
      #scale = 2;
      weight = nd.ones(1);
      total() {
        return this.weight.mul(this.#scale).sum();
      }
    }
    assertRefuses(() => nd.grad((own) => own.total())(new Secret()), 'ValueError', /no #private members/);
    assertRefuses(() => nd.grad(nd.sum)(new Date(0)), 'DTypeError', /^grad: /);
  });

  test('come with whatever else the function returns, under hasAux', () => {
    const f = (x) => [x.square().sum(), { twice: x.mul(2), best: x.argmax(), note: 'ok', count: 2 }];
    const aux = { twice: nd.array([2, 6]), best: nd.array(1, { dtype: 'int32' }), note: 'ok', count: 2 };
    assertMatches(nd.grad(f, { hasAux: true })([1, 3]), { grad: nd.array([2, 6]), aux });
    const found = nd.valueAndGrad(f, { hasAux: true, argnums: [0] })([1, 3]);
    assertMatches(found, { value: nd.array(10), grad: [nd.array([2, 6])], aux });
    const outer = nd.grad((x) => nd.grad(f, { hasAux: true })(x).aux.twice.sum());
    expect(outer([1, 3]).toArray()).toEqual([2, 2]);
    assertRefuses(() => nd.grad(nd.sum, { hasAux: true })([1]), 'ValueError', /return \[value, aux\]/);
  });
});

test('dropout keeps the mean, and repeats with its generator', () => {
  const x = nd.ones(40_000, { dtype: 'float32' });
  const [first, second] = [1, 1].map((seed) => nn.dropout(x, 0.75, { rng: nd.random.defaultRng(seed) }));
  assertMatches(first, second);
  expect([first.dtype, nd.unique(first).toArray()]).toEqual(['float32', [0, 4]]);
  // Five standard deviations.
  expect(Math.abs(first.mean().item() - 1)).toBeLessThan((5 * Math.sqrt(3)) / 200);
  expect([0, 1].map((p) => nn.dropout([1, NaN], p).toArray())).toEqual([[1, NaN], [0, NaN]]);
  expect(nn.dropout(nd.ma.array([1, null]), 1).toArray()).toEqual([0, null]);
  assertRefuses(() => nn.dropout(x, 1.5), 'ValueError', /^dropout: p must be from 0 to 1/);
  assertRefuses(() => nn.dropout(x, 0.5, { rng: 1 }), 'ValueError', /defaultRng/);
});

test('losses take infinite logits and masked labels, and no targets of another shape', () => {
  const logistic = nn.binaryCrossEntropyWithLogits;
  expect(logistic([Infinity, -Infinity], [1, 0]).item()).toBe(0);
  expect(nd.hessian((x) => logistic(x, 1))(0).item()).toBe(0.25);
  expect(nn.crossEntropy(nd.zeros([2, 2]), nd.ma.array([0, null])).item()).toBe(Math.LN2);
  assertRefuses(() => nn.mseLoss([[1], [2]], [1, 2]), 'ShapeError', /must have shape \[2, 1\]/);
  assertRefuses(() => logistic([1], [1], { weight: [1, 2] }), 'ShapeError', /does not broadcast/);
});

describe.each([
  ['sgd', { lr: 0.1, momentum: 0.9, dampening: 0.5 }],
  ['adam', { lr: 0.1, amsgrad: true }],
  ['adamw', { lr: 0.1 }],
])('%s', (kind, options) => {
  const made = (seed) => ({
    wide: noise([3, 7], 'float64', seed).T,
    layers: [noise([21], 'float32', seed), noise([2], 'bfloat16', seed)],
  });

  test('resumes from its JSON form to the last bit', () => {
    const [params, twins] = [made(1), made(1)];
    const optimizer = optim[kind](params, options);
    let resumed = nd.scope(() => optim[kind](twins, options));
    for (let seed = 2; seed < 6; seed++) {
      for (const each of [optimizer, resumed]) {
        nd.scope(() => each.step(made(seed)));
        each.lr *= 0.9;
      }
      resumed = optim.fromJSON(twins, JSON.stringify(resumed));
    }
    assertMatches(twins, params);
    expect(resumed).toEqual(optimizer);
    expect(resumed).not.toEqual(optim[kind](twins, options));
    expect(params.wide).not.toEqual(made(1).wide);
  });

  test('names the path of a gradient that does not match, and changes nothing', () => {
    const params = made(1);
    const optimizer = optim[kind](params, options);
    const before = optimizer.toJSON();
    const { wide, layers } = made(2);
    for (const [grads, code, message] of [
      [{ wide, layers: [layers[0]] }, 'ValueError', /parameter at \.layers\[1\] has no gradient/],
      [{ wide, layers: [layers[0], null] }, 'ValueError', /\.layers\[1\] has no gradient/],
      [{ wide, layers, more: wide }, 'ValueError', /gradient at \.more has no parameter/],
      [{ wide, layers: [layers[0], wide] }, 'ShapeError', /\.layers\[1\] has shape \[7, 3\]/],
      [{ wide, layers: [layers[0], layers[1].astype('complex64')] }, 'DTypeError', /\.layers\[1\]/],
      [{ wide, layers: [layers[0], nd.ma.array([1, null])] }, 'ValueError', /\.layers\[1\].*masked/],
    ])
      assertRefuses(() => optimizer.step(grads), code, message);
    assertMatches(params, made(1));
    expect(optimizer.toJSON()).toEqual(before);
  });
});

test('optimisers update instances, views, tied weights and variables in place', () => {
  const model = new Model();
  optim.sgd(model, { lr: 0.5 }).step(nd.grad((own) => own.loss([1, 0]))(model));
  expect(model.layers.map(({ weight }) => weight.toArray())).toEqual([[[-8, 2]], [[0]]]);
  const whole = nd.zeros(4);
  const tied = whole.slice('::2').named('unit');
  optim.sgd([tied, tied], { lr: 1 }).step([nd.ones(2), nd.array([1, 2])]);
  expect(whole.toArray()).toEqual([-2, 0, -3, 0]);
  const tape = new nd.Tape();
  const x = tape.variable([3]);
  optim.sgd(x, { lr: 0.25 }).step(tape.gradient(x.square().sum(), x));
  expect(x.toArray()).toEqual([1.5]);
});

test('a step is right where parameters and gradients share memory', () => {
  const square = nd.zeros([2, 2]);
  optim.sgd([square, square.T], { lr: 1 }).step([nd.array([[1, 2], [3, 4]]), nd.array([[10, 20], [30, 40]])]);
  expect(square.toArray()).toEqual([[-11, -32], [-23, -44]]);
  const [a, b] = [nd.array([1, 2]), nd.array([3, 5])];
  optim.sgd([a, b], { lr: 1 }).step([b, a]);
  expect([a.toArray(), b.toArray()]).toEqual([[-2, -3], [2, 3]]);
});

test('a step inside a fused function is taken at every call', () => {
  const [w, twin] = [nd.ones(3), nd.ones(3)];
  const [inside, outside] = [w, twin].map((each) => optim.adam(each, { lr: 0.1 }));
  const fused = nd.fuse((g) => (inside.step(g.mul(2)), g));
  for (const g of [1, 2, 3].map((seed) => noise([3], 'float64', seed))) {
    fused(g);
    outside.step(g.mul(2));
  }
  assertMatches(w, twin);
});

test("version 1 of an optimiser's JSON form opens, and damaged ones are refused", () => {
  // 4 is 0x4010000000000000.
  const velocity = { dtype: 'float64', shape: [1], base64: 'AAAAAAAAEEA=' };
  const changed = (change) => ({ state: { '.w': { velocity: { ...velocity, ...change } } } });
  const options = { lr: 0.5, momentum: 0.5, dampening: 0, nesterov: false, weightDecay: 0 };
  const form = { version: 1, kind: 'sgd', options, steps: 1, state: { '.w': { velocity } } };
  const params = { w: nd.array([10]) };
  optim.fromJSON(params, form).step({ w: [2] });
  expect(params.w.toArray()).toEqual([8]);
  for (const [change, message] of [
    [{ version: 2 }, /version 2 is unknown/],
    [{ kind: 'lion' }, /kind must be one of/],
    [{ steps: -1 }, /steps must be/],
    [{ options: { lr: -1 } }, /lr must be 0 or more/],
    [{ state: {} }, /at \.w has no state/],
    [{ state: { '.w': {} } }, /must have \['velocity'\]/],
    [{ state: { ...form.state, '.b': {} } }, /at \.b has no parameter/],
    [changed({ shape: [] }), /velocity at \.w has shape \[\]/],
    [changed({ dtype: 'int64' }), /float32 or float64/],
    [changed({ dtype: 'float32' }), /not the base64 of 4 bytes/],
    [changed({ base64: 'AAAA' }), /not the base64 of 8 bytes/],
    [changed({ base64: 'AAAA?AAAEEA=' }), /not the base64/],
  ])
    assertRefuses(() => optim.fromJSON(params, { ...form, ...change }), 'FormatError', message);
});

test('optimisers refuse what they could not update, and bad options', () => {
  const w = nd.ones(2);
  assertRefuses(() => optim.sgd({ w, b: 0 }), 'ValueError', /^sgd: the parameter at \.b must be an NDArray/);
  assertRefuses(() => optim.sgd([w.astype('int8')]), 'DTypeError', /at \[0\] must be a real float/);
  assertRefuses(() => optim.adam(w.readonly()), 'ValueError', /read-only/);
  assertRefuses(() => optim.adam({}), 'ValueError', /no array/);
  assertRefuses(() => optim.adam(w, { betas: [0.9, 1] }), 'ValueError', /below 1/);
  assertRefuses(() => optim.sgd(w, { nesterov: true }), 'ValueError', /needs a momentum/);
  assertRefuses(() => optim.adamw(w, { momentum: 1 }), 'ValueError', /unknown option/);
  assertRefuses(() => (optim.sgd(w).lr = NaN), 'ValueError', /lr must be a number/);
});
