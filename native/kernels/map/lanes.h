// The elements of elementwise kernels, between memory and vectors.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

// Booleans compute as bytes of 0 and 1.
template <class T>
using LaneType = std::conditional_t<std::is_same_v<T, Bool>, uint8_t, T>;

template <class T>
NDLANE_INLINE auto loadLanes(const T* from) {
  if constexpr (std::is_same_v<T, Bool>)
    return minimum(load(reinterpret_cast<const uint8_t*>(from)), splat(uint8_t{1}));
  else
    return load(from);
}

template <class Out, class T>
NDLANE_INLINE void storeResult(Out* to, Vec<T> v) {
  store(reinterpret_cast<T*>(to), v);
}
template <class T>
NDLANE_INLINE void storeResult(Bool* to, Mask<T> m) {
  storeMask(to, m);
}

}  // namespace ndlane::NDLANE_TARGET
