// Circular and hyperbolic functions. Angles are in radians, and integers give float64.
import { unary } from './define.js';

/** The sine. */
export const sin = unary({ name: 'sin', rule: 'inexact' });

/** The cosine. */
export const cos = unary({ name: 'cos', rule: 'inexact' });

/** The inverse cosine, from 0 to π. */
export const acos = unary({ name: 'acos', rule: 'inexact' });

/** The hyperbolic tangent. */
export const tanh = unary({ name: 'tanh', rule: 'inexact' });
