// Moves between the lanes of AVX-512 registers.
#pragma once

#include "simd/avx512/types.h"

namespace ndlane::avx512 {

// Lane i of the result is lane `Source{}(i)` of `a` followed by `b`.
template <class T, class Source>
NDLANE_INLINE Vec<T> gatherLanes(Vec<T> a, Vec<T> b, Source) {
  static constexpr auto kSources = [] {
    std::array<BitsOf<T>, kRealLanes<T>> sources{};
    for (int lane = 0; lane < kRealLanes<T>; ++lane) sources[lane] = Source{}(lane);
    return sources;
  }();
  const __m512i sources = _mm512_loadu_si512(kSources.data());
  if constexpr (kIsSingle<T>)
    return {_mm512_permutex2var_ps(a.raw, sources, b.raw)};
  else
    return {_mm512_permutex2var_pd(a.raw, sources, b.raw)};
}

template <class T>
NDLANE_INLINE void deinterleave(Vec<T>& a, Vec<T>& b) {
  const Vec<T> evens = gatherLanes(a, b, [](int lane) { return 2 * lane; });
  b = gatherLanes(a, b, [](int lane) { return 2 * lane + 1; });
  a = evens;
}

template <class T>
NDLANE_INLINE void interleave(Vec<T>& a, Vec<T>& b) {
  constexpr int kCount = kRealLanes<T>;
  const Vec<T> first = gatherLanes(a, b, [](int lane) { return lane / 2 + lane % 2 * kCount; });
  b = gatherLanes(a, b, [](int lane) { return (lane + kCount) / 2 + lane % 2 * kCount; });
  a = first;
}

}  // namespace ndlane::avx512
