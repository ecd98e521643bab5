// The loops of reductions that give a value.
#pragma once

#include "kernels/reduce/folds.h"
#include "kernels/signatures.h"

namespace ndlane::NDLANE_TARGET {

template <class F>
struct Merging {
  template <class V>
  NDLANE_INLINE V operator()(V a, V b) const {
    return F::merge(a, b);
  }
};

// Four accumulators hide the latency of an addition. Each takes 16 elements in a row, as in NumPy;
// longer runs are halved, so that rounding errors grow with the logarithm of the length.
template <class T>
inline constexpr Index kFoldedRun = 4 * 16 * kLanes<T>;

// A run of at most kFoldedRun elements, folded lane by lane. `count` is not zero.
template <class F, class T>
NDLANE_INLINE Vec<T> foldShortRun(const T* x, Index count, Vec<T> center) {
  constexpr Index kWidth = kLanes<T>;
  const Index ragged = count % kWidth;
  const Vec<T> neutral = splat(F::template neutral<T>());
  const T* end = x + count - ragged;
  Vec<T> total = neutral;
  if (count >= 4 * kWidth) {
    Vec<T> parts[4];
    NDLANE_UNROLL
    for (int k = 0; k < 4; ++k) parts[k] = F::merge(neutral, F::lift(load(x + k * kWidth), center));
    for (x += 4 * kWidth; end - x >= 4 * kWidth; x += 4 * kWidth) {
      NDLANE_UNROLL
      for (int k = 0; k < 4; ++k)
        parts[k] = F::merge(parts[k], F::lift(load(x + k * kWidth), center));
    }
    total = F::merge(F::merge(parts[0], parts[1]), F::merge(parts[2], parts[3]));
  }
  for (; x < end; x += kWidth) total = F::merge(total, F::lift(load(x), center));
  if (ragged == 0) return total;
  return select(firstLanes<Real<T>>(ragged),
                F::merge(total, F::lift(loadPartial(x, ragged), center)), total);
}

template <class F, class T>
NDLANE_NOINLINE Vec<T> foldRun(const T* x, Index count, Vec<T> center) {
  if (count <= kFoldedRun<T>) return foldShortRun<F>(x, count, center);
  const Index half = roundUp(count / 2, kFoldedRun<T>);
  const Vec<T> first = foldRun<F>(x, half, center);
  return F::merge(first, foldRun<F>(x + half, count - half, center));
}

template <class F, class T>
void foldAlongRows(const ReduceTile& tile, Partials out) {
  for (Index row = 0; row < tile.rows; ++row) {
    const T* x = reinterpret_cast<const T*>(tile.data) + row * tile.rowStride;
    const Vec<T> center = splat(F::kCentred ? reinterpret_cast<const T*>(tile.centers)[row] : T{});
    reinterpret_cast<T*>(out.values)[row] =
        foldLanes(foldRun<F>(x, tile.columns, center), Merging<F>{});
  }
}

// Folds kRows rows into `totals`. A few rows at a time read memory as a few forward streams.
template <class F, int kRows, class T>
NDLANE_INLINE void foldRowsInto(T* totals, const T* x, const ReduceTile& tile) {
  const Index columns = tile.columns, stride = tile.rowStride;
  const T* centers = reinterpret_cast<const T*>(tile.centers);
  for (Index j = 0; j < columns; j += kLanes<T>) {
    const Vec<T> center = F::kCentred ? load(centers + j) : zeros<T>();
    Vec<T> parts[kRows];
    if (j + kLanes<T> <= columns) [[likely]] {
      NDLANE_UNROLL
      for (int k = 0; k < kRows; ++k) parts[k] = load(x + k * stride + j);
    } else {
      NDLANE_UNROLL
      for (int k = 0; k < kRows; ++k) parts[k] = loadPartial(x + k * stride + j, columns - j);
    }
    Vec<T> folded = F::lift(parts[0], center);
    NDLANE_UNROLL
    for (int k = 1; k < kRows; ++k) folded = F::merge(folded, F::lift(parts[k], center));
    store(totals + j, F::merge(load(totals + j), folded));
  }
}

template <class F, class T>
void foldDownColumns(const ReduceTile& tile, Partials out) {
  const T* x = reinterpret_cast<const T*>(tile.data);
  T* totals = reinterpret_cast<T*>(out.values);
  for (Index j = 0; j < tile.columns; j += kLanes<T>)
    store(totals + j, splat(F::template neutral<T>()));
  Index row = 0;
  for (; row + 4 <= tile.rows; row += 4) foldRowsInto<F, 4>(totals, x + row * tile.rowStride, tile);
  for (; row < tile.rows; ++row) foldRowsInto<F, 1>(totals, x + row * tile.rowStride, tile);
}

template <class F, class T>
void mergeValues(Partials earlier, Partials later, Index count) {
  T* into = reinterpret_cast<T*>(earlier.values);
  const T* from = reinterpret_cast<const T*>(later.values);
  for (Index j = 0; j < count; j += kLanes<T>) {
    store(into + j, F::merge(loadUpTo(into + j, count - j), loadUpTo(from + j, count - j)));
  }
}

template <class F, class T>
void writeIdentity(std::byte* value) {
  *reinterpret_cast<T*>(value) = F::template neutral<T>();
}

template <class F, class T>
constexpr ReduceKernel valueKernel() {
  return {&foldAlongRows<F, T>,
          &foldDownColumns<F, T>,
          &mergeValues<F, T>,
          F::kHasIdentity ? &writeIdentity<F, T> : nullptr,
          false,
          F::kCentred};
}

}  // namespace ndlane::NDLANE_TARGET
