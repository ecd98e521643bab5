// The value of a cast for one element: the definition that every vector cast agrees with.
#pragma once

#include <limits>

#include "base/dtype.h"

namespace ndlane {

// C++ leaves this undefined out of range, and CPUs differ. We give on every CPU what NumPy gives on
// x86: the least int32 or int64, wrapped to the narrower types.
template <class To, class From>
To truncateToInteger(From x) {
  if constexpr (std::is_same_v<To, uint64_t>) {
    constexpr auto kHalfRange = static_cast<From>(0x1p63);
    return x >= kHalfRange
               ? static_cast<To>(truncateToInteger<int64_t>(x - kHalfRange)) ^ (To{1} << 63)
               : static_cast<To>(truncateToInteger<int64_t>(x));
  } else {
    using Wide =
        std::conditional_t<sizeof(To) == 8 || std::is_same_v<To, uint32_t>, int64_t, int32_t>;
    constexpr auto kLeast = static_cast<From>(std::numeric_limits<Wide>::min());
    return static_cast<To>(static_cast<Wide>(x >= kLeast && x < -kLeast ? x : kLeast));
  }
}

template <class To, class From>
To convert(From x) {
  if constexpr (std::is_same_v<From, Bool>) {
    return convert<To>(static_cast<uint8_t>(x != Bool{}));
  } else if constexpr (std::is_same_v<To, From>) {
    return x;
  } else if constexpr (kIsHalf<From>) {
    return convert<To>(toFloat(x));
  } else if constexpr (std::is_same_v<To, Bool>) {
    return static_cast<Bool>(!(x == From{}));
  } else if constexpr (kIsComplex<To> && kIsComplex<From>) {
    return {convert<Real<To>>(x.re), convert<Real<To>>(x.im)};
  } else if constexpr (kIsComplex<To>) {
    return {convert<Real<To>>(x), 0};
  } else if constexpr (kIsComplex<From>) {
    return convert<To>(x.re);
  } else if constexpr (kIsHalf<To> && !std::is_same_v<From, float>) {
    return convert<To>(narrowToOdd(static_cast<double>(x)));
  } else if constexpr (std::is_same_v<To, Float16>) {
    return toFloat16(x);
  } else if constexpr (std::is_same_v<To, BFloat16>) {
    return toBFloat16(x);
  } else if constexpr (std::is_integral_v<To> && std::is_floating_point_v<From>) {
    return truncateToInteger<To>(x);
  } else {
    return static_cast<To>(x);
  }
}

}  // namespace ndlane
