// Exponentials and what is built on them. Each holds its bound over the whole range of floats.
#pragma once

#include "simd/math/bits.h"

namespace ndlane::NDLANE_TARGET {

// Beyond this, on either side, exp has overflowed or vanished.
template <class T>
inline constexpr T kExpLimit = byPrecision<T>(105, 750);

// x = n·ln 2 + r + rest, with whole n, |r| ≤ ln(2)/2, and r exact.
template <class T>
struct ExpArgument {
  Vec<T> n, r, rest;
};

template <class T>
NDLANE_INLINE ExpArgument<T> reduceForExp(Vec<T> x) {
  const Vec<T> shift = splat(kRoundingShift<T>);
  const Vec<T> n = mulAdd(x, splat(std::numbers::log2e_v<T>), shift) - shift;
  return {n, fma(n, splat(-Coefficients<T>::kLn2[0]), x), n * -Coefficients<T>::kLn2[1]};
}

template <class T>
NDLANE_INLINE Vec<T> expm1Reduced(Vec<T> r) {
  return mulAdd(r * r, polynomial(r, Coefficients<T>::kExp), r);
}

// exp(x)·2^kShift, within 1.5 ULP.
template <int kShift = 0, class T>
NDLANE_INLINE Vec<T> exp(Vec<T> x) {
  const auto [n, r, rest] = reduceForExp(clamp(x, -kExpLimit<T>, kExpLimit<T>));
  return scale(expm1Reduced(r + rest) + 1, kShift == 0 ? n : n + kShift);
}

// Within 1.5 ULP, and exact for whole x.
template <class T>
NDLANE_INLINE Vec<T> exp2(Vec<T> x) {
  x = clamp(x, kExpLimit<T> * T{-1.5}, kExpLimit<T> * T{1.5});
  const Vec<T> n = round<Rounding::Nearest>(x);
  return scale(expm1Reduced((x - n) * std::numbers::ln2_v<T>) + 1, n);
}

// Within 2.5 ULP.
template <class T>
NDLANE_INLINE Vec<T> expm1(Vec<T> x) {
  const auto [n, r, rest] = reduceForExp(clamp(x, -40, byPrecision<T>(89, 710)));
  // 2^n (1 + p) - 1, by way of 2^(n-1), which stays finite for every finite result.
  const Vec<T> power = powerOfTwo(n - 1);
  const Vec<T> half = mulAdd(power, expm1Reduced(r + rest), power - T{0.5});
  return select(abs(x) < T{0x1p-60}, x, half + half);
}

// Within 3 ULP.
template <class T>
NDLANE_INLINE Vec<T> tanh(Vec<T> x) {
  const Vec<T> a = atMost(abs(x), splat(T{20}));
  const auto [n, r, rest] = reduceForExp(a + a);
  const Vec<T> power = powerOfTwo(n);
  const Vec<T> t = mulAdd(power, expm1Reduced(r + rest), power - 1);
  return (t / (t + 2)) | signBit(x);
}

// Within 2 ULP.
template <class T>
NDLANE_INLINE Vec<T> cosh(Vec<T> x) {
  const Vec<T> half = exp<-1>(abs(x));
  return half + T{0.25} / half;
}

// Within 3 ULP.
template <class T>
NDLANE_INLINE Vec<T> sinh(Vec<T> x) {
  const Vec<T> a = abs(x);
  const Vec<T> t = expm1(a);
  Vec<T> result = (t + t / (t + 1)) * T{0.5};
  if (const Mask<T> large = a > 80; any(large)) result = select(large, exp<-1>(a), result);
  return result | signBit(x);
}

// 1 / (1 + exp(-x)), within 3 ULP. It takes exp of a negative number only, so nothing overflows.
template <class T>
NDLANE_INLINE Vec<T> sigmoid(Vec<T> x) {
  const Vec<T> small = exp(-abs(x));
  return select(x < 0, small, splat(T{1})) / (small + 1);
}

// Within 2 ULP.
template <class T>
NDLANE_INLINE Vec<T> erf(Vec<T> x) {
  const Vec<T> a = atMost(abs(x), splat(T{6}));
  const Vec<T> square = a * a;
  Vec<T> result = mulAdd(a, polynomial(square, Coefficients<T>::kErf), a);
  if (const Mask<T> far = a > 1; any(far)) {
    const Vec<T> scaled = polynomial((a - T{2.5}) / (a + T{2.5}), Coefficients<T>::kErfc);
    result = select(far, mulAdd(-exp(-square), scaled, splat(T{1})), result);
  }
  return result | signBit(x);
}

}  // namespace ndlane::NDLANE_TARGET
