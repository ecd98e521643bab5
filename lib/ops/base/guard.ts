// A check of elements that stays in force where they are not known yet.
import { dispatch, type Primitive } from '../../core/dispatch.js';
import { elementsOf } from '../../core/elements.js';
import { ValueError } from '../../core/errors.js';
import { NDArray, stateOf } from '../../core/ndarray.js';
import { current } from '../../core/memory/storage.js';

export const GUARD: Primitive<{ name: string; message: string }> = {
  name: 'guard',
  run([fault], { name, message }) {
    if (!current.interceptor?.hollow && elementsOf(name, fault)[stateOf(fault).first])
      throw new ValueError(`${name}: ${message}`);
    return fault;
  },
};

/** Throws a ValueError if the one element of a bool array is true. */
export function refuseIf(name: string, fault: NDArray, message: string): void {
  dispatch(GUARD, [fault], { name, message });
}
