// Moves between the lanes of AVX2 registers.
#pragma once

#include "simd/avx2/types.h"

namespace ndlane::avx2 {

template <int kCount, class T>
NDLANE_INLINE Vec<T> slideDown(Vec<T> v) {
  constexpr int kBytes = kCount * sizeof(T);
  if constexpr (kBytes == 16)
    return withBits<T>(_mm256_permute2x128_si256(bitsOf(v), bitsOf(v), 1));
  else
    return withBits<T>(_mm256_srli_si256(bitsOf(v), kBytes));
}

template <class T>
NDLANE_INLINE T firstLane(Vec<T> v) {
  const int64_t low = _mm_cvtsi128_si64(_mm256_castsi256_si128(bitsOf(v)));
  return std::bit_cast<T>(static_cast<BitsOf<T>>(low));
}

template <class T>
NDLANE_INLINE Vec<T> reverse(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return {_mm256_permutevar8x32_ps(v.raw, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0))};
  else
    return {_mm256_permute4x64_pd(v.raw, 0x1b)};
}

// Shuffles work within each 128-bit half. This puts the middle quarters in order across the halves.
template <class T>
NDLANE_INLINE Vec<T> swapMiddleQuarters(Vec<T> v) {
  return withBits<T>(_mm256_permute4x64_epi64(bitsOf(v), 0xd8));
}

// interleave(), within each half.
template <class T>
NDLANE_INLINE void unpack(Vec<T>& a, Vec<T>& b) {
  const Vec<T> first = a;
  if constexpr (kIsSingle<T>) {
    a = {_mm256_unpacklo_ps(first.raw, b.raw)};
    b = {_mm256_unpackhi_ps(first.raw, b.raw)};
  } else {
    a = {_mm256_unpacklo_pd(first.raw, b.raw)};
    b = {_mm256_unpackhi_pd(first.raw, b.raw)};
  }
}

template <class T>
NDLANE_INLINE void deinterleave(Vec<T>& a, Vec<T>& b) {
  if constexpr (kIsSingle<T>) {
    const __m256 first = a.raw;
    a = {_mm256_shuffle_ps(first, b.raw, 0x88)};
    b = {_mm256_shuffle_ps(first, b.raw, 0xdd)};
  } else {
    unpack(a, b);
  }
  a = swapMiddleQuarters(a);
  b = swapMiddleQuarters(b);
}

template <class T>
NDLANE_INLINE void interleave(Vec<T>& a, Vec<T>& b) {
  a = swapMiddleQuarters(a);
  b = swapMiddleQuarters(b);
  unpack(a, b);
}

// Transposes the four square blocks that the halves form, then exchanges the two off the diagonal.
template <class T>
NDLANE_INLINE void transpose(Vec<T>* rows) {
  constexpr int kHalf = kRealLanes<T> / 2;
  NDLANE_UNROLL
  for (int distance = kHalf / 2; distance > 0; distance /= 2) {
    NDLANE_UNROLL
    for (int row = 0; row < 2 * kHalf; ++row) {
      if (!(row & distance)) unpack(rows[row], rows[row + distance]);
    }
  }
  NDLANE_UNROLL
  for (int row = 0; row < kHalf; ++row) {
    const __m256i upper = bitsOf(rows[row]), lower = bitsOf(rows[row + kHalf]);
    rows[row] = withBits<T>(_mm256_permute2x128_si256(upper, lower, 0x20));
    rows[row + kHalf] = withBits<T>(_mm256_permute2x128_si256(upper, lower, 0x31));
  }
}

template <int kFlip, class T>
NDLANE_INLINE Vec<T> swapLanes(Vec<T> v) {
  constexpr int k = kFlip * sizeof(T) / 4;
  if constexpr (k < 4)
    return {_mm256_shuffle_epi32(v.raw, 0xe4 ^ (0x55 * k))};
  else
    return {_mm256_permutevar8x32_epi32(
        v.raw, _mm256_setr_epi32(k, 1 ^ k, 2 ^ k, 3 ^ k, 4 ^ k, 5 ^ k, 6 ^ k, 7 ^ k))};
}

template <int kBit, class T>
NDLANE_INLINE Vec<T> blendLanes(Vec<T> low, Vec<T> high) {
  constexpr int kWords = kBit * sizeof(T) / 4;
  return {_mm256_blend_epi32(low.raw, high.raw, kWords == 1 ? 0xaa : kWords == 2 ? 0xcc : 0xf0)};
}

template <class T>
NDLANE_INLINE int storeSplit(T* front, T* back, Vec<T> v, Vec<T> pivot) {
  const __m256i below = (v < pivot).raw;
  const unsigned bits = sizeof(T) == 4 ? _mm256_movemask_ps(_mm256_castsi256_ps(below))
                                       : _mm256_movemask_pd(_mm256_castsi256_pd(below));
  const auto* order = kSplitOrders<kRealLanes<T>, sizeof(T) / 4>[bits].data();
  const Vec<T> split{_mm256_permutevar8x32_epi32(
      v.raw, _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(order))))};
  store(front, split);
  store(back - kRealLanes<T>, split);
  return _mm_popcnt_u32(bits);
}

}  // namespace ndlane::avx2
