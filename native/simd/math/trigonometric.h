// Circular functions and their inverses. Each holds its bound over the whole range of floats.
#pragma once

#include "simd/math/bits.h"

namespace ndlane::NDLANE_TARGET {

// Up to here, three floats hold enough bits of π/2. Larger angles go to the C library.
template <class T>
inline constexpr T kAngleLimit = byPrecision<T>(0x1p18, 0x1p40);

// An angle as a number of quarter turns, and the sine and cosine of what remains.
template <class T>
struct ReducedAngle {
  Vec<T> turns;  // offset by kRoundingShift, so that the count is in the low bits
  Vec<T> sine, cosine;

  NDLANE_INLINE Mask<T> isOdd() const {
    return (shiftLeft<sizeof(T) * 8 - 1>(turns) | splat(T{1})) < 0;
  }
  // The sine of the angle and `extraTurns` more quarter turns.
  NDLANE_INLINE Vec<T> sineAfter(T extraTurns) const {
    const ReducedAngle turned{extraTurns == 0 ? turns : turns + extraTurns, sine, cosine};
    return select(turned.isOdd(), cosine, sine) ^
           signBit(shiftLeft<sizeof(T) * 8 - 2>(turned.turns));
  }
};

template <class T>
NDLANE_INLINE ReducedAngle<T> reduceAngle(Vec<T> magnitude) {
  using C = Coefficients<T>;
  const Vec<T> turns =
      mulAdd(magnitude, splat(2 * std::numbers::inv_pi_v<T>), splat(kRoundingShift<T>));
  const Vec<T> n = kRoundingShift<T> - turns;
  const Vec<T> coarse = fma(n, splat(C::kHalfPi[0]), magnitude);  // exact
  // The product is rounded first, so that both rounding errors can be recovered exactly.
  const Vec<T> fine = n * C::kHalfPi[1];
  const Vec<T> r = coarse + fine;
  const Vec<T> low =
      mulAdd(n, splat(C::kHalfPi[2]), fma(n, splat(C::kHalfPi[1]), -fine)) + ((coarse - r) + fine);
  const Vec<T> z = r * r;
  const Vec<T> sine = r + mulAdd(r * z, polynomial(z, C::kSin), low);
  const Vec<T> curve = mulAdd(z, polynomial(z, C::kCos), splat(T{-0.5}));
  return {turns, sine, mulAdd(z, curve, -(r * low)) + 1};
}

template <class T, class Function>
NDLANE_INLINE Vec<T> withLargeAngles(Vec<T> result, Vec<T> x, Function function) {
  const Mask<T> rare = abs(x) > kAngleLimit<T>;
  return any(rare) ? patchLanes(rare, result, function, x) : result;
}

// Within 2 ULP.
template <class T>
NDLANE_INLINE Vec<T> sin(Vec<T> x) {
  const Vec<T> result = reduceAngle(abs(x)).sineAfter(0) ^ signBit(x);
  return withLargeAngles(result, x, [](double a) { return static_cast<T>(std::sin(a)); });
}

// Within 2 ULP.
template <class T>
NDLANE_INLINE Vec<T> cos(Vec<T> x) {
  const Vec<T> result = reduceAngle(abs(x)).sineAfter(1);
  return withLargeAngles(result, x, [](double a) { return static_cast<T>(std::cos(a)); });
}

// Within 3.5 ULP.
template <class T>
NDLANE_INLINE Vec<T> tan(Vec<T> x) {
  const ReducedAngle<T> angle = reduceAngle(abs(x));
  const Mask<T> odd = angle.isOdd();
  const Vec<T> result =
      select(odd, -angle.cosine, angle.sine) / select(odd, angle.sine, angle.cosine);
  return withLargeAngles(result ^ signBit(x), x,
                         [](double a) { return static_cast<T>(std::tan(a)); });
}

// turns·π/2 + angle, for `turns` of 0, ½, 1, 1½ or 2.
template <class T>
NDLANE_INLINE Vec<T> addQuarterTurns(Vec<T> turns, Vec<T> angle) {
  using C = Coefficients<T>;
  return mulAdd(turns, splat(C::kHalfPi[0]), mulAdd(turns, splat(C::kHalfPi[1]), angle));
}

// asin(a) up to ½; where `far`, acos(a), which is 2 asin(√((1 - a) / 2)).
template <class T>
NDLANE_INLINE Vec<T> arcFromNearestAxis(Vec<T> a, Mask<T> far) {
  const Vec<T> z = select(far, (T{1} - a) * T{0.5}, a * a);
  const Vec<T> s = select(far, sqrt(z) * 2, a);
  return mulAdd(s * z, polynomial(z, Coefficients<T>::kAsin), s);
}

// Within 3 ULP.
template <class T>
NDLANE_INLINE Vec<T> asin(Vec<T> x) {
  const Mask<T> far = abs(x) > T{0.5};
  const Vec<T> arc = arcFromNearestAxis(abs(x), far);
  return select(far, addQuarterTurns(splat(T{1}), -arc), arc) | signBit(x);
}

// Within 2 ULP.
template <class T>
NDLANE_INLINE Vec<T> acos(Vec<T> x) {
  const Mask<T> far = abs(x) > T{0.5};
  const Vec<T> arc = arcFromNearestAxis(abs(x), far) ^ signBit(x);
  const Vec<T> turns = select(far, select(x < 0, splat(T{2}), zeros<T>()), splat(T{1}));
  return addQuarterTurns(turns, select(far, arc, -arc));
}

// The angle of (x, y) in the first quadrant, or where `mirrored` that of (-x, y).
template <class T>
NDLANE_INLINE Vec<T> angleOf(Vec<T> y, Vec<T> x, Mask<T> mirrored) {
  constexpr T kEighthTangent = std::numbers::sqrt2_v<T> - 1;
  // Measure from the nearest of the two axes and the diagonal.
  const Mask<T> steep = x < y * kEighthTangent, beyondFlat = x * kEighthTangent < y;
  const Vec<T> t = select(steep, -x, select(beyondFlat, y - x, y)) /
                   select(steep, y, select(beyondFlat, y + x, x));
  const Vec<T> turns = select(steep, splat(T{1}), select(beyondFlat, splat(T{0.5}), zeros<T>()));
  const Vec<T> z = t * t;
  const Vec<T> arc = mulAdd(t * z, polynomial(z, Coefficients<T>::kAtan), t);
  return addQuarterTurns(select(mirrored, T{2} - turns, turns), select(mirrored, -arc, arc));
}

// Within 3.5 ULP, like atan2.
template <class T>
NDLANE_INLINE Vec<T> atan(Vec<T> x) {
  return angleOf(abs(x), splat(T{1}), zeros<T>() < 0) | signBit(x);
}

template <class T>
NDLANE_INLINE Vec<T> atan2(Vec<T> y, Vec<T> x) {
  const Vec<T> sum = abs(x) + abs(y);
  const Mask<T> origin = sum == 0;
  const Vec<T> one = splat(T{1});
  const Vec<T> result =
      angleOf(abs(y), select(origin, one, abs(x)), copySign(one, x) < 0) | signBit(y);
  const Mask<T> rare = !(origin | ((sum > kLeastNormal<T> * 8) & isFinite(sum)));
  if (!any(rare)) return result;
  return patchLanes(
      rare, result, [](T p, T q) { return std::atan2(p, q); }, y, x);
}

}  // namespace ndlane::NDLANE_TARGET
