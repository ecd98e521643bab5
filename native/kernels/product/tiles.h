// The register tile of matrix multiplication, and the loops that sweep it over a block.
#pragma once

#include "kernels/signatures.h"
#include "simd/complex_vector.h"

namespace ndlane::NDLANE_TARGET {

// The accumulators fill three quarters of the registers; the rest hold a row of b and an element
// of a. Complex vectors take two registers each, and integer products need room to work.
template <class T>
struct TileShape {
  static constexpr bool kRoomy = kRegisters >= 32;
  static constexpr int kRows = !kIsFloat<T> ? 4 : kRoomy ? 8 : 6;
  static constexpr int kVectors = kIsComplex<T> ? 1 + kRoomy : 2 + kRoomy;
  static constexpr int kColumns = kVectors * kLanes<T>;
};

template <class V>
NDLANE_INLINE V updated(V old, V product, Update update) {
  return update == Update::Add ? old + product : old - product;
}

// One tile of c: kRows rows of `columns` elements, which fill all but the last of kVectors vectors.
template <class T, int kRows, int kVectors>
NDLANE_NOINLINE void multiplyTile(const BlockProduct<T>& block, const T* a, const T* b, T* c,
                                  Index columns) {
  constexpr int kWidth = kLanes<T>;
  constexpr int kLineElements = 64 / sizeof(T);
  const Index aRowStride = block.aRowStride, aDepthStride = block.aDepthStride;
  const Index bDepthStride = block.bDepthStride, cRowStride = block.cRowStride;
  Vec<T> sums[kRows][kVectors];
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) {
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j) sums[i][j] = zeros<T>();
    NDLANE_UNROLL
    for (int j = 0; j < kVectors * kWidth; j += kLineElements) prefetch(c + i * cRowStride + j);
    prefetch(c + i * cRowStride + columns - 1);
  }

  for (Index k = block.depth; k > 0; --k, a += aDepthStride, b += bDepthStride) {
    Vec<T> row[kVectors];
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j) row[j] = load(b + j * kWidth);
    NDLANE_UNROLL
    for (int i = 0; i < kRows; ++i) {
      const Vec<T> factor = splat(a[i * aRowStride]);
      NDLANE_UNROLL
      for (int j = 0; j < kVectors; ++j) sums[i][j] = mulAdd(factor, row[j], sums[i][j]);
    }
  }

  const Update update = block.update;
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) {
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j) {
      T* to = c + i * cRowStride + j * kWidth;
      const Index count = j + 1 < kVectors ? kWidth : columns - j * kWidth;
      storeUpTo(
          to,
          update == Update::Assign ? sums[i][j] : updated(loadUpTo(to, count), sums[i][j], update),
          count);
    }
  }
}

template <class T>
using TileKernel = void (*)(const BlockProduct<T>&, const T*, const T*, T*, Index);

template <class T, size_t... kNumbers>
constexpr auto tileKernels(std::index_sequence<kNumbers...>) {
  constexpr int kVectors = TileShape<T>::kVectors;
  return std::array<TileKernel<T>, sizeof...(kNumbers)>{
      &multiplyTile<T, kNumbers / kVectors + 1, kNumbers % kVectors + 1>...};
}

// A panel of a stays in the first-level cache while the panels of b stream past from the second.
template <class T>
void multiplyBlock(const BlockProduct<T>& block) {
  using Shape = TileShape<T>;
  static constexpr auto kTiles =
      tileKernels<T>(std::make_index_sequence<Shape::kRows * Shape::kVectors>{});
  const T* a = block.a;
  for (Index i = 0; i < block.rows; i += Shape::kRows, a += block.aPanelStride) {
    const Index rows = std::min<Index>(Shape::kRows, block.rows - i);
    const T* b = block.b;
    for (Index j = 0; j < block.columns; j += Shape::kColumns, b += block.bPanelStride) {
      const Index columns = std::min<Index>(Shape::kColumns, block.columns - j);
      const TileKernel<T> tile = kTiles[(rows - 1) * Shape::kVectors + (columns - 1) / kLanes<T>];
      tile(block, a, b, block.c + i * block.cRowStride + j, columns);
    }
  }
}

// The columns of one row of c from `first` on, which fill all but the last of kVectors vectors.
template <class T, int kVectors, bool kIsRagged>
NDLANE_INLINE void multiplyStretch(const BlockProduct<T>& block, Index first) {
  const Index count = kIsRagged ? block.columns - first : kLanes<T>;
  const T *a = block.a, *b = block.b + first;
  Vec<T> sums[kVectors];
  NDLANE_UNROLL
  for (int j = 0; j < kVectors; ++j) sums[j] = zeros<T>();
  for (Index k = block.depth; k > 0; --k, a += block.aDepthStride, b += block.bDepthStride) {
    const Vec<T> factor = splat(*a);
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j)
      sums[j] = mulAdd(factor, loadUpTo(b + j * kLanes<T>, count), sums[j]);
  }
  NDLANE_UNROLL
  for (int j = 0; j < kVectors; ++j) {
    T* to = block.c + first + j * kLanes<T>;
    if (block.update != Update::Assign)
      sums[j] = updated(loadUpTo(to, count), sums[j], block.update);
    storeUpTo(to, sums[j], count);
  }
}

// A tile of one row has too few sums to hide the latency of each step. The order within each is the
// same here.
template <class T>
void multiplyRow(const BlockProduct<T>& block) {
  constexpr int kWidth = kLanes<T>, kMost = kIsComplex<T> ? 4 : 8;
  Index j = 0;
  for (; j + kMost * kWidth <= block.columns; j += kMost * kWidth)
    multiplyStretch<T, kMost, false>(block, j);
  for (; j + 3 * kWidth <= block.columns; j += 3 * kWidth) multiplyStretch<T, 3, false>(block, j);
  for (; j + kWidth <= block.columns; j += kWidth) multiplyStretch<T, 1, false>(block, j);
  if (j < block.columns) multiplyStretch<T, 1, true>(block, j);
}

// Each sum is in the order that a tile would give it.
template <class T>
void multiplyNarrow(const MatrixView<T>& c, const MatrixView<const T>& a,
                    const MatrixView<const T>& b) {
  const Index rows = c.rows, columns = c.columns, depth = a.columns;
  for (Index i = 0; i < rows; ++i) {
    Vec<T> sum = zeros<T>();
    for (Index k = 0; k < depth; ++k)
      sum = mulAdd(splat(a(i, k)), loadUpTo(b.data + k * b.rowStride, columns), sum);
    storeUpTo(c.data + i * c.rowStride, sum, columns);
  }
}

template <class T>
void addTiles(ProductKernels<T>& kernels) {
  kernels.lanes = kLanes<T>;
  kernels.tileRows = TileShape<T>::kRows;
  kernels.tileColumns = TileShape<T>::kColumns;
  kernels.multiply = &multiplyBlock<T>;
  kernels.multiplyRow = &multiplyRow<T>;
  kernels.multiplyNarrow = &multiplyNarrow<T>;
}

}  // namespace ndlane::NDLANE_TARGET
