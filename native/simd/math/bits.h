// The building blocks of the maths functions: polynomials, exponents, and error-free arithmetic.
#pragma once

#include "simd/math/coefficients.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
inline constexpr int kFractionBits = std::numeric_limits<T>::digits - 1;
template <class T>
inline constexpr int kExponentBias = std::numeric_limits<T>::max_exponent - 1;
template <class T>
inline constexpr T kLeastNormal = std::numeric_limits<T>::min();

// A value that differs between the two precisions.
template <class T>
constexpr T byPrecision(double forSingle, double forDouble) {
  return static_cast<T>(kIsSingle<T> ? forSingle : forDouble);
}

// Adding this to a small number rounds it to an integer, and leaves that in the low bits.
template <class T>
inline constexpr T kRoundingShift = byPrecision<T>(0x1.8p23, 0x1.8p52);

// Horner's rule on the even and the odd terms apart, which halves the chain of dependent steps.
template <class T, size_t kTerms>
NDLANE_INLINE Vec<T> polynomial(Vec<T> x, const T (&coefficients)[kTerms]) {
  const Vec<T> square = x * x;
  Vec<T> parts[2];
  NDLANE_UNROLL
  for (int term = kTerms - 1; term >= 0; --term) {
    Vec<T>& part = parts[term % 2];
    const Vec<T> coefficient = splat(coefficients[term]);
    part = term + 2 >= int{kTerms} ? coefficient : mulAdd(part, square, coefficient);
  }
  return mulAdd(parts[1], x, parts[0]);
}

// 2^n, for whole n in the range of normal numbers.
template <class T>
NDLANE_INLINE Vec<T> powerOfTwo(Vec<T> n) {
  return shiftLeft<kFractionBits<T>>(n + (kRoundingShift<T> + kExponentBias<T>));
}

#ifndef NDLANE_HAS_SCALE_INSTRUCTION
// v·2^n with one rounding, for v near 1 and whole n up to twice the normal range.
template <class T>
NDLANE_INLINE Vec<T> scale(Vec<T> v, Vec<T> n) {
  const Vec<T> half = mulAdd(n, splat(T{0.5}), splat(kRoundingShift<T>)) - kRoundingShift<T>;
  return v * powerOfTwo(half) * powerOfTwo(n - half);
}
#endif

template <class T>
NDLANE_INLINE Vec<T> clamp(Vec<T> v, Plain<T> least, Plain<T> most) {
  return atMost(atLeast(v, splat(least)), splat(most));
}

// The unrounded sum high + low, with about twice the precision of T.
template <class T>
struct Extended {
  Vec<T> high, low;
};

// Exact if `larger` is zero or has an exponent no less than that of `smaller`.
template <class T>
NDLANE_INLINE Extended<T> exactSum(Vec<T> larger, Vec<T> smaller) {
  const Vec<T> high = larger + smaller;
  return {high, (larger - high) + smaller};
}

template <class T>
NDLANE_INLINE Extended<T> exactProduct(Vec<T> a, Vec<T> b) {
  const Vec<T> high = a * b;
  return {high, fma(a, b, -high)};
}

template <class T>
NDLANE_INLINE Extended<T> operator*(Extended<T> a, Extended<T> b) {
  const Extended<T> product = exactProduct(a.high, b.high);
  return {product.high, mulAdd(a.high, b.low, mulAdd(a.low, b.high, product.low))};
}

template <class T>
NDLANE_INLINE Extended<T> extended(const T (&parts)[2]) {
  return {splat(parts[0]), splat(parts[1])};
}

}  // namespace ndlane::NDLANE_TARGET
