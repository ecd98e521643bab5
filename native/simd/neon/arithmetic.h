// Arithmetic and comparisons on NEON. Where the sign makes no difference, signed integers use the
// unsigned instruction.
#pragma once

#include "simd/neon/types.h"

namespace ndlane::neon {

template <class T>
NDLANE_INLINE Vec<BitsOf<T>> asUnsigned(Vec<T> v) {
  return bitCast<BitsOf<T>>(v);
}

template <class T>
NDLANE_INLINE Vec<T> operator+(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vaddq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vaddq_f64(a.raw, b.raw)};
  else if constexpr (std::is_signed_v<T>)
    return bitCast<T>(asUnsigned(a) + asUnsigned(b));
  else if constexpr (sizeof(T) == 1)
    return {vaddq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vaddq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vaddq_u32(a.raw, b.raw)};
  else
    return {vaddq_u64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator-(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vsubq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vsubq_f64(a.raw, b.raw)};
  else if constexpr (std::is_signed_v<T>)
    return bitCast<T>(asUnsigned(a) - asUnsigned(b));
  else if constexpr (sizeof(T) == 1)
    return {vsubq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vsubq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vsubq_u32(a.raw, b.raw)};
  else
    return {vsubq_u64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> operator*(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>) {
    return {vmulq_f32(a.raw, b.raw)};
  } else if constexpr (kIsDouble<T>) {
    return {vmulq_f64(a.raw, b.raw)};
  } else if constexpr (std::is_signed_v<T>) {
    return bitCast<T>(asUnsigned(a) * asUnsigned(b));
  } else if constexpr (sizeof(T) == 1) {
    return {vmulq_u8(a.raw, b.raw)};
  } else if constexpr (sizeof(T) == 2) {
    return {vmulq_u16(a.raw, b.raw)};
  } else if constexpr (sizeof(T) == 4) {
    return {vmulq_u32(a.raw, b.raw)};
  } else {
    // Long multiplication on 32-bit halves; the product of the high halves overflows away.
    const uint32x4_t cross =
        vmulq_u32(vreinterpretq_u32_u64(a.raw), vrev64q_u32(vreinterpretq_u32_u64(b.raw)));
    return {vmlal_u32(vshlq_n_u64(vpaddlq_u32(cross), 32), vmovn_u64(a.raw), vmovn_u64(b.raw))};
  }
}

template <class T>
NDLANE_INLINE Vec<T> operator/(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vdivq_f32(a.raw, b.raw)};
  else
    return {vdivq_f64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> sqrt(Vec<T> v) {
  if constexpr (kIsSingle<T>)
    return {vsqrtq_f32(v.raw)};
  else
    return {vsqrtq_f64(v.raw)};
}

template <Rounding kMode>
NDLANE_INLINE Vec<float> round(Vec<float> v) {
  if constexpr (kMode == Rounding::Nearest)
    return {vrndnq_f32(v.raw)};
  else if constexpr (kMode == Rounding::Down)
    return {vrndmq_f32(v.raw)};
  else if constexpr (kMode == Rounding::Up)
    return {vrndpq_f32(v.raw)};
  else
    return {vrndq_f32(v.raw)};
}
template <Rounding kMode>
NDLANE_INLINE Vec<double> round(Vec<double> v) {
  if constexpr (kMode == Rounding::Nearest)
    return {vrndnq_f64(v.raw)};
  else if constexpr (kMode == Rounding::Down)
    return {vrndmq_f64(v.raw)};
  else if constexpr (kMode == Rounding::Up)
    return {vrndpq_f64(v.raw)};
  else
    return {vrndq_f64(v.raw)};
}

template <class T>
NDLANE_INLINE Vec<T> fma(Vec<T> a, Vec<T> b, Vec<T> c) {
  if constexpr (kIsSingle<T>)
    return {vfmaq_f32(c.raw, a.raw, b.raw)};
  else
    return {vfmaq_f64(c.raw, a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Mask<T> operator==(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vceqq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vceqq_f64(a.raw, b.raw)};
  else if constexpr (std::is_signed_v<T>)
    return maskCast<T>(asUnsigned(a) == asUnsigned(b));
  else if constexpr (sizeof(T) == 1)
    return {vceqq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vceqq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vceqq_u32(a.raw, b.raw)};
  else
    return {vceqq_u64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Mask<T> operator<(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vcltq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vcltq_f64(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int8_t>)
    return {vcltq_s8(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int16_t>)
    return {vcltq_s16(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int32_t>)
    return {vcltq_s32(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int64_t>)
    return {vcltq_s64(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 1)
    return {vcltq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vcltq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vcltq_u32(a.raw, b.raw)};
  else
    return {vcltq_u64(a.raw, b.raw)};
}

template <class T>
NDLANE_INLINE Mask<T> operator<=(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vcleq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vcleq_f64(a.raw, b.raw)};
  else
    return !(b < a);
}

template <class T>
NDLANE_INLINE Vec<T> minimum(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vminq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vminq_f64(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int8_t>)
    return {vminq_s8(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int16_t>)
    return {vminq_s16(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int32_t>)
    return {vminq_s32(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 1)
    return {vminq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vminq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vminq_u32(a.raw, b.raw)};
  else
    return select(b < a, b, a);
}

template <class T>
NDLANE_INLINE Vec<T> maximum(Vec<T> a, Vec<T> b) {
  if constexpr (kIsSingle<T>)
    return {vmaxq_f32(a.raw, b.raw)};
  else if constexpr (kIsDouble<T>)
    return {vmaxq_f64(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int8_t>)
    return {vmaxq_s8(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int16_t>)
    return {vmaxq_s16(a.raw, b.raw)};
  else if constexpr (std::is_same_v<T, int32_t>)
    return {vmaxq_s32(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 1)
    return {vmaxq_u8(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 2)
    return {vmaxq_u16(a.raw, b.raw)};
  else if constexpr (sizeof(T) == 4)
    return {vmaxq_u32(a.raw, b.raw)};
  else
    return select(a < b, b, a);
}

template <class T>
NDLANE_INLINE Vec<T> atMost(Vec<T> v, Vec<T> bound) {
  return minimum(v, bound);
}
template <class T>
NDLANE_INLINE Vec<T> atLeast(Vec<T> v, Vec<T> bound) {
  return maximum(v, bound);
}

}  // namespace ndlane::neon
