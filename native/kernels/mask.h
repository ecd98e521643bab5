// Masks as bits.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

NDLANE_INLINE uint64_t packWord(const uint8_t* bytes) {
  uint64_t zero = 0;
  for (int at = 0; at < 64; at += kLanes<uint8_t>)
    zero |= trueBits(load(bytes + at) == zeros<uint8_t>()) << at;
  return ~zero;
}

inline Index packMask(const Bool* mask, Index count, uint64_t* words) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(mask);
  Index total = 0;
  for (; count >= 64; count -= 64, bytes += 64) total += std::popcount(*words++ = packWord(bytes));
  if (count == 0) return total;
  uint8_t last[64] = {};
  std::memcpy(last, bytes, count);
  return total + std::popcount(*words = packWord(last));
}

}  // namespace ndlane::NDLANE_TARGET
