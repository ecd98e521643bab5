// stopGradient and customGrad: gradients that a user blocks or supplies.
import { readTarget } from '../core/arrays/allocate.js';
import { NDArray } from '../core/arrays/ndarray.js';
import { requireFunction } from '../core/calls/arguments.js';
import { dispatch, layerOf, type Primitive } from '../core/calls/dispatch.js';
import { mapVariables } from '../core/calls/tree.js';
import { readArray } from '../ops/base/operands.js';
import { trackedPart, trackingOf, Trail } from './trail.js';
import type { Given, Gradient } from './signatures.js';

function cut(array: NDArray): NDArray {
  const layer = layerOf(array);
  if (layer instanceof Trail) return cut(trackingOf(array)?.beneath as NDArray);
  return layer?.over ? layer.over(array, cut) : array;
}

/**
 * The values of `value`, which every tape treats as constants. It also takes whatever `grad` takes
 * as an argument.
 */
export function stopGradient<const T>(value: T): Gradient<T> {
  return mapVariables('stopGradient', value, (leaf) =>
    cut(readArray('stopGradient', leaf)),
  ) as Gradient<T>;
}

export interface Custom {
  readonly name: string;
  readonly forward: (...inputs: NDArray[]) => unknown;
  readonly backward: (...given: NDArray[]) => unknown;
}

const NAME = 'customGrad';

const CUSTOM: Primitive<Custom> = {
  name: NAME,
  run: (inputs, { forward }) => readTarget(NAME, 'the result', forward(...inputs)),
};

/**
 * A function of arrays with a gradient of your own. `forward` gets untracked arrays, so it may do
 * anything with them. `backward` gets the gradient of the result, the result and the arguments, and
 * gives a gradient for each argument, or `null` for none. Written in `nd` ops, it nests.
 *
 * @example
 * const rounded = nd.customGrad((x) => x.round(), (upstream) => upstream);
 * nd.grad((x) => rounded(x).mul(3).sum())(nd.array([0.4])); // [3]
 */
export function customGrad<Args extends NDArray[], R extends NDArray>(
  forward: (...args: Args) => R,
  backward: (upstream: R, result: R, ...args: Args) => NDArray | readonly (NDArray | null)[],
): (...args: { [K in keyof Args]: Given<Args[K]> }) => R {
  requireFunction(NAME, forward);
  requireFunction(NAME, backward);
  const custom = { name: NAME, forward, backward } as unknown as Custom;
  return (...args) => {
    const inputs = args.map((arg) => readArray(NAME, arg));
    const isTracked = inputs.some((input) => layerOf(trackedPart(input)) instanceof Trail);
    return (isTracked ? dispatch(CUSTOM, inputs, custom) : CUSTOM.run(inputs, custom)) as R;
  };
}
