// NEON registers, their bits and their masks.
#pragma once

namespace ndlane::neon {

inline constexpr int kRegisters = 32;
inline constexpr bool kFastFma = true;
inline constexpr bool kHasIntegers = true;

template <class T>
inline constexpr int kRealLanes = 16 / sizeof(T);

// Only the result types of these matter.
int8x16_t registerFor(int8_t);
int16x8_t registerFor(int16_t);
int32x4_t registerFor(int32_t);
int64x2_t registerFor(int64_t);
uint8x16_t registerFor(uint8_t);
uint16x8_t registerFor(uint16_t);
uint32x4_t registerFor(uint32_t);
uint64x2_t registerFor(uint64_t);
float32x4_t registerFor(float);
float64x2_t registerFor(double);

template <class T>
struct Vec {
  decltype(registerFor(T{})) raw;
};

// A true lane has all its bits set.
template <class T>
struct Mask {
  decltype(registerFor(BitsOf<T>{})) raw;
};

template <class To, class T>
NDLANE_INLINE Vec<To> bitCast(Vec<T> v) {
  return {std::bit_cast<decltype(Vec<To>::raw)>(v.raw)};
}
template <class To, class T>
NDLANE_INLINE Mask<To> maskCast(Mask<T> m) {
  return {m.raw};
}

// Between a Vec or Mask and its sixteen bytes.
template <class Lanes>
NDLANE_INLINE uint8x16_t bytesOf(Lanes lanes) {
  return std::bit_cast<uint8x16_t>(lanes.raw);
}
template <class Lanes>
NDLANE_INLINE Lanes withBytes(uint8x16_t bytes) {
  return {std::bit_cast<decltype(Lanes::raw)>(bytes)};
}

template <class T>
NDLANE_INLINE Vec<T> splat(T value) {
  if constexpr (kIsSingle<T>)
    return {vdupq_n_f32(value)};
  else if constexpr (kIsDouble<T>)
    return {vdupq_n_f64(value)};
  else if constexpr (std::is_signed_v<T>)
    return bitCast<T>(splat(static_cast<BitsOf<T>>(value)));
  else if constexpr (sizeof(T) == 1)
    return {vdupq_n_u8(value)};
  else if constexpr (sizeof(T) == 2)
    return {vdupq_n_u16(value)};
  else if constexpr (sizeof(T) == 4)
    return {vdupq_n_u32(value)};
  else
    return {vdupq_n_u64(value)};
}

template <class T>
NDLANE_INLINE Vec<T> operator&(Vec<T> a, Vec<T> b) {
  return withBytes<Vec<T>>(vandq_u8(bytesOf(a), bytesOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator|(Vec<T> a, Vec<T> b) {
  return withBytes<Vec<T>>(vorrq_u8(bytesOf(a), bytesOf(b)));
}
template <class T>
NDLANE_INLINE Vec<T> operator^(Vec<T> a, Vec<T> b) {
  return withBytes<Vec<T>>(veorq_u8(bytesOf(a), bytesOf(b)));
}

template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftLeft(Vec<T> v) {
  const auto bits = bitCast<BitsOf<T>>(v).raw;
  if constexpr (sizeof(T) == 4)
    return bitCast<T>(Vec<uint32_t>{vshlq_n_u32(bits, kBits)});
  else
    return bitCast<T>(Vec<uint64_t>{vshlq_n_u64(bits, kBits)});
}
template <int kBits, class T>
NDLANE_INLINE Vec<T> shiftRight(Vec<T> v) {
  const auto bits = bitCast<BitsOf<T>>(v).raw;
  if constexpr (sizeof(T) == 4)
    return bitCast<T>(Vec<uint32_t>{vshrq_n_u32(bits, kBits)});
  else
    return bitCast<T>(Vec<uint64_t>{vshrq_n_u64(bits, kBits)});
}

template <class T>
NDLANE_INLINE Mask<T> operator&(Mask<T> a, Mask<T> b) {
  return withBytes<Mask<T>>(vandq_u8(bytesOf(a), bytesOf(b)));
}
template <class T>
NDLANE_INLINE Mask<T> operator|(Mask<T> a, Mask<T> b) {
  return withBytes<Mask<T>>(vorrq_u8(bytesOf(a), bytesOf(b)));
}
template <class T>
NDLANE_INLINE Mask<T> operator^(Mask<T> a, Mask<T> b) {
  return withBytes<Mask<T>>(veorq_u8(bytesOf(a), bytesOf(b)));
}
template <class T>
NDLANE_INLINE Mask<T> operator!(Mask<T> m) {
  return withBytes<Mask<T>>(vmvnq_u8(bytesOf(m)));
}

// Four bits for each byte of the mask, in one general register.
template <class T>
NDLANE_INLINE uint64_t nibblesOf(Mask<T> m) {
  return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(bytesOf(m)), 4)), 0);
}
template <class T>
NDLANE_INLINE bool any(Mask<T> m) {
  return nibblesOf(m) != 0;
}
template <class T>
NDLANE_INLINE int firstTrue(Mask<T> m) {
  return std::countr_zero(nibblesOf(m)) / int{4 * sizeof(T)};
}
NDLANE_INLINE uint64_t trueBits(Mask<uint8_t> m) {
  const uint8x16_t bits =
      vandq_u8(bytesOf(m), vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
  return vaddv_u8(vget_low_u8(bits)) | uint64_t{vaddv_u8(vget_high_u8(bits))} << 8;
}

template <class T>
NDLANE_INLINE Vec<T> select(Mask<T> m, Vec<T> ifTrue, Vec<T> ifFalse) {
  return withBytes<Vec<T>>(vbslq_u8(bytesOf(m), bytesOf(ifTrue), bytesOf(ifFalse)));
}

}  // namespace ndlane::neon
