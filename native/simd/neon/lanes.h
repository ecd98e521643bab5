// Moves between the lanes of NEON registers.
#pragma once

#include "simd/neon/types.h"

namespace ndlane::neon {

template <int kCount, class T>
NDLANE_INLINE Vec<T> slideDown(Vec<T> v) {
  constexpr int kBytes = kCount * sizeof(T);
  return withBytes<Vec<T>>(vextq_u8(bytesOf(v), bytesOf(v), kBytes));
}

template <class T>
NDLANE_INLINE T firstLane(Vec<T> v) {
  return std::bit_cast<T>(static_cast<BitsOf<T>>(vgetq_lane_u64(bitCast<uint64_t>(v).raw, 0)));
}

template <class T>
NDLANE_INLINE Vec<T> reverse(Vec<T> v) {
  if constexpr (kIsSingle<T>) v = {vrev64q_f32(v.raw)};
  return slideDown<kRealLanes<T> / 2>(v);  // which here is a rotation
}

template <class T>
NDLANE_INLINE void interleave(Vec<T>& a, Vec<T>& b) {
  const Vec<T> first = a;
  if constexpr (kIsSingle<T>) {
    a = {vzip1q_f32(first.raw, b.raw)};
    b = {vzip2q_f32(first.raw, b.raw)};
  } else {
    a = {vzip1q_f64(first.raw, b.raw)};
    b = {vzip2q_f64(first.raw, b.raw)};
  }
}

template <class T>
NDLANE_INLINE void deinterleave(Vec<T>& a, Vec<T>& b) {
  if constexpr (kIsSingle<T>) {
    const Vec<T> first = a;
    a = {vuzp1q_f32(first.raw, b.raw)};
    b = {vuzp2q_f32(first.raw, b.raw)};
  } else {
    interleave(a, b);  // with two lanes, it is its own inverse
  }
}

template <class T>
NDLANE_INLINE void transpose(Vec<T>* rows) {
  if constexpr (kIsSingle<T>) {
    interleave(rows[0], rows[2]);
    interleave(rows[1], rows[3]);
    interleave(rows[2], rows[3]);
  }
  interleave(rows[0], rows[1]);
}

}  // namespace ndlane::neon
