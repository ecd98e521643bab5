// The loop planner: cuts an elementwise operation into two-dimensional tiles that fit the cache.
#pragma once

#include "ops/loop.h"

namespace ndlane {

template <int kOperands>
class Tiling {
 public:
  using Tiles = std::array<Tile, kOperands>;

  // The first array gives the shape, which is not empty, and the order; the others broadcast to it.
  // cut() must follow.
  Tiling(const Strided* const* arrays, int count) : count_(count) {
    const Strided& lead = *arrays[0];
    for (int axis = 0; axis < lead.rank; ++axis) {
      Axis next{lead.shape[axis], {}};
      for (int k = 0; k < count; ++k)
        next.strides[k] = broadcastStride(*arrays[k], lead.rank - axis, next.length);
      outer_.add(next);
    }
    const auto starts = outer_.runForwards(0);
    outer_.followMemoryOf(0);
    outer_.merge();
    const Axis across = outer_.takeInnermost();
    const int crossing = crossingAxis(across);
    crosses_ = crossing >= 0;
    const Axis down = crosses_ ? outer_.take(crossing)
                               : outer_.takeInnermostOrLongest(kSmallTile / across.length);

    rows_ = down.length;
    columns_ = across.length;
    for (int k = 0; k < count; ++k) {
      const DType dtype = arrays[k]->dtype;
      origins_[k] = {arrays[k]->data + starts[k] * itemSize(dtype), dtype, down.strides[k],
                     across.strides[k]};
    }
  }

  Tiling(const Strided* const* arrays, int count, Index capacity) : Tiling(arrays, count) {
    cut(capacity);
  }

  // Makes tiles of at most `capacity` elements.
  void cut(Index capacity) {
    if (rows_ * columns_ <= capacity) {
      tileRows_ = rows_, tileColumns_ = columns_;
      tilesAcross_ = tilesPerPlane_ = 1;
      return;
    }
    // Where an operand runs the other way, both ways must use whole cache lines.
    const Index leastRows =
        crosses_ ? std::min(rows_, std::max(kCrossingRows, capacity / kCrossingColumns)) : 1;
    tileColumns_ = std::min(columns_, capacity / leastRows / 16 * 16);
    tileRows_ = std::min(rows_, capacity / tileColumns_);
    if (tileRows_ > 16) tileRows_ = tileRows_ == rows_ ? rows_ : tileRows_ / 16 * 16;
    tilesAcross_ = ceilDiv(columns_, tileColumns_);
    tilesPerPlane_ = tilesAcross_ * ceilDiv(rows_, tileRows_);
  }

  // The first plane of each operand, and its extent.
  const Tiles& origins() const { return origins_; }
  Index rows() const { return rows_; }
  Index columns() const { return columns_; }

  // For each element, the bytes that come with its cache lines and are not used.
  double skippedBytes() const {
    Index bytes = 0;
    for (int k = 0; k < count_ && !crosses_; ++k) {
      const Index size = itemSize(origins_[k].dtype);
      bytes += std::clamp(std::abs(origins_[k].columnStride) * size, size, kLineBytes) - size;
    }
    return static_cast<double>(bytes);
  }

  // Whether an operand runs across the others.
  bool crosses() const { return crosses_; }
  Index tileCount() const { return outer_.size() * tilesPerPlane_; }
  Index tileSize() const { return tileRows_ * tileColumns_; }

  // Calls `visit(tiles, rows, columns)` for the tiles numbered from `begin` to `end`.
  template <class Visit>
  void forEach(Index begin, Index end, Visit&& visit) const {
    Index plane = begin / tilesPerPlane_;
    Index row = begin % tilesPerPlane_ / tilesAcross_ * tileRows_;
    Index column = begin % tilesAcross_ * tileColumns_;
    auto offsets = outer_.offsetsAt(plane);
    for (Index number = begin; number < end; ++number) {
      Tiles tiles;
      for (int k = 0; k < count_; ++k) {
        tiles[k] = origins_[k].from(row, column);
        tiles[k].data += offsets[k] * itemSize(tiles[k].dtype);
      }
      visit(tiles, std::min(tileRows_, rows_ - row), std::min(tileColumns_, columns_ - column));
      if ((column += tileColumns_) < columns_) continue;
      column = 0;
      if ((row += tileRows_) < rows_) continue;
      row = 0;
      offsets = outer_.offsetsAt(++plane);
    }
  }

 private:
  using Axis = typename Loop<kOperands>::Axis;

  static constexpr Index kLineBytes = 64;
  // Below this many elements, a tile's overhead outweighs walking memory in order.
  static constexpr Index kSmallTile = 64;
  static constexpr Index kCrossingRows = 32;
  // Where there is room, a crossing tile was measured to gain more from height than from width.
  static constexpr Index kCrossingColumns = 128;

  // The outer axis along which some operand is denser than along the innermost one, or -1.
  int crossingAxis(const Axis& innermost) const {
    for (int k = 1; k < count_; ++k) {
      int densest = -1;
      Index least = std::abs(innermost.strides[k]);
      for (int axis = 0; axis < outer_.rank(); ++axis) {
        const Index stride = std::abs(outer_[axis].strides[k]);
        if (stride == 0 || stride >= least || outer_[axis].length * innermost.length < kSmallTile)
          continue;
        densest = axis;
        least = stride;
      }
      if (densest >= 0) return densest;
    }
    return -1;
  }

  int count_;
  bool crosses_;
  Loop<kOperands> outer_;
  Tiles origins_;
  Index rows_, columns_, tileRows_, tileColumns_, tilesAcross_, tilesPerPlane_;
};

}  // namespace ndlane
