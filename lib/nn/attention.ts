// Attention, and what it knows of positions.
import { readFlag, readNumber, readOptions, readWhole } from '../core/arguments.js';
import { dispatch } from '../core/dispatch.js';
import type { Inexact } from '../core/dtype-types.js';
import { computeType, inexactType, types } from '../core/dtype.js';
import { ShapeError, show, ValueError } from '../core/errors.js';
import { type ArrayInput, type CommonOfAll, type Made, typed } from '../core/input-types.js';
import { NDArray, shapeOf, typeOf } from '../core/ndarray.js';
import { promote } from '../core/promotion.js';
import { composed } from '../core/scope.js';
import type { Shape } from '../core/shape.js';
import { swapped } from '../linalg/matrices.js';
import { castTo } from '../ops/base/copy.js';
import { padded } from '../ops/base/views.js';
import { ramp } from '../ops/create/ranges.js';
import { div, mul, pow } from '../ops/elementwise/arithmetic.js';
import { where } from '../ops/elementwise/choice.js';
import { le } from '../ops/elementwise/comparison.js';
import { cos, sin } from '../ops/elementwise/trigonometric.js';
import { multiplied } from '../ops/products/matmul.js';
import { outer } from '../ops/products/tensor.js';
import { type Floated, readReal, TURN_PAIRS } from './rows.js';
import { softmax } from './softmax.js';

function masked(name: string, scores: NDArray, past: number): NDArray {
  const [queries, keys] = shapeOf(scores).slice(-2);
  return composed(name, (): NDArray => {
    const visible = le(
      ramp(name, types.float64, keys),
      padded(name, ramp(name, types.float64, queries, past), 0, 1),
    );
    return where(visible, scores, -Infinity);
  });
}

/**
 * Scores of shape `[…, query, key]`, with -Infinity where the key comes after the query. `past` is
 * the number of keys before the first query, 0 by default.
 */
export function causalMask<const A extends ArrayInput>(
  scores: A,
  options?: { past?: number },
): Floated<A> {
  const name = 'causalMask';
  const { past = 0 } = readOptions(name, options, ['past']);
  return typed(masked(name, readReal(name, scores, 2), readWhole(name, 'past', past, 0)));
}

/** The options of {@link rope}. */
export interface RopeOptions {
  /** The position of the first row; 0 by default. */
  offset?: number;
  /** How many of the first features are turned; by default all. It must be even. */
  dims?: number;
  /** Pair i is turned by `position · scale · base^(-2i / dims)`. By default 10000 and 1. */
  base?: number;
  scale?: number;
  /** Pairs neighbouring features, as GPT-J does. By default, feature i goes with i + dims / 2, as in GPT-NeoX. */
  interleaved?: boolean;
}

/** Rotary position embedding of an array of shape `[…, position, feature]`. The angles are computed in float64. */
export function rope<const A extends ArrayInput>(a: A, options?: RopeOptions): Floated<A> {
  const name = 'rope';
  const x = readReal(name, a, 2);
  const [positions, features] = shapeOf(x).slice(-2);
  const {
    offset = 0,
    dims = features,
    base = 10000,
    scale = 1,
    interleaved,
  } = readOptions(name, options, ['offset', 'dims', 'base', 'scale', 'interleaved']);
  if (readWhole(name, 'dims', dims, 0, features) % 2 !== 0)
    throw new ValueError(`${name}: dims must be even, got ${dims}`);
  if (readNumber(name, 'base', base) <= 0)
    throw new ValueError(`${name}: base must be above 0, got ${base}`);
  const parameters = [Number(readFlag(name, 'interleaved', interleaved))];
  return typed(
    composed(name, () => {
      const rates = mul(
        pow(base, div(ramp(name, types.float64, dims / 2, 0, -2), dims)),
        readNumber(name, 'scale', scale),
      );
      const angles: NDArray = outer(
        ramp(name, types.float64, positions, readNumber(name, 'offset', offset)),
        rates,
      );
      return dispatch(TURN_PAIRS, [x, cos(angles), sin(angles)], { name, parameters });
    }),
  );
}

/** The options of {@link attention}. */
export interface AttentionOptions {
  /** Lets no query see a later key. */
  causal?: boolean;
  /** With `causal`, the number of keys before the first query; 0 by default. */
  past?: number;
  /** The factor of the scores. By default, 1 over the root of the number of features. */
  scale?: number;
}

/** `softmax(q·kᵀ·scale)·v`, for arrays of shape `[…, position, feature]`. The leading axes broadcast. */
export function attention<Q extends ArrayInput, K extends ArrayInput, V extends ArrayInput>(
  q: Q,
  k: K,
  v: V,
  options?: AttentionOptions,
): Made<Inexact<CommonOfAll<[Q, K, V]>>, Shape> {
  const name = 'attention';
  const inputs = [q, k, v].map((each) => readReal(name, each, 2));
  const [own, keyShape, valueShape] = inputs.map(shapeOf);
  const features = own.at(-1) as number;
  const {
    causal,
    past = 0,
    scale = 1 / Math.sqrt(features),
  } = readOptions(name, options, ['causal', 'past', 'scale']);
  if (keyShape.at(-1) !== features || keyShape.at(-2) !== valueShape.at(-2)) {
    throw new ShapeError(
      `${name}: k must have the features of q and the positions of v, got shapes ${inputs.map(shapeOf).map(show).join(', ')}`,
    );
  }
  const type = inexactType(inputs.map(typeOf).reduce(promote));
  return typed(
    composed(name, () => {
      const [queries, keys, values] = inputs.map((input) => castTo(name, input, computeType(type)));
      const scores = multiplied(
        name,
        mul(queries, readNumber(name, 'scale', scale)),
        swapped(name, keys),
      );
      const visible = readFlag(name, 'causal', causal)
        ? masked(name, scores, readWhole(name, 'past', past, 0))
        : scores;
      return castTo(name, multiplied(name, softmax(visible), values), type);
    }),
  );
}
