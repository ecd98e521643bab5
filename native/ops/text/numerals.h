// Reading numbers as people write them.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>

#include "base/convert.h"
#include "ops/text/cells.h"
#include "ops/text/decimal.h"

namespace ndlane {

struct Numeral {
  enum class Kind { Short, Long, Infinite, NotANumber } kind = Kind::Short;
  bool negative = false;
  Decimal value{};
  // For a long one, in place of `value.digits`.
  std::string_view digits;
};

inline bool isDigit(Byte c) { return static_cast<unsigned>(c - '0') < 10; }

// Adds the digits at `p` to `number`, modulo 2⁶⁴.
NDLANE_INLINE const Byte* readDigits(const Byte* p, const Byte* end, uint64_t& number) {
  for (; p < end && isDigit(*p); ++p) number = 10 * number + (*p - '0');
  return p;
}

// The same, but eight at a time in the bytes of a word while there are so many.
NDLANE_INLINE const Byte* readManyDigits(const Byte* p, const Byte* end, uint64_t& number) {
  constexpr uint64_t kBytes = 0x0101010101010101;
  for (uint64_t word = 0; end - p >= 8; p += 8) {
    std::memcpy(&word, p, 8);
    word ^= '0' * kBytes;
    if ((word | (word + 0x76 * kBytes)) & 0x80 * kBytes) break;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    number = number * 100'000'000 + ((word * 10'000 + (word >> 32)) & 0xffffffff);
  }
  return readDigits(p, end, number);
}

// Past any float, whatever the digits of a block are.
inline constexpr int64_t kHugeExponent = int64_t{1} << 40;

// After the `e`. Gives nothing if no digits are there.
NDLANE_INLINE const Byte* readExponent(const Byte* p, const Byte* end, int64_t& exponent) {
  const bool negative = p < end && *p == '-';
  p += p < end && (*p == '-' || *p == '+');
  const Byte* first = p;
  int64_t size = 0;
  for (; p < end && isDigit(*p); ++p) size = std::min(10 * size + (*p - '0'), kHugeExponent);
  exponent += negative ? -size : size;
  return p == first ? nullptr : p;
}

inline int boundedExponent(int64_t exponent) {
  return static_cast<int>(std::clamp<int64_t>(exponent, -100'000, 100'000));
}

// The usual form, with at most 19 digits. Gives where it ends, or nothing.
NDLANE_INLINE const Byte* readShortNumeral(const Byte* p, const Byte* end, int decimal,
                                           Numeral& numeral) {
  if (p == end) return nullptr;
  numeral.negative = *p == '-';
  p += numeral.negative;
  const Byte* first = p;
  uint64_t digits = 0;
  p = readDigits(p, end, digits);
  int64_t count = p - first, exponent = 0;
  if (p < end && *p == decimal) {
    first = p + 1;
    p = readManyDigits(first, end, digits);
    exponent = first - p;
    count -= exponent;
  }
  if (count == 0 || count > kWordDigits) return nullptr;
  if (p < end && (*p | 0x20) == 'e') p = readExponent(p + 1, end, exponent);
  numeral.value = {digits, boundedExponent(exponent)};
  return p;
}

// Any form, from the whole of a cell. The result may refer to `digits`.
std::optional<Numeral> readNumeral(std::string_view cell, NumberStyle style, std::string& digits);

template <class T>
NDLANE_INLINE T floatOf(const Numeral& numeral) {
  using Kind = Numeral::Kind;
  const T size = numeral.kind == Kind::Short ? fromDecimal<T>(numeral.value)
                 : numeral.kind == Kind::Long
                     ? roundDigits<T>(numeral.digits, numeral.value.exponent)
                 : numeral.kind == Kind::Infinite ? std::numeric_limits<T>::infinity()
                                                  : std::numeric_limits<T>::quiet_NaN();
  return std::copysign(size, static_cast<T>(1 - 2 * int{numeral.negative}));
}

// Its size, if it is whole and that fits a word.
std::optional<uint64_t> wholeOf(const Numeral& numeral);

// False if the dtype cannot hold it. Only float64 takes an overflow for infinity.
template <class T>
NDLANE_INLINE bool storeNumeral(const Numeral& numeral, T& to) {
  if constexpr (std::is_same_v<T, double>) {
    to = floatOf<double>(numeral);
    return true;
  } else if constexpr (std::is_same_v<T, float> || kIsHalf<T>) {
    to = convert<T>(floatOf<std::conditional_t<kIsHalf<T>, double, float>>(numeral));
    return numeral.kind == Numeral::Kind::Infinite || !std::isinf(convert<float>(to));
  } else {
    const bool isPlain = numeral.kind == Numeral::Kind::Short && numeral.value.exponent == 0;
    const std::optional<uint64_t> size = isPlain ? numeral.value.digits : wholeOf(numeral);
    using Limits = std::numeric_limits<std::conditional_t<std::is_same_v<T, Bool>, bool, T>>;
    const uint64_t most =
        numeral.negative ? uint64_t{0} - static_cast<uint64_t>(Limits::min()) : Limits::max();
    if (!size || *size > most) return false;
    to = static_cast<T>(numeral.negative ? uint64_t{0} - *size : *size);
    return true;
  }
}

}  // namespace ndlane
