// Functions of integers and their bits. None traps: division by zero gives 0, and overflow wraps.
#pragma once

#include "kernels/map/divisor.h"

namespace ndlane::NDLANE_TARGET {

// Rounds toward zero. No vector unit divides integers, but a quotient of doubles is close enough
// to truncate rightly for 32 bits, and that does vectorise.
template <class T>
NDLANE_INLINE T truncatedQuotient(T a, T b) {
  if constexpr (sizeof(T) <= 4) {
    using Float = std::conditional_t<sizeof(T) == 4, double, float>;
    using Whole = std::conditional_t<sizeof(T) == 4, T, int32_t>;
    // Dividing by 1 in place of 0 or -1 keeps the quotient in range, and the loop free of branches.
    const bool negates = std::is_signed_v<T> && b == static_cast<T>(-1);
    const T divisor = b == 0 || negates ? 1 : b;
    const auto quotient = static_cast<uint32_t>(
        static_cast<Whole>(static_cast<Float>(a) / static_cast<Float>(divisor)));
    return static_cast<T>((negates ? 0 - quotient : quotient) & (0u - (b != 0)));
  } else if (std::is_signed_v<T> && b == static_cast<T>(-1)) {
    return static_cast<T>(0 - static_cast<uint64_t>(a));
  } else {
    return b == 0 ? 0 : a / b;
  }
}

// An unsigned type that holds T and is not promoted to int.
template <class T>
using Wrapping = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;

template <class T>
NDLANE_INLINE T truncatedRemainder(T a, T b) {
  const auto multiple =
      static_cast<Wrapping<T>>(truncatedQuotient(a, b)) * static_cast<Wrapping<T>>(b);
  return static_cast<T>((static_cast<Wrapping<T>>(a) - multiple) & (Wrapping<T>{0} - (b != 0)));
}

// Whether rounding the quotient down differs from truncating it.
template <class T>
NDLANE_INLINE bool roundedUp(T remainder, T b) {
  return std::is_signed_v<T> && ((remainder != 0) & ((remainder ^ b) < 0));
}

// By squaring. The caller has refused negative exponents.
template <class T>
NDLANE_INLINE T integerPower(T base, T exponent) {
  Wrapping<T> result = 1, square = static_cast<std::make_unsigned_t<T>>(base);
  for (auto bits = static_cast<BitsOf<T>>(exponent); bits != 0; bits >>= 1, square *= square) {
    if (bits & 1) result *= square;
  }
  return static_cast<T>(result);
}

// A negative count is taken as a large one. Without a branch, loops of these shifts vectorise.
// Narrow types shift as 32 bits, since AVX2 has no narrower shift by a vector of counts.
template <bool kLeftward, class T>
NDLANE_INLINE T shifted(T a, T count) {
  constexpr Wrapping<T> kLast = sizeof(Wrapping<T>) * 8 - 1;
  const Wrapping<T> places = static_cast<BitsOf<T>>(count), capped = std::min(places, kLast);
  const Wrapping<T> kept = Wrapping<T>{0} - (places <= kLast);
  if constexpr (kLeftward) return static_cast<T>(static_cast<Wrapping<T>>(a) << capped & kept);
  // A narrow unsigned number is promoted to an int, and so loses all its bits too.
  if constexpr (std::is_signed_v<T> || sizeof(T) < 4) return static_cast<T>(a >> capped);
  return static_cast<T>(static_cast<Wrapping<T>>(a) >> capped & kept);
}

template <class T>
NDLANE_INLINE Wrapping<T> magnitudeOf(T a) {
  // NOLINTNEXTLINE(bugprone-signed-char-misuse): the sign is meant to extend.
  const auto bits = static_cast<Wrapping<T>>(a);
  const Wrapping<T> flips = std::is_signed_v<T> ? 0 - (bits >> (8 * sizeof bits - 1)) : 0;
  return (bits ^ flips) - flips;
}

// Sums of ever wider fields, which vectorise where the instruction for the count does not.
NDLANE_INLINE uint32_t countOnes(uint32_t bits) {
  bits -= bits >> 1 & 0x55555555;
  bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
  return ((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}
NDLANE_INLINE int countOnes(uint64_t bits) { return std::popcount(bits); }

// Floats must be whole, or the result is NaN.
template <class T>
NDLANE_INLINE T commonDivisor(T a, T b) {
  if constexpr (kIsFloat<T>) {
    if (a - std::trunc(a) != 0 || b - std::trunc(b) != 0) return kNan<T>;
    while (b != 0) a = std::exchange(b, std::fmod(a, b));
    return std::abs(a);
  } else {
    return static_cast<T>(std::gcd(magnitudeOf(a), magnitudeOf(b)));
  }
}

template <class T>
NDLANE_INLINE T commonMultiple(T a, T b) {
  const T divisor = commonDivisor(a, b);
  if (divisor == 0) return 0;
  if constexpr (kIsFloat<T>)
    return std::abs(a / divisor * b);
  else
    return static_cast<T>(magnitudeOf(a) / magnitudeOf(divisor) * magnitudeOf(b));
}

template <int kWidth, class List>
void addShifts(KernelTable& table, List types) {
  addElementMap<2, kWidth>(
      table, "leftShift", types, [](auto a, auto count) { return shifted<true>(a, count); },
      kDividing);
  addElementMap<2, kWidth>(
      table, "rightShift", types, [](auto a, auto count) { return shifted<false>(a, count); },
      kDividing);
}

inline void addIntegerFunctions(KernelTable& table) {
  constexpr Integers::With<Bool> kBitwise;
  addSignFreeMap<2>(table, "bitwiseAnd", kBitwise, [](auto a, auto b) { return a & b; });
  addSignFreeMap<2>(table, "bitwiseOr", kBitwise, [](auto a, auto b) { return a | b; });
  addSignFreeMap<2>(table, "bitwiseXor", kBitwise, [](auto a, auto b) { return a ^ b; });
  addSignFreeMap<1>(table, "invert", Integers{}, [](auto a) { return a ^ splatLike(a, -1); });
  addMap<1>(table, "invert", Types<Bool>{}, [](auto a) { return a ^ splatLike(a, 1); });

  constexpr int kWidth = 16;
  // Bytes vectorise only in steps of a whole vector.
  addShifts<2 * kWidth>(table, Types<int8_t, uint8_t>{});
  addShifts<kWidth>(table, Types<int16_t, uint16_t, int32_t, uint32_t, int64_t, uint64_t>{});
  addElementMap<2, kWidth>(
      table, "fmod", Integers{}, [](auto a, auto b) { return truncatedRemainder(a, b); }, kHeavy);
  addDivision<kWidth, true>(table, "mod", Integers{}, []<class T>(T a, T b) {
    const T remainder = truncatedRemainder(a, b);
    return static_cast<T>(remainder + (roundedUp(remainder, b) ? b : 0));
  });
  addDivision<kWidth, false>(table, "floorDivide", Integers{}, []<class T>(T a, T b) {
    return static_cast<T>(truncatedQuotient(a, b) - roundedUp(truncatedRemainder(a, b), b));
  });
  addElementMap<1, kWidth>(
      table, "reciprocal", Integers{}, []<class T>(T a) { return truncatedQuotient(T{1}, a); },
      kHeavy);
  addElementMap<2, 1>(
      table, "pow", Integers{}, [](auto a, auto b) { return integerPower(a, b); }, kVeryHeavy);
  addElementMap<1, kWidth>(
      table, "bitwiseCount", Integers{},
      []<class T>(T a) { return static_cast<T>(countOnes(magnitudeOf(a))); }, kDividing);
  addElementMap<2, 1>(
      table, "gcd", Reals{}, [](auto a, auto b) { return commonDivisor(a, b); }, kLibraryCall);
  addElementMap<2, 1>(
      table, "lcm", Reals{}, [](auto a, auto b) { return commonMultiple(a, b); }, kLibraryCall);
}

}  // namespace ndlane::NDLANE_TARGET
