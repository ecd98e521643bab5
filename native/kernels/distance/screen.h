// Ruling out the rows of a corpus that cannot be among the nearest.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
NDLANE_INLINE Mask<T> isBeyond(Vec<T> value, Vec<T> bound, T scale, T offset) {
  return bound < mulAdd(value, splat(scale), splat(offset));
}

// Nearly all are beyond their bounds, so it looks at several vectors for each branch.
template <class T>
Index findWithin(const T* values, const T* bounds, Index count, T scale, T offset) {
  constexpr Index kWidth = kLanes<T>, kStride = 4 * kWidth;
  Index i = 0;
  for (; i + kStride <= count; i += kStride) {
    Mask<T> beyond = isBeyond(load(values + i), load(bounds + i), scale, offset);
    NDLANE_UNROLL
    for (Index k = i + kWidth; k < i + kStride; k += kWidth)
      beyond = beyond & isBeyond(load(values + k), load(bounds + k), scale, offset);
    if (any(!beyond)) break;
  }
  for (; i < count; i += kWidth) {
    const Mask<T> within =
        !isBeyond(loadUpTo(values + i, count - i), loadUpTo(bounds + i, count - i), scale, offset);
    if (any(within)) return std::min(i + firstTrue(within), count);
  }
  return count;
}

template <class T>
bool isAnyWithin(const QueryBlock<T>& block, const T* point, T scale, T offset) {
  constexpr Index kWidth = kLanes<T>, kVectors = 6;
  static_assert(kQueryBlock % (kVectors * kWidth) == 0);
  const auto [coordinates, stride, length, bounds, products] = block;
  Mask<T> beyond = zeros<T>() == zeros<T>();
  for (Index first = 0; first < kQueryBlock; first += kVectors * kWidth) {
    Vec<T> sums[kVectors];
    NDLANE_UNROLL
    for (Vec<T>& sum : sums) sum = zeros<T>();
    for (Index k = 0; k < length; ++k) {
      NDLANE_UNROLL
      for (Index j = 0; j < kVectors; ++j)
        sums[j] =
            mulAdd(splat(point[k]), load(coordinates + k * stride + first + j * kWidth), sums[j]);
    }
    NDLANE_UNROLL
    for (Index j = 0; j < kVectors; ++j) {
      store(products + first + j * kWidth, sums[j]);
      beyond = beyond & isBeyond(sums[j], load(bounds + first + j * kWidth), scale, offset);
    }
  }
  return any(!beyond);
}

inline void addScreening(KernelTable& table) {
  forEachType(Floats{}, [&]<class T>() {
    table.distances.of<T>().findWithin = &findWithin<T>;
    table.distances.of<T>().isAnyWithin = &isAnyWithin<T>;
  });
}

}  // namespace ndlane::NDLANE_TARGET
