import { uniform } from '../inputs.js';

export const reach = 6;

/** Fuses on the first call, as only the contestant has the library. */
function fusedRow(fn) {
  let fused;
  return {
    ours: ({ a, b }, options, nd) => (fused ??= nd.fuse(fn))(a, b, options ?? {}),
    takesOut: true,
  };
}

/** numpy-ts frees nothing by itself. */
function chained(first, ...steps) {
  return steps.reduce((value, step) => {
    const next = step(value);
    value.dispose();
    return next;
  }, first);
}

export const rows = [
  {
    label: 'float32 six ops with exp, 4·10⁶',
    inputs: { a: uniform('float32', [4e6]), b: uniform('float32', [4e6]) },
    ...fusedRow((a, b) => a.sub(b).square().mul(-0.5).exp().mul(a).add(b)),
    numpy: 'np.exp(np.square(a - b) * -0.5) * a + b',
    torch: '((a - b).square() * -0.5).exp() * a + b',
    ts: (np, { a, b }) =>
      chained(
        np.subtract(a, b),
        np.square,
        (x) => np.multiply(x, -0.5),
        np.exp,
        (x) => np.multiply(x, a),
        (x) => np.add(x, b),
      ),
  },
  {
    label: 'float32 row distances, 100000×128',
    inputs: { a: uniform('float32', [100_000, 128]), b: uniform('float32', [128]) },
    ...fusedRow((a, b) => a.sub(b).square().sum(1).sqrt()),
    numpy: 'np.sqrt(np.square(a - b).sum(1))',
    torch: '(a - b).square().sum(1).sqrt()',
    ts: (np, { a, b }) => chained(np.subtract(a, b), np.square, (x) => np.sum(x, 1), np.sqrt),
  },
];
