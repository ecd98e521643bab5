// The rules of the kernels of neural networks.
import { dispatch } from '../../core/dispatch.js';
import { computeType, inexactType } from '../../core/dtype.js';
import { NDArray, typeOf } from '../../core/ndarray.js';
import { swapped } from '../../linalg/matrices.js';
import { dequantized, type Quantization } from '../../nn/quantized.js';
import { type Rowwise, TURN_PAIRS } from '../../nn/rows.js';
import { castTo } from '../../ops/base/copy.js';
import { add, mul, neg, reciprocal, square, sub } from '../../ops/elementwise/arithmetic.js';
import { where } from '../../ops/elementwise/choice.js';
import { erf, exp, sigmoid, sqrt } from '../../ops/elementwise/exponential.js';
import { multiplied } from '../../ops/products/matmul.js';
import { mean } from '../../ops/reduce/moments.js';
import { sum } from '../../ops/reduce/totals.js';
import { any } from '../../ops/reduce/truths.js';
import { bilinear } from '../idle.js';
import { pull, type Rules, type Step } from '../rule.js';
import { slope } from './elementwise.js';

const ROWS = { axis: -1, keepdims: true } as const;
const wholeRows = (g: NDArray): NDArray => any(g, ROWS);
const CUBIC = 0.044715;
const TWICE_ROOT = 2 * Math.sqrt(2 / Math.PI);

/** The slope of x·sigmoid(u), given that of u. */
function gatedSlope(x: NDArray, u: NDArray, uSlope: NDArray | number): NDArray {
  const gate: NDArray = sigmoid(u);
  return add(gate, mul(mul(mul(gate, sub(1, gate)), x), uSlope));
}

/** The normalised rows, and 1 over their spreads. */
function normalised(a: NDArray, step: Step<Rowwise>): NDArray[] {
  const [eps, centres] = step.parameters.parameters;
  return step.once(() => {
    const x = castTo(step.name, a, computeType(inexactType(typeOf(a))));
    const centred: NDArray = centres ? sub(x, mean(x, ROWS)) : x;
    const factor: NDArray = reciprocal(sqrt(add(mean(square(centred), ROWS), eps)));
    return [mul(centred, factor), factor];
  });
}

export const NN_RULES: Rules = {
  relu: slope('r', (g, r) => where(r, g, 0)),
  step: [],
  silu: slope('a', (g, a) => mul(g, gatedSlope(a, a, 1))),
  gelu: slope('a', (g, a) => {
    const density = mul(exp(mul(square(a), -0.5)), 1 / Math.sqrt(2 * Math.PI));
    return mul(g, add(mul(add(erf(mul(a, Math.SQRT1_2)), 1), 0.5), mul(a, density)));
  }),
  geluTanh: slope('a', (g, a) => {
    const bend: NDArray = mul(square(a), CUBIC * TWICE_ROOT);
    return mul(g, gatedSlope(a, mul(a, add(bend, TWICE_ROOT)), add(mul(bend, 3), TWICE_ROOT)));
  }),

  softmax: pull<Rowwise>(
    'r',
    (
      g,
      [r],
      {
        parameters: {
          parameters: [tookLog],
        },
      },
    ) => (tookLog ? sub(g, mul(exp(r), sum(g, ROWS))) : mul(r, sub(g, sum(mul(g, r), ROWS)))),
    wholeRows,
  ),

  normalise: [
    pull<Rowwise>(
      'ab',
      (g, [a, weight], step) => {
        const [unit, factor] = normalised(a, step);
        const weighted: NDArray = mul(g, castTo(step.name, weight, typeOf(g)));
        const across: NDArray = sub(weighted, mul(unit, mean(mul(weighted, unit), ROWS)));
        return mul(
          step.parameters.parameters[1] ? sub(across, mean(weighted, ROWS)) : across,
          factor,
        );
      },
      wholeRows,
    ),
    pull<Rowwise>(
      'a',
      (g, [a], step) => mul(g, normalised(a, step)[0]),
      (g) => g,
    ),
    pull('', (g) => g),
  ],

  turnPairs: [
    pull<Rowwise>('bc', (g, [cosines, sines], { parameters }) =>
      dispatch(TURN_PAIRS, [g, cosines, neg(sines)], parameters),
    ),
  ],

  linear: [
    bilinear<{ format?: Quantization }>('b', (g, weight, { name, parameters: { format } }) =>
      multiplied(name, g, format ? dequantized(name, weight, format) : weight),
    ),
    bilinear('a', (g, x, { name }) => multiplied(name, swapped(name, g), x)),
  ],
};
