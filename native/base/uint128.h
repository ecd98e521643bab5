// The wide product of two words.
#pragma once

#include <cstdint>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#endif

namespace ndlane {

// Arithmetic modulo 2¹²⁸.
struct Uint128 {
  uint64_t low, high;

  static Uint128 product(uint64_t a, uint64_t b) {
#if defined(_MSC_VER) && !defined(__clang__)
    return {a * b, __umulh(a, b)};
#else
    const auto wide = static_cast<__uint128_t>(a) * b;
    return {static_cast<uint64_t>(wide), static_cast<uint64_t>(wide >> 64)};
#endif
  }

  friend Uint128 operator+(Uint128 a, Uint128 b) {
    return {a.low + b.low, a.high + b.high + (a.low + b.low < a.low)};
  }

  friend Uint128 operator*(Uint128 a, Uint128 b) {
    const Uint128 lows = product(a.low, b.low);
    return {lows.low, lows.high + a.low * b.high + a.high * b.low};
  }
};

}  // namespace ndlane
