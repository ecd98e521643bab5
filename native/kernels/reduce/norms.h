// The Euclidean norm. It is the root of a plain sum of squares where that sum is safely in range,
// and otherwise a fold by hypot. Partial results are norms themselves, so they cannot overflow
// early.
#pragma once

#include "kernels/reduce/folds.h"
#include "kernels/reduce/values.h"
#include "simd/math/power.h"

namespace ndlane::NDLANE_TARGET {

struct Squares : Sum {
  template <class V>
  static NDLANE_INLINE V lift(V x, V /*center*/) {
    return x * x;
  }
};

struct Hypotenuse : Sum {
  template <class V>
  static NDLANE_INLINE V merge(V a, V b) {
    return select(isNan(a) | isNan(b), a + b, hypot(a, b));
  }
};

// Takes the roots of `count` sums, unless one has overflowed or lost digits to underflow.
template <class T>
bool takeRootsInRange(T* sums, Index count) {
  constexpr T kLeast = std::numeric_limits<T>::min() / std::numeric_limits<T>::epsilon();
  for (Index i = 0; i < count; i += kLanes<T>) {
    const Vec<T> sum = loadUpTo(sums + i, count - i);
    const Mask<T> present = firstLanes<T>(std::min<Index>(count - i, kLanes<T>));
    if (any(present & ((sum < kLeast) | (sum == kInfinity<T>)))) return false;
    store(sums + i, sqrt(sum));
  }
  return true;
}

template <class T>
void normsAlongRows(const ReduceTile& tile, Partials out) {
  foldAlongRows<Squares, T>(tile, out);
  if (!takeRootsInRange(reinterpret_cast<T*>(out.values), tile.rows))
    foldAlongRows<Hypotenuse, T>(tile, out);
}

template <class T>
void normsDownColumns(const ReduceTile& tile, Partials out) {
  foldDownColumns<Squares, T>(tile, out);
  if (!takeRootsInRange(reinterpret_cast<T*>(out.values), tile.columns))
    foldDownColumns<Hypotenuse, T>(tile, out);
}

template <class T>
constexpr ReduceKernel normKernel() {
  return {&normsAlongRows<T>, &normsDownColumns<T>, &mergeValues<Hypotenuse, T>,
          &writeIdentity<Sum, T>};
}

}  // namespace ndlane::NDLANE_TARGET
