// Dividing many integers by one, with a product in place of each division.
#pragma once

#include "base/uint128.h"
#include "kernels/map/loop.h"

namespace ndlane::NDLANE_TARGET {

// Granlund and Montgomery's method, for a divisor of 2 or more.
template <class T>
class Divisor {
  using Word = std::conditional_t<sizeof(T) == 8, uint64_t, uint32_t>;
  static constexpr int kBits = 8 * sizeof(Word);
  // With a bit to spare in each dividend, the factor needs no more bits than a word has.
  static constexpr bool kHasSpareBit = std::is_signed_v<T> || sizeof(T) < sizeof(Word);

 public:
  explicit Divisor(T value) : value_(value), shift_(std::bit_width(value_ - 1) - 1) {
    // The factor is 2^kBits · rest / value, by long division, plus 1.
    Word rest = kHasSpareBit ? Word{1} << shift_ : (Word{2} << shift_) - value_;
    for (int bit = 0; bit < kBits; ++bit) {
      const bool goesIn = rest >= value_ - rest;
      rest = goesIn ? rest - (value_ - rest) : 2 * rest;
      factor_ = 2 * factor_ + goesIn;
    }
    ++factor_;
  }

  // Rounds down, as a negative number's quotient is the complement of its complement's.
  NDLANE_INLINE T quotient(T a) const {
    const Word flips = std::is_signed_v<T> ? static_cast<Word>(a >> (8 * sizeof(T) - 1)) : 0;
    const Word whole = static_cast<Word>(a) ^ flips, high = highProduct(whole);
    return static_cast<T>((kHasSpareBit ? high : high + ((whole - high) >> 1)) >> shift_ ^ flips);
  }

  NDLANE_INLINE T remainder(T a) const {
    return static_cast<T>(static_cast<Word>(a) - static_cast<Word>(quotient(a)) * value_);
  }

 private:
  NDLANE_INLINE Word highProduct(Word whole) const {
    if constexpr (kBits == 64) return Uint128::product(whole, factor_).high;
    return static_cast<Word>(uint64_t{whole} * factor_ >> 32);
  }

  Word value_;
  int shift_;
  Word factor_ = 0;
};

// As elementLoop, where `Function` rounds quotients down, and gives them or the remainders.
template <class Function, class T, int kWidth, bool kRemainders>
void divisionLoop(const MapInput* inputs, std::byte* output, Index count) {
  // So many repay finding the factor.
  constexpr Index kMany = 256;
  const T value = *reinterpret_cast<const T*>(inputs[1].data);
  if (inputs[0].step == 0 || inputs[1].step != 0 || count < kMany || value < 2)
    return elementLoop<Function, 2, T, kWidth>(inputs, output, count);
  const Divisor<T> divisor(value);
  const T* from = reinterpret_cast<const T*>(inputs[0].data);
  T* to = reinterpret_cast<T*>(output);
  for (Index i = 0; i < count; ++i)
    to[i] = kRemainders ? divisor.remainder(from[i]) : divisor.quotient(from[i]);
}

template <int kWidth, bool kRemainders, class... T, class Function>
void addDivision(KernelTable& table, const char* name, Types<T...>, Function) {
  (addLoop<2, kWidth, T>(table, name, &divisionLoop<Function, T, kWidth, kRemainders>, kHeavy),
   ...);
}

}  // namespace ndlane::NDLANE_TARGET
