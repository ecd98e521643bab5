// Between binary floats and decimal numbers, correctly rounded and in any locale.
#pragma once

#include <cstdint>
#include <string_view>
#include <type_traits>

#include "base/compiler.h"

namespace ndlane {

// digits · 10^exponent
struct Decimal {
  uint64_t digits;
  int exponent;
};

// Any 19 digits fit a word.
inline constexpr int kWordDigits = 19;

template <class T>
T roundDecimal(Decimal value);

// The same for any number of digits, as text without leading zeros.
template <class T>
T roundDigits(std::string_view digits, int exponent);

inline constexpr double kExactPowers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                          1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                          1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// The nearest float.
template <class T>
NDLANE_INLINE T fromDecimal(Decimal value) {
  // Clinger's case: both operands are exact, so that one operation rounds correctly.
  constexpr bool kWide = std::is_same_v<T, double>;
  constexpr int kMost = kWide ? 22 : 10;
  if (value.digits >> (kWide ? 53 : 24) || value.exponent < -kMost || value.exponent > kMost)
    return roundDecimal<T>(value);
  const auto digits = static_cast<T>(static_cast<int64_t>(value.digits));
  return value.exponent < 0 ? digits / static_cast<T>(kExactPowers[-value.exponent])
                            : digits * static_cast<T>(kExactPowers[value.exponent]);
}

// Few digits that read back as a positive, finite value: the fewest, or in rare cases one more.
template <class T>
Decimal toDecimal(T value);

}  // namespace ndlane
