// The rules of promotion.ts, for the compiler.
import type {
  ComplexDType,
  DType,
  InexactDType,
  IntegerDType,
  SignedDType,
  UnsignedDType,
} from './dtype.js';
import type { WIDER } from './promotion.js';

/** `T`, in a form that the compiler knows to be a dtype even while `T` is still generic. */
export type AsDType<T> = T extends infer D extends DType ? D : never;

type Holders<D extends DType> = D extends DType ? D | Holders<(typeof WIDER)[D][number]> : never;

type Narrowest<Candidates, Order> = Order extends [infer First, ...infer Rest]
  ? First extends Candidates
    ? First
    : Narrowest<Candidates, Rest>
  : never;

type ByWidth = [
  'bool',
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'uint64',
  'float16',
  'bfloat16',
  'float32',
  'float64',
  'complex64',
  'complex128',
];

type Promotions = { [A in DType]: { [B in DType]: Narrowest<Holders<A> & Holders<B>, ByWidth> } };

/** The narrowest dtype that holds both. */
export type Promote<A extends DType, B extends DType> = AsDType<Promotions[A][B]>;

type BesideNumber<D extends DType, V extends number> = D extends IntegerDType
  ? number extends V
    ? D | 'float64'
    : `${V}` extends `${bigint}` | `${string}e+${string}`
      ? D
      : 'float64'
  : Inexact<D>;

/** The dtype of an array of `D` combined with the JavaScript value `V`. */
export type PromoteScalar<D extends DType, V> = V extends boolean
  ? D
  : V extends bigint
    ? D extends 'bool'
      ? 'int64'
      : D
    : V extends number
      ? BesideNumber<D, V>
      : Promote<Inexact<D>, 'complex64'>;

/** Float functions give float64 for integers and bool. */
export type Inexact<D extends DType> = D extends InexactDType ? D : 'float64';

/** The dtype of the parts of a complex dtype. */
export type Real<D extends DType> = D extends ComplexDType
  ? D extends 'complex64'
    ? 'float32'
    : 'float64'
  : D;

/** The dtypes in which positions and counts can be given. */
export type IndexDType = 'int32' | 'int64';

type Widened<D extends DType, ForBool> = D extends 'bool'
  ? ForBool
  : D extends SignedDType
    ? 'int64'
    : D extends UnsignedDType
      ? 'uint64'
      : D;

/** The result of each named rule, for operands that promote to `D`. */
interface Rules<D extends DType> {
  same: D;
  numeric: D extends 'bool' ? 'int8' : D;
  inexact: Inexact<D>;
  magnitude: Real<D>;
  spread: Real<Inexact<D>>;
  comparison: 'bool';
  classification: 'bool';
  logical: 'bool';
  sum: Widened<D, 'int32'>;
  product: Widened<D, 'int64'>;
  position: 'int32';
}

export type Rule = keyof Rules<DType>;

export type Apply<R extends Rule, D extends DType> = AsDType<Rules<D>[R]>;

/** The dtype that an option `T` asks for, or else `Default`. */
export type Chosen<T extends DType | undefined, Default extends DType> = AsDType<
  T extends DType ? T : Default
>;
