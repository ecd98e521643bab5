// The activation functions of neural networks.
#pragma once

#include "kernels/map/maths.h"

namespace ndlane::NDLANE_TARGET {

// x·gate, where a gate of 0 also shuts out an infinite x.
template <class T>
NDLANE_INLINE Vec<T> gated(Vec<T> x, Vec<T> gate) {
  return atLeast(x, splat(std::numeric_limits<T>::lowest())) * gate;
}

inline void addActivations(KernelTable& table) {
  constexpr Floats kFloats;
  addMap<1>(table, "relu", kFloats, [](auto x) { return select(x < 0, splatLike(x, 0), x); });
  addMap<1>(table, "step", kFloats,
            [](auto x) { return select(x > 0, splatLike(x, 1), splatLike(x, 0)); });
  addMap<1>(
      table, "silu", kFloats, [](auto x) { return gated(x, sigmoid(x)); }, kHeavy);
  addMap<1>(
      table, "gelu", kFloats,
      [](auto x) {
        const auto half = splatLike(x, 0.5);
        return gated(x, mulAdd(erf(x * splatLike(x, std::numbers::sqrt2 / 2)), half, half));
      },
      kVeryHeavy);
  // (1 + tanh u) / 2 is the sigmoid of 2u, which does not cancel.
  addMap<1>(
      table, "geluTanh", kFloats,
      [](auto x) {
        constexpr double kFactor = 2 * std::numbers::sqrt2 * std::numbers::inv_sqrtpi;
        return gated(
            x, sigmoid(x * mulAdd(x * x, splatLike(x, 0.044715 * kFactor), splatLike(x, kFactor))));
      },
      kHeavy);
}

}  // namespace ndlane::NDLANE_TARGET
