// AVX-512 registers, their bits and their masks.
#pragma once

namespace ndlane::avx512 {

inline constexpr int kRegisters = 32;
inline constexpr bool kFastFma = true;
inline constexpr bool kHasIntegers = false;

template <class T>
inline constexpr int kRealLanes = 64 / sizeof(T);

template <class T>
struct Vec {
  __m512i raw;
};
template <>
struct Vec<float> {
  __m512 raw;
};
template <>
struct Vec<double> {
  __m512d raw;
};

// Lays the integer registers out while the instruction set is on; avx2/types.h says why.
static_assert(sizeof(Vec<int32_t>) == 64 && sizeof(Vec<uint32_t>) == 64 &&
              sizeof(Vec<int64_t>) == 64 && sizeof(Vec<uint64_t>) == 64);

// One bit for each lane.
template <class T>
using MaskBits = std::conditional_t<sizeof(T) == 4, __mmask16, __mmask8>;
template <class T>
struct Mask {
  MaskBits<T> raw;
};
template <class T>
NDLANE_INLINE Mask<T> maskOf(unsigned bits) {
  return {static_cast<MaskBits<T>>(bits)};
}

template <class T>
NDLANE_INLINE __m512i bitsOf(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return _mm512_castps_si512(v.raw);
  else if constexpr (kIsDouble<T>)
    return _mm512_castpd_si512(v.raw);
  else
    return v.raw;
}

template <class T>
NDLANE_INLINE Vec<T> withBits(__m512i bits) {
  if constexpr (kIsSingle<T>)
    return {_mm512_castsi512_ps(bits)};
  else if constexpr (kIsDouble<T>)
    return {_mm512_castsi512_pd(bits)};
  else
    return {bits};
}

template <class To, class T>
NDLANE_INLINE Vec<To> bitCast(Vec<T> v) {
  return withBits<To>(bitsOf(v));
}
template <class To, class T>
NDLANE_INLINE Mask<To> maskCast(Mask<T> m) {
  return {m.raw};
}

template <class T>
NDLANE_INLINE Vec<T> splat(T value) {
  if constexpr (kIsSingle<T>)
    return {_mm512_set1_ps(value)};
  else if constexpr (kIsDouble<T>)
    return {_mm512_set1_pd(value)};
  else if constexpr (sizeof(T) == 4)
    return {_mm512_set1_epi32(static_cast<int32_t>(value))};
  else
    return {_mm512_set1_epi64(static_cast<int64_t>(value))};
}

template <class T>
NDLANE_INLINE Vec<T> operator&(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm512_and_si512(bitsOf(a), bitsOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator|(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm512_or_si512(bitsOf(a), bitsOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator^(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm512_xor_si512(bitsOf(a), bitsOf(b)));
}

template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftLeft(Vec<T> v) {
  if constexpr (sizeof(T) == 4)
    return withBits<T>(_mm512_slli_epi32(bitsOf(v), kBits));
  else
    return withBits<T>(_mm512_slli_epi64(bitsOf(v), kBits));
}
template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftRight(Vec<T> v) {
  if constexpr (sizeof(T) == 4)
    return withBits<T>(_mm512_srli_epi32(bitsOf(v), kBits));
  else
    return withBits<T>(_mm512_srli_epi64(bitsOf(v), kBits));
}

template <class T>
NDLANE_INLINE Mask<T> operator&(Mask<T> a, Mask<T> b) {
  return maskOf<T>(a.raw & b.raw);
}
template <class T>
NDLANE_INLINE Mask<T> operator|(Mask<T> a, Mask<T> b) {
  return maskOf<T>(a.raw | b.raw);
}
template <class T>
NDLANE_INLINE Mask<T> operator^(Mask<T> a, Mask<T> b) {
  return maskOf<T>(a.raw ^ b.raw);
}
template <class T>
NDLANE_INLINE Mask<T> operator!(Mask<T> m) {
  return maskOf<T>(~m.raw);
}
template <class T>
NDLANE_INLINE bool any(Mask<T> m) {
  return m.raw != 0;
}
template <class T>
NDLANE_INLINE int firstTrue(Mask<T> m) {
  return std::countr_zero(unsigned{m.raw});
}

template <class T>
NDLANE_INLINE Vec<T> select(Mask<T> m, Vec<T> ifTrue, Vec<T> ifFalse) {
  if constexpr (kIsSingle<T>)
    return {_mm512_mask_blend_ps(m.raw, ifFalse.raw, ifTrue.raw)};
  else if constexpr (kIsDouble<T>)
    return {_mm512_mask_blend_pd(m.raw, ifFalse.raw, ifTrue.raw)};
  else if constexpr (sizeof(T) == 4)
    return {_mm512_mask_blend_epi32(m.raw, ifFalse.raw, ifTrue.raw)};
  else
    return {_mm512_mask_blend_epi64(m.raw, ifFalse.raw, ifTrue.raw)};
}

}  // namespace ndlane::avx512
