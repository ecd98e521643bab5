// Roots, exponentials and logarithms. Each gives float64 for integers and bool.
import { REALS } from '../../core/dtype.js';
import { unary } from './define.js';

/** The square root. */
export const sqrt = unary({ name: 'sqrt', rule: 'inexact' });

/** e to the power of each element. */
export const exp = unary({ name: 'exp', rule: 'inexact' });

/** The natural logarithm. */
export const log = unary({ name: 'log', rule: 'inexact' });

/** The logistic function, `1 / (1 + exp(-a))`. */
export const sigmoid = unary({ name: 'sigmoid', rule: 'inexact', kinds: REALS });
