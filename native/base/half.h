// The two 16-bit floats. They are storage formats only: arithmetic happens in float32.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace ndlane {

struct Float16 {
  uint16_t bits;
};
struct BFloat16 {
  uint16_t bits;
};

inline float toFloat(BFloat16 x) { return std::bit_cast<float>(uint32_t{x.bits} << 16); }

inline float toFloat(Float16 x) {
  const uint32_t sign = uint32_t{x.bits & 0x8000u} << 16;
  const uint32_t magnitude = uint32_t{x.bits & 0x7fffu} << 13;
  if (magnitude >= 0x0f800000u) return std::bit_cast<float>(sign | 0x7f800000u | magnitude);
  // The product moves the exponent from one bias to the other, and normalises subnormals.
  const float value = std::bit_cast<float>(magnitude) * 0x1p112f;
  return std::bit_cast<float>(sign | std::bit_cast<uint32_t>(value));
}

// Drops the low `shift` bits, rounding to nearest and ties to even.
constexpr uint32_t shiftRounded(uint32_t bits, int shift) {
  return (bits + (1u << (shift - 1)) - 1 + ((bits >> shift) & 1)) >> shift;
}

inline BFloat16 toBFloat16(float x) {
  const auto bits = std::bit_cast<uint32_t>(x);
  return {static_cast<uint16_t>(x != x ? (bits >> 16) | 0x40 : shiftRounded(bits, 16))};
}

inline Float16 toFloat16(float x) {
  const uint32_t sign = (std::bit_cast<uint32_t>(x) >> 16) & 0x8000u;
  const float magnitude = std::fabs(x);
  uint32_t bits = 0x7e00;
  if (magnitude < 0x1p-14f) {
    // Floats next to 0.5 are spaced as float16 subnormals are, so the addition does the rounding.
    bits = std::bit_cast<uint32_t>(magnitude + 0.5f) - std::bit_cast<uint32_t>(0.5f);
  } else if (magnitude < 65520.0f) {
    bits = shiftRounded(std::bit_cast<uint32_t>(magnitude) - (112u << 23), 13);
  } else if (x == x) {
    bits = 0x7c00;
  }
  return {static_cast<uint16_t>(sign | bits)};
}

// Narrows so that an inexact result is odd. Rounding that to 16 bits gives what one direct rounding
// would, which two roundings to nearest do not.
inline float narrowToOdd(double x) {
  const auto nearest = static_cast<float>(x);
  const uint32_t roundedAway = std::fabs(double{nearest}) > std::fabs(x);
  const uint32_t inexact = double{nearest} != x;
  return std::bit_cast<float>((std::bit_cast<uint32_t>(nearest) - roundedAway) | inexact);
}

}  // namespace ndlane
