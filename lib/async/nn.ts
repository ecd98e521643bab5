// The namespace `nd.async.nn`.
import * as layers from '../nn/layers.js';

import type { ArrayInput } from '../core/input-types.js';
import { type Abortable, asyncForm } from './defer.js';

/** `x·weightᵀ + bias`. */
export const linear: <
  const X extends ArrayInput,
  W extends layers.Weights,
  B extends ArrayInput | undefined = undefined,
>(
  x: X,
  weight: W,
  options?: Abortable & { bias?: B },
) => Promise<layers.Layered<X, W, B>> = asyncForm('linear', layers.linear);
