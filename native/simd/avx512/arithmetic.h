// Arithmetic and comparisons on AVX-512.
#pragma once

#include "simd/avx512/types.h"

#define NDLANE_HAS_SCALE_INSTRUCTION 1

namespace ndlane::avx512 {

template <class T>
NDLANE_INLINE Vec<T> operator+(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm512_add_ps(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm512_add_pd(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm512_add_epi32(a.raw, b.raw)};
  else
    return {_mm512_add_epi64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator-(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm512_sub_ps(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm512_sub_pd(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm512_sub_epi32(a.raw, b.raw)};
  else
    return {_mm512_sub_epi64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator*(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm512_mul_ps(a.raw, b.raw)};
  else
    return {_mm512_mul_pd(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator/(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm512_div_ps(a.raw, b.raw)};
  else
    return {_mm512_div_pd(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> sqrt(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return {_mm512_sqrt_ps(v.raw)};
  else
    return {_mm512_sqrt_pd(v.raw)};
}

template <Rounding kMode, class T>
NDLANE_INLINE Vec<T> round(Vec<T> v) {
  constexpr int kControl = static_cast<int>(kMode) | _MM_FROUND_NO_EXC;
  if constexpr (kIsSingle<T>)
    return {_mm512_roundscale_ps(v.raw, kControl)};
  else
    return {_mm512_roundscale_pd(v.raw, kControl)};
}

template <class T>
NDLANE_INLINE Vec<T> fma(Vec<T> a, Vec<T> b, Vec<T> c) {
  if constexpr (kIsSingle<T>)
    return {_mm512_fmadd_ps(a.raw, b.raw, c.raw)};
  else
    return {_mm512_fmadd_pd(a.raw, b.raw, c.raw)};
}

// v·2^n with one rounding. Other back ends build it from the bits of n, in simd/math/bits.h.
template <class T>
NDLANE_INLINE Vec<T> scale(Vec<T> v, Vec<T> n) {
  if constexpr (kIsSingle<T>)
    return {_mm512_scalef_ps(v.raw, n.raw)};
  else
    return {_mm512_scalef_pd(v.raw, n.raw)};
}

template <int kPredicate, class T>
NDLANE_INLINE Mask<T> compareFloats(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {_mm512_cmp_ps_mask(a.raw, b.raw, kPredicate)};
  else
    return {_mm512_cmp_pd_mask(a.raw, b.raw, kPredicate)};
}
template <class T>
NDLANE_INLINE Mask<T> operator==(Vec<T> a, Vec<T> b) {
  return compareFloats<_CMP_EQ_OQ>(a, b);
}
template <class T>
NDLANE_INLINE Mask<T> operator<(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>)
    return compareFloats<_CMP_LT_OQ>(a, b);
  else if constexpr (sizeof(T) == 4)
    return {_mm512_cmplt_epi32_mask(a.raw, b.raw)};
  else
    return {_mm512_cmplt_epi64_mask(a.raw, b.raw)};
}
template <class T>
NDLANE_INLINE Mask<T> operator<=(Vec<T> a, Vec<T> b) {
  return compareFloats<_CMP_LE_OQ>(a, b);
}

template <class T>
NDLANE_INLINE Vec<T> atMost(Vec<T> v, Vec<T> bound) {
  if constexpr (kIsSingle<T>)
    return {_mm512_min_ps(bound.raw, v.raw)};
  else
    return {_mm512_min_pd(bound.raw, v.raw)};
}
template <class T>
NDLANE_INLINE Vec<T> atLeast(Vec<T> v, Vec<T> bound) {
  if constexpr (kIsSingle<T>)
    return {_mm512_max_ps(bound.raw, v.raw)};
  else
    return {_mm512_max_pd(bound.raw, v.raw)};
}
template <class T>
NDLANE_INLINE Vec<T> minimum(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>)
    return select(b == b, atMost(a, b), b);
  else if constexpr (sizeof(T) == 4)
    return {_mm512_min_epi32(a.raw, b.raw)};
  else
    return {_mm512_min_epi64(a.raw, b.raw)};
}
template <class T>
NDLANE_INLINE Vec<T> maximum(Vec<T> a, Vec<T> b) {
  if constexpr (kIsFloat<T>)
    return select(b == b, atLeast(a, b), b);
  else if constexpr (sizeof(T) == 4)
    return {_mm512_max_epi32(a.raw, b.raw)};
  else
    return {_mm512_max_epi64(a.raw, b.raw)};
}

}  // namespace ndlane::avx512
