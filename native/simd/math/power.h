// Powers, roots and remainders. Each holds its bound over the whole range of floats.
#pragma once

#include "simd/math/logarithm.h"

namespace ndlane::NDLANE_TARGET {

// Its error before the last rounding is well under half an ULP, so that pow() of small whole
// numbers is exact.
template <class T>
NDLANE_INLINE Vec<T> expExtended(Extended<T> x) {
  const auto [n, coarse, rest] = reduceForExp(clamp(x.high, -kExpLimit<T>, kExpLimit<T>));
  const Extended<T> r =
      exactSum(coarse, rest + select(abs(x.high) < kExpLimit<T>, x.low, zeros<T>()));
  const Extended<T> head = exactSum(splat(T{1}), r.high);
  const Vec<T> small = mulAdd(r.low, head.high, head.low);
  return scale(
      head.high + mulAdd(r.high * r.high, polynomial(r.high, Coefficients<T>::kExp), small), n);
}

template <class T>
NDLANE_INLINE Mask<T> isWhole(Vec<T> v) {
  return round<Rounding::Down>(v) == v;
}

// Within 1.5 ULP, with the special values of C.
template <class T>
NDLANE_INLINE Vec<T> powInGeneral(Vec<T> x, Vec<T> y) {
  const LogArgument<T> reduced = reduceForLog(abs(x));
  Extended<T> logarithm = logExtended(reduced);
  logarithm.high = select(isFinite(reduced.exponent), logarithm.high, reduced.exponent);
  const Extended<T> product = exactProduct(logarithm.high, y);
  Vec<T> result = expExtended(Extended<T>{product.high, mulAdd(logarithm.low, y, product.low)});
  if (!any(isNan(result) | !(x > 0))) [[likely]] {
    return result;
  }
  const Mask<T> whole = isWhole(y);
  result = select(whole & !isWhole(y * T{0.5}), result | signBit(x), result);
  result = select((x < 0) & isFinite(x) & !whole, splat(kNan<T>), result);
  return select((y == 0) | (x == 1) | ((x == -1) & isInfinite(y)), splat(T{1}), result);
}

// Squares are most of all powers, and take one exactly rounded product.
template <class T>
NDLANE_INLINE Vec<T> pow(Vec<T> x, Vec<T> y) {
  const Mask<T> squares = y == 2;
  return any(!squares) ? select(squares, x * x, powInGeneral(x, y)) : x * x;
}

// Within 1 ULP, and exact for cubes: one step of Newton's method, with an exact residual.
template <class T>
NDLANE_INLINE Vec<T> cbrt(Vec<T> x) {
  const Mask<T> tiny = abs(x) < kLeastNormal<T> * T{0x1p60};
  const Vec<T> a = abs(x) * select(tiny, splat(T{0x1p90}), splat(T{1}));
  const Vec<T> guess = exp2(log2(a) * (T{1} / 3));
  const Extended<T> square = exactProduct(guess, guess);
  const Vec<T> residual = mulAdd(square.low, guess, fma(square.high, guess, -a));
  const Vec<T> root =
      (guess - residual / (square.high * 3)) * select(tiny, splat(T{0x1p-30}), splat(T{1}));
  return select((a > 0) & isFinite(a), root | signBit(x), x);
}

// Within 1.5 ULP. Scaling by a power of two keeps the squares in range.
template <class T>
NDLANE_INLINE Vec<T> hypot(Vec<T> a, Vec<T> b) {
  constexpr T kEdge = byPrecision<T>(0x1p50, 0x1p450), kStep = byPrecision<T>(0x1p90, 0x1p600);
  const Vec<T> larger = maximum(abs(a), abs(b));
  const Mask<T> huge = larger > kEdge, tiny = larger < 1 / kEdge;
  const Vec<T> up = splat(kStep), down = splat(1 / kStep), one = splat(T{1});
  const Vec<T> factor = select(huge, down, select(tiny, up, one));
  const Vec<T> x = a * factor, y = b * factor;
  const Vec<T> result = sqrt(mulAdd(x, x, y * y)) * select(huge, up, select(tiny, down, one));
  return select(isInfinite(a) | isInfinite(b), splat(kInfinity<T>), result);
}

// The exact remainder with the sign of `a`, as in C.
template <class T>
NDLANE_INLINE Vec<T> fmod(Vec<T> a, Vec<T> b) {
  const Vec<T> x = abs(a), y = abs(b);
  const Vec<T> quotient = round<Rounding::Down>(x / y);
  const Vec<T> rest = fma(-quotient, y, x);
  // The division may have rounded up to the next whole number.
  const Vec<T> result = copySign(select(rest < 0, rest + y, rest), a);
  const Mask<T> rare = !((quotient < kRoundingShift<T> / 2) & isFinite(y));
  if (!any(rare)) return result;
  return patchLanes(
      rare, result, [](T p, T q) { return std::fmod(p, q); }, a, b);
}

// The remainder with the sign of `b`, as in Python.
template <class T>
NDLANE_INLINE Vec<T> floorMod(Vec<T> a, Vec<T> b) {
  const Vec<T> rest = fmod(a, b);
  return select(rest == 0, signBit(b), select((rest < 0) ^ (b < 0), rest + b, rest));
}

// The quotient that goes with floorMod(). floor(a / b) would be wrong where the division rounds up.
template <class T>
NDLANE_INLINE Vec<T> floorDivide(Vec<T> a, Vec<T> b) {
  const Vec<T> rest = fmod(a, b);
  Vec<T> quotient = (a - rest) / b;
  quotient = select(((rest < 0) ^ (b < 0)) & !(rest == 0), quotient - 1, quotient);
  Vec<T> whole = round<Rounding::Down>(quotient);
  whole = select(quotient - whole > T{0.5}, whole + 1, whole);
  return select(b == 0, a / b, select(quotient == 0, signBit(a) ^ signBit(b), whole));
}

}  // namespace ndlane::NDLANE_TARGET
