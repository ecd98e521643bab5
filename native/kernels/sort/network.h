// Batcher's bitonic network, on keys that stay in registers.
//
// While they are sorted, key i is in register i % kCount and lane i / kCount. The commonest steps,
// between near keys, are then plain minima and maxima of whole registers.
#pragma once

#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class Key, int kCount>
class Network {
 public:
  // Sorts at most kCount vectors of keys. `to` may be `from`.
  NDLANE_FLATTEN static void sort(const Key* from, Key* to, Index count) {
    const V greatest = splat(std::numeric_limits<Key>::max());
    V v[kCount];
    NDLANE_UNROLL
    for (int r = 0; r < kCount; ++r) {
      const Index left = count - r * kWidth;
      v[r] = left >= kWidth ? load(from + r * kWidth)
             : left <= 0    ? greatest
                            : select(load(kPlaces.data()) < static_cast<Key>(left),
                                     loadPartial(from + r * kWidth, left), greatest);
    }
    mergeRuns<2>(v);
    putInMemoryOrder(v);
    NDLANE_UNROLL
    for (int r = 0; r < kCount; ++r)
      if (count > r * kWidth) storeUpTo(to + r * kWidth, v[r], count - r * kWidth);
  }

 private:
  using V = Vec<Key>;
  static constexpr Index kWidth = kLanes<Key>;
  static constexpr std::array<Key, 16> kPlaces{0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};

  NDLANE_INLINE static void order(V& low, V& high) {
    const V least = minimum(low, high);
    high = maximum(low, high);
    low = least;
  }

  // Orders key i and key i ^ kFlip, for every i.
  template <int kFlip>
  NDLANE_INLINE static void orderPairs(V* v) {
    constexpr int kRegisterFlip = kFlip % kCount, kLaneFlip = kFlip / kCount;
    constexpr int kTop = std::bit_floor(unsigned{kLaneFlip});
    NDLANE_UNROLL
    for (int r = 0; r < kCount; ++r) {
      const int other = r ^ kRegisterFlip;
      if (other < r) continue;
      if constexpr (kLaneFlip == 0) {
        order(v[r], v[other]);
      } else {
        V low = v[r], high = swapLanes<kLaneFlip>(v[other]);
        order(low, high);
        v[other] = swapLanes<kLaneFlip>(blendLanes<kTop>(high, low));
        v[r] = blendLanes<kTop>(low, high);
      }
    }
  }

  template <int kDistance>
  NDLANE_INLINE static void orderHalves(V* v) {
    if constexpr (kDistance > 0) orderPairs<kDistance>(v), orderHalves<kDistance / 2>(v);
  }

  // From sorted runs of half of kLength, to one of all the keys.
  template <int kLength>
  NDLANE_INLINE static void mergeRuns(V* v) {
    if constexpr (kLength <= kCount * kWidth) {
      orderPairs<kLength - 1>(v);
      orderHalves<kLength / 4>(v);
      mergeRuns<2 * kLength>(v);
    }
  }

  // Each perfect shuffle moves one bit of a key's number from its register to its lane.
  template <int kLeft = kCount>
  NDLANE_INLINE static void putInMemoryOrder(V* v) {
    if constexpr (kLeft > 1) {
      using Float = std::conditional_t<sizeof(Key) == 4, float, double>;
      Vec<Float> pairs[kCount];
      NDLANE_UNROLL
      for (int r = 0; r < kCount; ++r) pairs[r] = bitCast<Float>(v[r / 2 + r % 2 * kCount / 2]);
      NDLANE_UNROLL
      for (int r = 0; r < kCount; r += 2) {
        interleave(pairs[r], pairs[r + 1]);
        v[r] = bitCast<Key>(pairs[r]);
        v[r + 1] = bitCast<Key>(pairs[r + 1]);
      }
      putInMemoryOrder<kLeft / 2>(v);
    }
  }
};

}  // namespace ndlane::NDLANE_TARGET
