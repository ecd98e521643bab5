// Arithmetic and comparisons on AVX2.
#pragma once

#include "simd/avx2/types.h"

namespace ndlane::avx2 {

template <class T>
NDLANE_INLINE Vec<T> operator+(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm256_add_ps(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_add_pd(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 1)
    return {_mm256_add_epi8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_add_epi16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_add_epi32(a.raw, b.raw)};
  else
    return {_mm256_add_epi64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator-(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm256_sub_ps(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_sub_pd(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 1)
    return {_mm256_sub_epi8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_sub_epi16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_sub_epi32(a.raw, b.raw)};
  else
    return {_mm256_sub_epi64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator*(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>) {
    return {_mm256_mul_ps(a.raw, b.raw)};
  } else if constexpr (kIsDouble<T>) {
    return {_mm256_mul_pd(a.raw, b.raw)};
  } else if constexpr (sizeof(T) == 1) {
    // There is no product of bytes, so even and odd bytes are multiplied as 16-bit lanes.
    const __m256i even = _mm256_mullo_epi16(a.raw, b.raw);
    const __m256i odd =
        _mm256_mullo_epi16(_mm256_srli_epi16(a.raw, 8), _mm256_srli_epi16(b.raw, 8));
    return {_mm256_or_si256(_mm256_and_si256(even, _mm256_set1_epi16(0xff)),
                            _mm256_slli_epi16(odd, 8))};
  } else if constexpr (sizeof(T) == 2) {
    return {_mm256_mullo_epi16(a.raw, b.raw)};
  } else if constexpr (sizeof(T) == 4) {
    return {_mm256_mullo_epi32(a.raw, b.raw)};
  } else {
    // Long multiplication on 32-bit halves; the product of the high halves overflows away.
    const __m256i cross = _mm256_add_epi64(_mm256_mul_epu32(_mm256_srli_epi64(a.raw, 32), b.raw),
                                           _mm256_mul_epu32(a.raw, _mm256_srli_epi64(b.raw, 32)));
    return {_mm256_add_epi64(_mm256_mul_epu32(a.raw, b.raw), _mm256_slli_epi64(cross, 32))};
  }
}

template <class T>
NDLANE_INLINE Vec<T> operator/(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm256_div_ps(a.raw, b.raw)};
  else
    return {_mm256_div_pd(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> sqrt(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return {_mm256_sqrt_ps(v.raw)};
  else
    return {_mm256_sqrt_pd(v.raw)};
}

template <Rounding kMode, class T>
NDLANE_INLINE Vec<T> round(Vec<T> v) {
  // Rounding lists the modes in the order of their x86 codes.
  constexpr int kControl = static_cast<int>(kMode) | _MM_FROUND_NO_EXC;
  if constexpr (kIsSingle<T>)
    return {_mm256_round_ps(v.raw, kControl)};
  else
    return {_mm256_round_pd(v.raw, kControl)};
}

template <class T>
NDLANE_INLINE Vec<T> fma(Vec<T> a, Vec<T> b, Vec<T> c) {
  if constexpr (kIsSingle<T>)
    return {_mm256_fmadd_ps(a.raw, b.raw, c.raw)};
  else
    return {_mm256_fmadd_pd(a.raw, b.raw, c.raw)};
}

template <int kPredicate, class T>
NDLANE_INLINE Mask<T> compareFloats(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm256_castps_si256(_mm256_cmp_ps(a.raw, b.raw, kPredicate))};
  else
    return {_mm256_castpd_si256(_mm256_cmp_pd(a.raw, b.raw, kPredicate))};
}

template <class T>
NDLANE_INLINE Mask<T> operator==(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>)
    return compareFloats<_CMP_EQ_OQ>(a, b);
  else if constexpr (sizeof(T) == 1)
    return {_mm256_cmpeq_epi8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_cmpeq_epi16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_cmpeq_epi32(a.raw, b.raw)};
  else
    return {_mm256_cmpeq_epi64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Mask<T> operator<(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>) {
    return compareFloats<_CMP_LT_OQ>(a, b);
  } else if constexpr (std::is_unsigned_v<T>) {
    // Only signed comparisons exist. Flipping the top bit maps one order onto the other.
    using Signed = std::make_signed_t<T>;
    const Vec<Signed> top = splat(std::numeric_limits<Signed>::min());
    return maskCast<T>((bitCast<Signed>(a) ^ top) < (bitCast<Signed>(b) ^ top));
  } else if constexpr (sizeof(T) == 1) {
    return {_mm256_cmpgt_epi8(b.raw, a.raw)};
  } else if constexpr (sizeof(T) == 2) {
    return {_mm256_cmpgt_epi16(b.raw, a.raw)};
  } else if constexpr (sizeof(T) == 4) {
    return {_mm256_cmpgt_epi32(b.raw, a.raw)};
  } else {
    return {_mm256_cmpgt_epi64(b.raw, a.raw)};
  }
}

template <class T>
NDLANE_INLINE Mask<T> operator<=(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>)
    return compareFloats<_CMP_LE_OQ>(a, b);
  else
    return !(b < a);
}

// The float instructions give their second operand when either is NaN.
template <class T>
NDLANE_INLINE Vec<T> atMost(Vec<T> v, Vec<T> bound) {
  if constexpr (kIsSingle<T>)
    return {_mm256_min_ps(bound.raw, v.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_min_pd(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int8_t>)
    return {_mm256_min_epi8(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int16_t>)
    return {_mm256_min_epi16(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int32_t>)
    return {_mm256_min_epi32(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 1)
    return {_mm256_min_epu8(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_min_epu16(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_min_epu32(bound.raw, v.raw)};
  else
    return select(bound < v, bound, v);
}

template <class T>
NDLANE_INLINE Vec<T> atLeast(Vec<T> v, Vec<T> bound) {
  if constexpr (kIsSingle<T>)
    return {_mm256_max_ps(bound.raw, v.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_max_pd(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int8_t>)
    return {_mm256_max_epi8(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int16_t>)
    return {_mm256_max_epi16(bound.raw, v.raw)};
  else if constexpr (std::is_same_v<T, int32_t>)
    return {_mm256_max_epi32(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 1)
    return {_mm256_max_epu8(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_max_epu16(bound.raw, v.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_max_epu32(bound.raw, v.raw)};
  else
    return select(v < bound, bound, v);
}

// Makes `result` NaN where `source` is: a true mask lane is itself a NaN.
template <class T>
NDLANE_INLINE Vec<T> spreadNan(Vec<T> result, Vec<T> source) {
  if constexpr (kIsFloat<T>)
    return result | withBits<T>(compareFloats<_CMP_UNORD_Q>(source, source).raw);
  else
    return result;
}
template <class T>
NDLANE_INLINE Vec<T> minimum(Vec<T> a, Vec<T> b) {
  return spreadNan(atMost(a, b), b);
}
template <class T>
NDLANE_INLINE Vec<T> maximum(Vec<T> a, Vec<T> b) {
  return spreadNan(atLeast(a, b), b);
}

}  // namespace ndlane::avx2
