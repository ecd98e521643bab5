// A light function over a whole tile, with its operands read and written where they lie.
#pragma once

#include "kernels/map/lanes.h"

namespace ndlane::NDLANE_TARGET {

// The rows of an input whose elements lie side by side, or are one element repeated.
template <class T, int kWidth>
class DenseRows {
 public:
  NDLANE_INLINE explicit DenseRows(const Tile& tile)
      : first_(reinterpret_cast<const T*>(tile.data)),
        rowStride_(tile.rowStride),
        step_(tile.columnStride) {}

  NDLANE_INLINE void turnTo(Index row) {
    row_ = first_ + row * rowStride_;
    if (step_ != 0) return;
    std::fill_n(repeated_, kWidth, *row_);
    row_ = repeated_;
  }
  NDLANE_INLINE auto at(Index column) const { return loadLanes(row_ + column * step_); }

 private:
  const T *first_, *row_ = nullptr;
  Index rowStride_, step_;
  T repeated_[kWidth];
};

// The rows of an input with any step.
template <class T, int kWidth>
class StridedRows {
 public:
  NDLANE_INLINE explicit StridedRows(const Tile& tile)
      : first_(reinterpret_cast<const T*>(tile.data)),
        rowStride_(tile.rowStride),
        step_(tile.columnStride) {}

  NDLANE_INLINE void turnTo(Index row) { row_ = first_ + row * rowStride_; }
  NDLANE_INLINE auto at(Index column) const {
    const T* from = row_ + column * step_;
    if (step_ == 1) return load(from);
    return step_ == 0 ? splat(*from) : loadStrided(from, step_);
  }

 private:
  const T *first_, *row_ = nullptr;
  Index rowStride_, step_;
};

template <int kWidth, class Out, class Result>
NDLANE_INLINE void storeStrided(Out* to, Index step, Result result) {
  if (step == 1) return storeResult(to, result);
  Out lanes[kWidth];
  storeResult(lanes, result);
  NDLANE_UNROLL
  for (int lane = 0; lane < kWidth; ++lane) to[lane * step] = lanes[lane];
}

template <class Function, int kArity, class Rows>
NDLANE_INLINE auto applyAt(Index column, const Rows& a, const Rows& b, const Rows& c) {
  if constexpr (kArity == 1)
    return Function{}(a.at(column));
  else if constexpr (kArity == 2)
    return Function{}(a.at(column), b.at(column));
  else
    return Function{}(a.at(column), b.at(column), c.at(column));
}

// The last vector of a row overlaps the one before. It is computed first, so that it still finds
// the old values where the output is also an input.
template <class Function, int kArity, class In, class Out, bool kStrided>
NDLANE_FLATTEN void tileLoop(const Tile* tiles, Index rows, Index columns) {
  constexpr int kWidth = kLanes<In>;
  using Rows = std::conditional_t<kStrided, StridedRows<In, kWidth>, DenseRows<In, kWidth>>;
  Rows a(tiles[1]), b(tiles[1 + (kArity > 1)]), c(tiles[kArity]);
  Out* to = reinterpret_cast<Out*>(tiles[0].data);
  const Index rowStride = tiles[0].rowStride, step = kStrided ? tiles[0].columnStride : 1;
  const Index last = columns - kWidth;
  for (Index row = 0; row < rows; ++row, to += rowStride) {
    a.turnTo(row);
    if constexpr (kArity > 1) b.turnTo(row);
    if constexpr (kArity > 2) c.turnTo(row);
    const auto end = applyAt<Function, kArity>(last, a, b, c);
    for (Index column = 0; column < last; column += kWidth)
      storeStrided<kWidth>(to + column * step, step, applyAt<Function, kArity>(column, a, b, c));
    storeStrided<kWidth>(to + last * step, step, end);
  }
}

}  // namespace ndlane::NDLANE_TARGET
