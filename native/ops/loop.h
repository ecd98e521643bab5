// A nest of loops over several operands, which the planner may reorder and merge.
#pragma once

#include <array>
#include <cstdlib>

#include "base/strided.h"

namespace ndlane {

template <int kOperands>
class Loop {
 public:
  using Offsets = std::array<Index, kOperands>;
  struct Axis {
    Index length;
    Offsets strides;
  };

  // Adds an innermost axis. One of length 1 is no loop, and is dropped.
  void add(const Axis& axis) {
    if (axis.length != 1) axes_[rank_++] = axis;
  }

  int rank() const { return rank_; }
  const Axis& operator[](int axis) const { return axes_[axis]; }

  Index size() const {
    Index count = 1;
    for (int axis = 0; axis < rank_; ++axis) count *= axes_[axis].length;
    return count;
  }

  // Orders the axes so that `operand` is walked as it lies in memory. Broadcast axes go outermost.
  void followMemoryOf(int operand) {
    const auto pace = [operand](const Axis& axis) {
      return static_cast<uint64_t>(std::abs(axis.strides[operand])) - 1;
    };
    for (int next = 1; next < rank_; ++next) {
      for (int axis = next; axis > 0 && pace(axes_[axis - 1]) < pace(axes_[axis]); --axis) {
        std::swap(axes_[axis - 1], axes_[axis]);
      }
    }
  }

  // Reverses the axes along which `operand` runs backwards. Returns where each operand then starts.
  Offsets runForwards(int operand) {
    Offsets starts{};
    for (int axis = 0; axis < rank_; ++axis) {
      Offsets& strides = axes_[axis].strides;
      if (strides[operand] >= 0) continue;
      for (int k = 0; k < kOperands; ++k) {
        starts[k] += (axes_[axis].length - 1) * strides[k];
        strides[k] = -strides[k];
      }
    }
    return starts;
  }

  // Joins neighbouring axes that every operand walks as one.
  void merge() {
    int kept = 0;
    for (int axis = 0; axis < rank_; ++axis) {
      const Axis inner = axes_[axis];
      bool joins = kept > 0;
      for (int k = 0; k < kOperands && joins; ++k) {
        joins = axes_[kept - 1].strides[k] == inner.strides[k] * inner.length;
      }
      if (joins)
        axes_[kept - 1] = {axes_[kept - 1].length * inner.length, inner.strides};
      else
        axes_[kept++] = inner;
    }
    rank_ = kept;
  }

  // Removes an axis and returns it.
  Axis take(int axis) {
    const Axis taken = axes_[axis];
    std::copy(axes_ + axis + 1, axes_ + rank_, axes_ + axis);
    --rank_;
    return taken;
  }
  // With no axis left, returns one of length 1.
  Axis takeInnermost() { return rank_ > 0 ? axes_[--rank_] : Axis{1, {}}; }

  // Takes the innermost axis, unless that is shorter than `enough` and another is longer.
  Axis takeInnermostOrLongest(Index enough) {
    if (rank_ == 0 || axes_[rank_ - 1].length >= enough) return takeInnermost();
    int longest = rank_ - 1;
    for (int axis = rank_ - 2; axis >= 0; --axis) {
      if (axes_[axis].length > axes_[longest].length) longest = axis;
    }
    return take(longest);
  }

  // Where each operand is at the given turn of the whole nest.
  Offsets offsetsAt(Index turn) const {
    Offsets offsets{};
    for (int axis = rank_ - 1; axis >= 0; --axis) {
      const Index position = axis == 0 ? turn : turn % axes_[axis].length;
      if (axis > 0) turn /= axes_[axis].length;
      for (int k = 0; k < kOperands; ++k) offsets[k] += position * axes_[axis].strides[k];
    }
    return offsets;
  }

 private:
  int rank_ = 0;
  Axis axes_[kMaxRank];
};

// The stride of `array` along an axis of a shape that it broadcasts to. Axes count from the end,
// where the last is 1.
inline Index broadcastStride(const Strided& array, int fromEnd, Index length) {
  const int axis = array.rank - fromEnd;
  if (axis < 0 || array.shape[axis] == 1) return 0;
  if (array.shape[axis] != length) fail(ErrorKind::Shape, "the shapes do not broadcast");
  return array.strides[axis];
}

}  // namespace ndlane
