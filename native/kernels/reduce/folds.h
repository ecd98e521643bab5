// The reductions, each as what it makes of an element (lift) and how it joins two results (merge).
#pragma once

#include "simd/complex_vector.h"
#include "simd/math/exponential.h"

namespace ndlane::NDLANE_TARGET {

struct Fold {
  static constexpr bool kCentred = false;
  // Whether neutral() is also the right result for no elements.
  static constexpr bool kHasIdentity = true;

  template <class V>
  static NDLANE_INLINE V lift(V x, V /*center*/) {
    return x;
  }
};

struct Sum : Fold {
  template <class T>
  static constexpr T neutral() {
    return T{};
  }
  template <class V>
  static NDLANE_INLINE V merge(V a, V b) {
    return a + b;
  }
};

struct Product : Fold {
  template <class T>
  static constexpr T neutral() {
    return constant<T>(1);
  }
  template <class V>
  static NDLANE_INLINE V merge(V a, V b) {
    return a * b;
  }
};

// A subnormal product has lost digits, which later factors could hide. As zero it stays in sight.
struct FloatProduct : Product {
  template <class T>
  static NDLANE_INLINE Vec<T> merge(Vec<T> a, Vec<T> b) {
    const Vec<T> product = a * b;
    if constexpr (kIsComplex<T>)
      return select(abs(product.re) + abs(product.im) < kLeastNormal<Real<T>>, zeros<T>(), product);
    else
      return select(abs(product) < kLeastNormal<T>, zeros<T>(), product);
  }
};

struct SquaredDeviation : Sum {
  static constexpr bool kCentred = true;
  template <class V>
  static NDLANE_INLINE V lift(V x, V center) {
    return (x - center) * (x - center);
  }
};

struct ShiftedExp : Sum {
  static constexpr bool kCentred = true;
  template <class V>
  static NDLANE_INLINE V lift(V x, V center) {
    return exp(x - center);
  }
};

template <bool kGreatest>
struct Extreme : Fold {
  static constexpr bool kHasIdentity = false;

  template <class T>
  static constexpr T neutral() {
    using Limits = std::numeric_limits<Real<T>>;
    constexpr Real<T> kMost = Limits::has_infinity ? Limits::infinity() : Limits::max();
    constexpr Real<T> kLeast = Limits::has_infinity ? static_cast<Real<T>>(-kMost) : Limits::min();
    constexpr Real<T> kWorst = kGreatest ? kLeast : kMost;
    if constexpr (kIsComplex<T>)
      return {kWorst, kWorst};
    else
      return kWorst;
  }
  template <class V>
  static NDLANE_INLINE V merge(V a, V b) {
    return kGreatest ? maximum(a, b) : minimum(a, b);
  }

  // Whether a later value takes the place of the best so far. The first NaN beats everything.
  template <class V>
  static NDLANE_INLINE auto beats(V later, V best) {
    return (best == best) & !(kGreatest ? later <= best : best <= later);
  }
};

// On bytes, of which any but zero is true.
template <bool kAny>
struct Truths : Extreme<kAny> {
  static constexpr bool kHasIdentity = true;
  template <class T>
  static constexpr T neutral() {
    return !kAny;
  }
  template <class V>
  static NDLANE_INLINE V lift(V x, V /*center*/) {
    return minimum(x, splatLike(x, 1));
  }
};

template <bool kGreatest>
struct ExtremeNumber : Fold {
  static constexpr bool kHasIdentity = false;
  template <class T>
  static constexpr T neutral() {
    return constant<T>(kNan<Real<T>>);
  }
  template <class V>
  static NDLANE_INLINE V merge(V a, V b) {
    return kGreatest ? maximumNumber(a, b) : minimumNumber(a, b);
  }
};

template <class Base>
struct SkippingNan : Base {
  template <class T>
  static NDLANE_INLINE Vec<T> lift(Vec<T> x, Vec<T> center) {
    return select(isNan(x), splat(Base::template neutral<T>()), Base::lift(x, center));
  }
};

}  // namespace ndlane::NDLANE_TARGET
