// O'Neill's PCG64 (XSL-RR 128/64), with NumPy's ways of cutting its words into smaller numbers.
#pragma once

#include <bit>
#include <cstring>

#include "base/strided.h"
#include "base/uint128.h"

namespace ndlane {

// Its members are the six words that lib/random/seeding.ts makes.
struct Pcg64 {
  static constexpr Uint128 kMultiplier{0x4385df649fccf645, 0x2360ed051fc65da4};

  Uint128 state, increment;
  uint64_t hasHalf, half;  // the upper half of a word whose lower one was used

  uint64_t next64() {
    state = state * kMultiplier + increment;
    return std::rotr(state.high ^ state.low, static_cast<int>(state.high >> 58));
  }

  uint32_t next32() {
    hasHalf = !hasHalf;
    if (!hasHalf) return static_cast<uint32_t>(half);
    const uint64_t word = next64();
    half = word >> 32;
    return static_cast<uint32_t>(word);
  }

  // In [0, 1).
  double nextDouble() {
    return static_cast<double>(static_cast<int64_t>(next64() >> 11)) * 0x1p-53;
  }
  float nextFloat() { return static_cast<float>(static_cast<int32_t>(next32() >> 8)) * 0x1p-24f; }

  // Passes over that many words, by squaring the step.
  void skip(uint64_t words) {
    for (Uint128 factor = kMultiplier, term = increment; words != 0; words >>= 1) {
      if (words & 1) state = state * factor + term;
      term = (factor + Uint128{1, 0}) * term;
      factor = factor * factor;
    }
  }

  // An unrelated stream, seeded from this one.
  Pcg64 branch() { return {{next64(), next64()}, {next64() | 1, next64()}, 0, 0}; }
};

// Lets `draw` use the generator that an array holds, and stores its new state.
template <class Draw>
void withGenerator(const Strided& words, const Draw& draw) {
  require(words.dtype == DType::UInt64 && words.size() * 8 == sizeof(Pcg64) && words.isContiguous(),
          "expected the state of a generator");
  Pcg64 generator;
  std::memcpy(&generator, words.data, sizeof generator);
  // An odd increment gives the full period, on which every rejection loop relies to end.
  generator.increment.low |= 1;
  draw(generator);
  std::memcpy(words.data, &generator, sizeof generator);
}

// A parameter of a distribution: one value, or one for each of `count` results.
template <class T>
class PerDraw {
 public:
  PerDraw(const Strided& array, Index count) : values_(array.as<T>()), step_(array.size() != 1) {
    require(
        array.dtype == kDTypeOf<T> && array.isContiguous() && (step_ == 0 || array.size() == count),
        "a parameter does not fit the result");
  }

  T operator[](Index draw) const { return values_[draw * step_]; }

 private:
  const T* values_;
  Index step_;
};

}  // namespace ndlane
