// AVX2 registers, their bits and their masks.
#pragma once

namespace ndlane::avx2 {

inline constexpr int kRegisters = 16;
inline constexpr bool kFastFma = true;
inline constexpr bool kHasIntegers = true;

template <class T>
inline constexpr int kRealLanes = 32 / sizeof(T);

template <class T>
struct Vec {
  __m256i raw;
};
template <>
struct Vec<float> {
  __m256 raw;
};
template <>
struct Vec<double> {
  __m256d raw;
};

// A true lane has all its bits set.
template <class T>
struct Mask {
  __m256i raw;
};

// Lays every register type out here, while the instruction set is on. GCC would otherwise do that
// at the end of the unit, and then clear the upper half of such a value on returning it.
template <class... T>
constexpr bool fillRegisters(Types<T...>) {
  return ((sizeof(Vec<T>) == 32 && sizeof(Mask<T>) == 32) && ...);
}
static_assert(fillRegisters(Reals{}));

template <class T>
NDLANE_INLINE __m256i bitsOf(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return _mm256_castps_si256(v.raw);
  else if constexpr (kIsDouble<T>)
    return _mm256_castpd_si256(v.raw);
  else
    return v.raw;
}

template <class T>
NDLANE_INLINE Vec<T> withBits(__m256i bits) {
  if constexpr (kIsSingle<T>)
    return {_mm256_castsi256_ps(bits)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_castsi256_pd(bits)};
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
    return {_mm256_set1_ps(value)};
  else if constexpr (kIsDouble<T>)
    return {_mm256_set1_pd(value)};
  else if constexpr (sizeof(T) == 1)
    return {_mm256_set1_epi8(static_cast<char>(value))};
  else if constexpr (sizeof(T) == 2)
    return {_mm256_set1_epi16(static_cast<int16_t>(value))};
  else if constexpr (sizeof(T) == 4)
    return {_mm256_set1_epi32(static_cast<int32_t>(value))};
  else
    return {_mm256_set1_epi64x(static_cast<int64_t>(value))};
}

template <class T>
NDLANE_INLINE Vec<T> operator&(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm256_and_si256(bitsOf(a), bitsOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator|(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm256_or_si256(bitsOf(a), bitsOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator^(Vec<T> a, Vec<T> b) {
  return withBits<T>(_mm256_xor_si256(bitsOf(a), bitsOf(b)));
}

template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftLeft(Vec<T> v) {
  if constexpr (sizeof(T) == 4)
    return withBits<T>(_mm256_slli_epi32(bitsOf(v), kBits));
  else
    return withBits<T>(_mm256_slli_epi64(bitsOf(v), kBits));
}
template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftRight(Vec<T> v) {
  if constexpr (sizeof(T) == 4)
    return withBits<T>(_mm256_srli_epi32(bitsOf(v), kBits));
  else
    return withBits<T>(_mm256_srli_epi64(bitsOf(v), kBits));
}

template <class T>
NDLANE_INLINE Mask<T> operator&(Mask<T> a, Mask<T> b) {
  return {_mm256_and_si256(a.raw, b.raw)};
}
template <class T>
NDLANE_INLINE Mask<T> operator|(Mask<T> a, Mask<T> b) {
  return {_mm256_or_si256(a.raw, b.raw)};
}
template <class T>
NDLANE_INLINE Mask<T> operator^(Mask<T> a, Mask<T> b) {
  return {_mm256_xor_si256(a.raw, b.raw)};
}
template <class T>
NDLANE_INLINE Mask<T> operator!(Mask<T> m) {
  return {_mm256_xor_si256(m.raw, _mm256_set1_epi32(-1))};
}
template <class T>
NDLANE_INLINE bool any(Mask<T> m) {
  return _mm256_movemask_epi8(m.raw) != 0;
}
template <class T>
NDLANE_INLINE int firstTrue(Mask<T> m) {
  return std::countr_zero(static_cast<uint32_t>(_mm256_movemask_epi8(m.raw))) / int{sizeof(T)};
}
NDLANE_INLINE uint64_t trueBits(Mask<uint8_t> m) {
  return static_cast<uint32_t>(_mm256_movemask_epi8(m.raw));
}

template <class T>
NDLANE_INLINE Vec<T> select(Mask<T> m, Vec<T> ifTrue, Vec<T> ifFalse) {
  if constexpr (kIsSingle<T>)
    return {_mm256_blendv_ps(ifFalse.raw, ifTrue.raw, _mm256_castsi256_ps(m.raw))};
  else if constexpr (kIsDouble<T>)
    return {_mm256_blendv_pd(ifFalse.raw, ifTrue.raw, _mm256_castsi256_pd(m.raw))};
  else
    return {_mm256_blendv_epi8(ifFalse.raw, ifTrue.raw, m.raw)};
}

}  // namespace ndlane::avx2
