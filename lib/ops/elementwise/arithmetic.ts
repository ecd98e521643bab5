// The arithmetic operators.
import { NUMBERS, REALS } from '../../core/dtype.js';
import { ValueError } from '../../core/errors.js';
import { layoutOf, type NDArray, typeOf } from '../../core/ndarray.js';
import { promote } from '../../core/promotion.js';
import { onlyElement } from '../index/element.js';
import { MIN, reduceAll } from '../reduce/primitive.js';
import { binary, runPlainly, unary } from './define.js';

/** `a + b`. */
export const add = binary({ name: 'add', rule: 'same' });

/** `a - b`. */
export const sub = binary({ name: 'sub', rule: 'same', kinds: NUMBERS });

/** `a * b`. */
export const mul = binary({ name: 'mul', rule: 'same' });

/** `a / b`, which is float64 for integers. */
export const div = binary({ name: 'div', rule: 'inexact' });

/** The remainder of `a / b`, with the sign of `b` as in Python. For integers, a zero `b` gives 0. */
export const mod = binary({ name: 'mod', rule: 'numeric', kinds: REALS });

function hasNegative(name: string, array: NDArray): boolean {
  const { size } = layoutOf(array);
  if (typeOf(array).kind !== 'signed' || size === 0) return false;
  return Number(onlyElement(name, size === 1 ? array : reduceAll(MIN, array))) < 0;
}

/** `a` to the power `b`. A negative integer power of an integer is a ValueError. */
export const pow = binary({ name: 'pow', rule: 'numeric' }, (op, inputs, out) => {
  const [base, exponent] = inputs;
  if (
    promote(typeOf(base), typeOf(exponent)).isInteger &&
    layoutOf(base).size > 0 &&
    hasNegative('pow', exponent)
  ) {
    throw new ValueError(
      'pow: integers cannot be raised to negative powers; cast to a float first',
    );
  }
  return runPlainly(op, inputs, out);
});

/** `-a`. */
export const neg = unary({ name: 'neg', rule: 'same', kinds: NUMBERS });

/** The absolute value, which is real for complex input. */
export const abs = unary({ name: 'abs', rule: 'magnitude' });

/** `a * a`. */
export const square = unary({ name: 'square', rule: 'numeric' });
