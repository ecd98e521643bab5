// The operations that follow from a back end's own. Include a back end first.
#pragma once

#include "simd/complex_memory.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
inline constexpr int kLanes = kRealLanes<Real<T>>;

// A constant in the type of `like`.
template <class T, class Value>
NDLANE_INLINE Vec<T> splatLike(Vec<T> /*like*/, Value value) {
  return splat(constant<T>(value));
}

template <class T>
NDLANE_INLINE Vec<T> zeros() {
  return splat(T{});
}

// A number beside a vector stands for every lane.
template <class T>
using Plain = std::type_identity_t<T>;
template <class T>
NDLANE_INLINE Vec<T> operator+(Vec<T> a, Plain<T> b) {
  return a + splat(b);
}
template <class T>
NDLANE_INLINE Vec<T> operator-(Vec<T> a, Plain<T> b) {
  return a - splat(b);
}
template <class T>
NDLANE_INLINE Vec<T> operator-(Plain<T> a, Vec<T> b) {
  return splat(a) - b;
}
template <class T>
NDLANE_INLINE Vec<T> operator*(Vec<T> a, Plain<T> b) {
  return a * splat(b);
}
template <class T>
NDLANE_INLINE Vec<T> operator/(Plain<T> a, Vec<T> b) {
  return splat(a) / b;
}
template <class T>
NDLANE_INLINE Mask<T> operator==(Vec<T> a, Plain<T> b) {
  return a == splat(b);
}
template <class T>
NDLANE_INLINE Mask<T> operator<(Vec<T> a, Plain<T> b) {
  return a < splat(b);
}
template <class T>
NDLANE_INLINE Mask<T> operator>(Vec<T> a, Plain<T> b) {
  return splat(b) < a;
}
template <class T>
NDLANE_INLINE Mask<T> operator>=(Vec<T> a, Plain<T> b) {
  return splat(b) <= a;
}

template <class T>
NDLANE_INLINE Vec<T> signBit(Vec<T> v) {
  return v & splat(T{-0.0});
}

template <class T>
NDLANE_INLINE Vec<T> operator-(Vec<T> v) {
  if constexpr (kIsFloat<T>)
    return v ^ splat(T{-0.0});
  else
    return zeros<T>() - v;
}

template <class T>
NDLANE_INLINE Vec<T> abs(Vec<T> v) {
  if constexpr (kIsFloat<T>)
    return v & splat(std::bit_cast<T>(~BitsOf<T>{0} >> 1));
  else if constexpr (std::is_signed_v<T>)
    return maximum(v, -v);
  else
    return v;
}

template <class T>
NDLANE_INLINE Vec<T> copySign(Vec<T> magnitude, Vec<T> sign) {
  return abs(magnitude) | signBit(sign);
}

template <class T>
inline constexpr T kInfinity = std::numeric_limits<T>::infinity();
template <class T>
inline constexpr T kNan = std::numeric_limits<T>::quiet_NaN();

template <class T>
NDLANE_INLINE Mask<T> isNan(Vec<T> v) {
  return !(v == v);
}
template <class T>
NDLANE_INLINE Mask<T> isInfinite(Vec<T> v) {
  return abs(v) == kInfinity<T>;
}
template <class T>
NDLANE_INLINE Mask<T> isFinite(Vec<T> v) {
  return abs(v) < kInfinity<T>;
}

// a·b + c, fused where that is the fast way.
template <class T>
NDLANE_INLINE Vec<T> mulAdd(Vec<T> a, Vec<T> b, Vec<T> c) {
  if constexpr (kIsFloat<T> && kFastFma)
    return fma(a, b, c);
  else
    return a * b + c;
}

// The lesser and the greater, NaN only if both are.
template <class V>
NDLANE_INLINE V minimumNumber(V a, V b) {
  return select(isNan(a) | (b < a), b, a);
}
template <class V>
NDLANE_INLINE V maximumNumber(V a, V b) {
  return select(isNan(a) | (a < b), b, a);
}

// Like loadPartial and storePartial, but `count` may be a whole vector or more.
template <class T>
NDLANE_INLINE Vec<T> loadUpTo(const T* from, Index count) {
  return count >= kLanes<T> ? load(from) : loadPartial(from, count);
}
template <class T>
NDLANE_INLINE void storeUpTo(T* to, Vec<T> v, Index count) {
  count >= kLanes<T> ? store(to, v) : storePartial(to, v, count);
}

// The elements that lie `step` apart. The compiler puts the vector together in registers.
template <class T>
NDLANE_INLINE Vec<T> loadStrided(const T* from, Index step) {
  T lanes[kLanes<T>];
  NDLANE_UNROLL
  for (int lane = 0; lane < kLanes<T>; ++lane) lanes[lane] = from[lane * step];
  return load(lanes);
}

template <class T, class From>
NDLANE_INLINE Vec<T> loadUpToAs(const From* from, Index count) {
  if constexpr (std::is_same_v<T, From>) return loadUpTo(from, count);
  if (count >= kLanes<T>) return loadAs<T>(from);
  From lanes[kLanes<T>] = {};
  std::memcpy(lanes, from, count * sizeof(From));
  return loadAs<T>(lanes);
}

// True in the first `count` lanes.
template <class T>
NDLANE_INLINE Mask<T> firstLanes(Index count) {
  static constexpr auto kEdge = [] {
    std::array<Bool, 2 * kLanes<T>> bytes{};
    for (int lane = 0; lane < kLanes<T>; ++lane) bytes[lane] = Bool{1};
    return bytes;
  }();
  return loadMask<T>(kEdge.data() + kLanes<T> - count);
}

// Combines the lanes pairwise, into one value.
template <class T, class Combine, int kCount = kLanes<T> / 2>
NDLANE_INLINE T foldLanes(Vec<T> v, Combine combine) {
  if constexpr (kCount == 0)
    return firstLane(v);
  else
    return foldLanes<T, Combine, kCount / 2>(combine(v, slideDown<kCount>(v)), combine);
}

struct Plus {
  template <class V>
  NDLANE_INLINE V operator()(V a, V b) const {
    return a + b;
  }
};

template <class T>
NDLANE_INLINE T sumLanes(Vec<T> v) {
  return foldLanes(v, Plus{});
}

// Replaces the lanes that `rare` marks by a scalar function of the arguments' lanes. This is how a
// vector function hands the far corners of its range to the C library.
template <class T, class Function, class... More>
NDLANE_NOINLINE Vec<T> patchLanes(Mask<Real<T>> rare, Vec<T> result, Function function,
                                  Vec<T> first, More... more) {
  constexpr int kArguments = 1 + sizeof...(More);
  Real<T> marks[kLanes<T>];
  T results[kLanes<T>], arguments[kArguments][kLanes<T>];
  store(marks, select(rare, splat(Real<T>{1}), zeros<Real<T>>()));
  store(results, result);
  store(arguments[0], first);
  (store(arguments[kArguments - 1], more), ...);
  for (int lane = 0; lane < kLanes<T>; ++lane) {
    if (marks[lane] == 0) continue;
    if constexpr (kArguments == 1)
      results[lane] = function(arguments[0][lane]);
    else
      results[lane] = function(arguments[0][lane], arguments[1][lane]);
  }
  return load(results);
}

}  // namespace ndlane::NDLANE_TARGET
