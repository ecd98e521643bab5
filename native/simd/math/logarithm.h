// Logarithms and what is built on them. Each holds its bound over the whole range of floats.
#pragma once

#include "simd/math/exponential.h"

namespace ndlane::NDLANE_TARGET {

// x = 2^exponent · (1 + f), with 1 + f between √½ and √2. For x that is not positive and finite,
// f is 0 and the exponent is the logarithm itself: infinite or NaN.
template <class T>
struct LogArgument {
  Vec<T> exponent, f;
};

template <class T>
NDLANE_INLINE LogArgument<T> splitNormal(Vec<T> x) {
  using Bits = BitsOf<T>;
  constexpr auto kOne = std::bit_cast<Bits>(T{1});
  constexpr auto kRootHalf = std::bit_cast<Bits>(std::numbers::sqrt2_v<T> / 2);
  constexpr Bits kFraction = (Bits{1} << kFractionBits<T>)-1;
  // The offset carries into the exponent field just when the significand passes √2.
  const Vec<Bits> bits = bitCast<Bits>(x) + (kOne - kRootHalf);
  const Vec<T> field = bitCast<T>(shiftRight<kFractionBits<T>>(bits)) | splat(kRoundingShift<T>);
  return {field - (kRoundingShift<T> + kExponentBias<T>),
          bitCast<T>((bits & splat(kFraction)) + kRootHalf) - 1};
}

template <class T>
NDLANE_INLINE LogArgument<T> reduceForLog(Vec<T> x) {
  if (!any(!((x >= kLeastNormal<T>)&(x < kInfinity<T>)))) [[likely]] {
    return splitNormal(x);
  }
  const Mask<T> subnormal = x < kLeastNormal<T>;
  const auto [exponent, f] = splitNormal(select(subnormal, x * T{0x1p60}, x));
  const Mask<T> ordinary = (x > 0) & (x < kInfinity<T>);
  const Vec<T> special = select(x == 0, splat(-kInfinity<T>), select(x < 0, splat(kNan<T>), x));
  return {select(ordinary, select(subnormal, exponent - 60, exponent), special),
          select(ordinary, f, zeros<T>())};
}

// log(1 + f) = 2 atanh(s) with s = f / (2 + f). As 2s = f - sf, the exact f leads the sum.
template <class T>
NDLANE_INLINE Vec<T> log1pReduced(Vec<T> f) {
  const Vec<T> s = f / (f + 2);
  const Vec<T> z = s * s;
  return mulAdd(s, mulAdd(z, polynomial(z, Coefficients<T>::kLog), -f), f);
}

// Within 1.5 ULP.
template <class T>
NDLANE_INLINE Vec<T> log(Vec<T> x) {
  const auto [exponent, f] = reduceForLog(x);
  // The error of ln 2 in T is under a third of an ULP, so its second part is not worth a step.
  return fma(exponent, splat(Coefficients<T>::kLn2[0]), log1pReduced(f));
}

// Within 2.5 ULP, and exact for powers of two.
template <class T>
NDLANE_INLINE Vec<T> log2(Vec<T> x) {
  const auto [exponent, f] = reduceForLog(x);
  return mulAdd(log1pReduced(f), splat(std::numbers::log2e_v<T>), exponent);
}

// The logarithm to about ten bits more than T has, for a finite exponent.
template <class T>
NDLANE_INLINE Extended<T> logExtended(LogArgument<T> x) {
  using C = Coefficients<T>;
  const Extended<T> divisor = exactSum(splat(T{2}), x.f);
  const Vec<T> inverse = T{1} / divisor.high;
  const Vec<T> high = x.f * inverse;
  const Extended<T> s{high, mulAdd(-high, divisor.low, fma(-high, divisor.high, x.f)) * inverse};
  const Extended<T> z = s * s;
  Extended<T> series = exactSum(splat(C::kTwoThirds[0]), z.high * polynomial(z.high, C::kLogTail));
  series.low = series.low + C::kTwoThirds[1];
  const Extended<T> tail = z * s * series;
  const Extended<T> whole = Extended<T>{x.exponent, zeros<T>()} * extended(C::kLn2);
  const Extended<T> first = exactSum(whole.high, s.high + s.high);
  const Extended<T> second = exactSum(first.high, tail.high);
  return exactSum(second.high, (first.low + second.low) + (whole.low + (tail.low + s.low * 2)));
}

// Within 1 ULP, and exact for powers of ten.
template <class T>
NDLANE_INLINE Vec<T> log10(Vec<T> x) {
  const LogArgument<T> reduced = reduceForLog(x);
  const Extended<T> result = logExtended(reduced) * extended(Coefficients<T>::kLog10OfE);
  return select(isFinite(reduced.exponent), result.high + result.low, reduced.exponent);
}

// Within 2.5 ULP.
template <class T>
NDLANE_INLINE Vec<T> log1p(Vec<T> x) {
  const Vec<T> u = x + 1;
  const Vec<T> rough = log(u);
  // What rounding took from 1 + x comes back through the derivative.
  const Vec<T> result = select(isFinite(rough), rough + (x - (u - 1)) / u, rough);
  return select(x == 0, x, result);
}

// From here on, x² + 1 and x² - 1 round to x².
template <class T>
inline constexpr T kHyperbolicLimit = 0x1p28;

// Within 3.5 ULP, like the two that follow.
template <class T>
NDLANE_INLINE Vec<T> asinh(Vec<T> x) {
  const Vec<T> a = abs(x);
  const Mask<T> large = a > kHyperbolicLimit<T>;
  const Vec<T> excess = a * a / (sqrt(mulAdd(a, a, splat(T{1}))) + 1);
  const Vec<T> result = log1p(select(large, a - 1, a + excess));
  return select(large, result + std::numbers::ln2_v<T>, result) | signBit(x);
}

template <class T>
NDLANE_INLINE Vec<T> acosh(Vec<T> x) {
  const Vec<T> t = x - 1;
  const Mask<T> large = x > kHyperbolicLimit<T>;
  const Vec<T> result = log1p(select(large, t, t + sqrt(mulAdd(t, t, t + t))));
  return select(large, result + std::numbers::ln2_v<T>, select(x < 1, splat(kNan<T>), result));
}

template <class T>
NDLANE_INLINE Vec<T> atanh(Vec<T> x) {
  const Vec<T> a = abs(x);
  // 2a / (1 - a), led by the exact 2a.
  const Vec<T> ratio = mulAdd(a + a, a / (T{1} - a), a + a);
  return select(a > 1, splat(kNan<T>), log1p(ratio) * T{0.5}) | signBit(x);
}

// log(exp(a) + exp(b))
template <class T>
NDLANE_INLINE Vec<T> logAddExp(Vec<T> a, Vec<T> b) {
  // Equal infinities have no difference.
  return maximum(a, b) + log1p(exp(select(a == b, zeros<T>(), -abs(a - b))));
}

}  // namespace ndlane::NDLANE_TARGET
