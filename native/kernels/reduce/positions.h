// The loops of reductions that find an extreme and its first position.
#pragma once

#include "kernels/reduce/values.h"

namespace ndlane::NDLANE_TARGET {

// The first position of a value that was seen in this run. If another thread has changed shared
// memory since, the answer is still a position within the run.
template <class F, class T>
Index locate(const T* x, Index count, T value) {
  const Vec<T> wanted = splat(value);
  for (Index i = 0; i < count; i += kLanes<T>) {
    const Vec<T> lanes = F::lift(loadUpTo(x + i, count - i), wanted);
    const auto found = (lanes == wanted) | isNan(lanes);
    if (any(found)) return std::min(count - 1, i + firstTrue(found));
  }
  return 0;
}

// Finds the extreme of each piece at the speed of max(), and searches only the piece that won.
template <class F, class T>
void locateAlongRows(const ReduceTile& tile, Partials out) {
  constexpr Index kPiece = kFoldedRun<T>;
  for (Index row = 0; row < tile.rows; ++row) {
    const T* x = reinterpret_cast<const T*>(tile.data) + row * tile.rowStride;
    T best{};
    Index bestStart = 0;
    for (Index start = 0; start < tile.columns; start += kPiece) {
      const Vec<T> lanes =
          foldRun<F>(x + start, std::min(kPiece, tile.columns - start), zeros<T>());
      if (start > 0 && !any(F::beats(lanes, splat(best)))) continue;
      best = foldLanes(lanes, Merging<F>{});
      bestStart = start;
    }
    reinterpret_cast<T*>(out.values)[row] = best;
    out.positions[row] = tile.firstPosition + bestStart +
                         locate<F>(x + bestStart, std::min(kPiece, tile.columns - bestStart), best);
  }
}

template <class F, class T>
void locateDownColumns(const ReduceTile& tile, Partials out) {
  using Row = Real<T>;  // row numbers ride in lanes of the values' own width
  constexpr Index kPiece = 1024;
  Row winners[kPiece];
  for (Index start = 0; start < tile.columns; start += kPiece) {
    const Index columns = std::min(kPiece, tile.columns - start), stride = tile.rowStride;
    const T* x = reinterpret_cast<const T*>(tile.data) + start;
    T* bests = reinterpret_cast<T*>(out.values) + start;
    for (Index first = 0; first < tile.rows; first += 4) {
      const Index last = std::min(first + 4, tile.rows);
      for (Index j = 0; j < columns; j += kLanes<T>) {
        Vec<T> best = first == 0 ? splat(F::template neutral<T>()) : load(bests + j);
        Vec<Row> winner = first == 0 ? zeros<Row>() : load(winners + j);
        Vec<Row> number = splat(static_cast<Row>(first));
        for (Index row = first; row < last; ++row, number = number + 1) {
          const Vec<T> value = F::lift(loadUpTo(x + row * stride + j, columns - j), best);
          const auto better = F::beats(value, best);
          best = select(better, value, best);
          winner = select(better, number, winner);
        }
        store(bests + j, best);
        store(winners + j, winner);
      }
    }
    for (Index j = 0; j < columns; ++j)
      out.positions[start + j] = tile.firstPosition + static_cast<int>(winners[j]);
  }
}

template <class F, class T>
void mergePositions(Partials earlier, Partials later, Index count) {
  T* into = reinterpret_cast<T*>(earlier.values);
  const T* from = reinterpret_cast<const T*>(later.values);
  for (Index j = 0; j < count; j += kLanes<T>) {
    const Vec<T> best = loadUpTo(into + j, count - j), value = loadUpTo(from + j, count - j);
    const auto better = F::beats(value, best);
    store(into + j, select(better, value, best));
    Bool taken[kLanes<T>];
    storeMask(taken, better);
    for (Index lane = 0; lane < std::min<Index>(kLanes<T>, count - j); ++lane) {
      const Index gap = later.positions[j + lane] - earlier.positions[j + lane];
      earlier.positions[j + lane] += gap * static_cast<Index>(taken[lane]);
    }
  }
}

template <class F, class T>
constexpr ReduceKernel positionKernel() {
  return {&locateAlongRows<F, T>, &locateDownColumns<F, T>, &mergePositions<F, T>, nullptr, true};
}

}  // namespace ndlane::NDLANE_TARGET
