// Holds a gradient to central differences.
import assert from 'node:assert';

import * as nd from 'ndlane';

import { noise } from './values.js';

const STEP = 1e-5;
const TOLERANCE = 2e-6;

const arraysOf = (result) =>
  result instanceof nd.NDArray ? [result] : Object.values(result).flatMap(arraysOf);

/** A scalar that depends on every float of a result, and not linearly, so that its second derivatives do too. */
export function scalarised(fn) {
  return (...args) =>
    arraysOf(fn(...args))
      .filter(({ dtype }) => dtype.startsWith('float'))
      .map((part, k) =>
        part
          .mul(noise(part.shape, 'float64', 7 + k))
          .sin()
          .sum(),
      )
      .reduce((a, b) => a.add(b));
}

/** `differentiate(f, options)` is the gradient under test. Each element of each argument is moved in turn. */
export function assertGradient(f, args, differentiate = nd.grad) {
  const gradients = differentiate(f, { argnums: [...args.keys()] })(...args);
  args.forEach((arg, k) => {
    assert.deepEqual(gradients[k].shape, arg.shape);
    for (const [index, value] of arg.entries()) {
      const [above, below] = [STEP, -STEP].map((step) => {
        const moved = arg.copy();
        moved.set(...index, value + step);
        return f(...args.with(k, moved)).item();
      });
      const [got, expected] = [gradients[k].get(...index), (above - below) / (2 * STEP)];
      assert.ok(
        Math.abs(got - expected) <= TOLERANCE * (1 + Math.abs(expected)),
        `argument ${k} at [${index}] has gradient ${got}, not ${expected}`,
      );
    }
  });
}

/** The first derivatives, and then the derivatives of those. */
export function assertToSecondOrder(fn, args, differentiate = nd.grad) {
  const f = scalarised(fn);
  assertGradient(f, args, differentiate);
  assertGradient(scalarised(differentiate(f, { argnums: [...args.keys()] })), args, differentiate);
}
