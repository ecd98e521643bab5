// Packing for the register tiles, and products with a vector.
#pragma once

#include "kernels/copy.h"
#include "kernels/product/tiles.h"
#include "kernels/table.h"
#include "simd/complex_vector.h"

namespace ndlane::NDLANE_TARGET {

// Reads a few rows at a time from end to end, which is the order that the prefetchers follow.
template <class T>
void packRows(MatrixView<const T> source, Index width, T* panels) {
  constexpr Index kBand = 8;
  // A row that does not end on a whole vector would spill into the next panel, written before it.
  const Index band = width % kLanes<T> == 0 ? kBand : source.rows;
  for (Index first = 0; first < source.rows; first += band) {
    const Index last = std::min(first + band, source.rows);
    for (Index start = 0; start < source.columns; start += width) {
      const Index columns = std::min(width, source.columns - start);
      for (Index k = first; k < last; ++k) {
        const T* from = source.data + k * source.rowStride + start;
        T* to = panels + start * source.rows + k * width;
        Index j = 0;
        for (; j + kLanes<T> <= columns; j += kLanes<T>) store(to + j, load(from + j));
        for (; j < width; j += kLanes<T>)
          store(to + j, j < columns ? loadPartial(from + j, columns - j) : zeros<T>());
      }
    }
  }
}

template <class T>
void packPanels(MatrixView<const T> source, Index width, T* panels) {
  if (source.columnStride == 1) return packRows(source, width, panels);
  for (Index start = 0; start < source.columns; start += width) {
    const Index columns = std::min(width, source.columns - start);
    T* to = panels + start * source.rows;
    if (columns < width) std::fill_n(to, source.rows * width, T{});
    copyTile<T>({reinterpret_cast<const std::byte*>(&source(0, start)), source.rowStride,
                 source.columnStride, reinterpret_cast<std::byte*>(to), width, 1, source.rows,
                 columns});
  }
}

// A row's sum is the same whichever rows it is grouped with.
template <class T, int kRows>
NDLANE_INLINE void dotSomeRows(const T* a, Index stride, Index depth, const T* x, T* y,
                               Index yStride, Update update) {
  constexpr int kWidth = kLanes<T>, kChains = kIsComplex<T> ? 1 : 4;
  Vec<T> sums[kRows][kChains];
  NDLANE_UNROLL
  for (int i = 0; i < kRows * kChains; ++i) sums[i / kChains][i % kChains] = zeros<T>();
  Index k = 0;
  for (; k + kChains * kWidth <= depth; k += kChains * kWidth) {
    NDLANE_UNROLL
    for (int j = 0; j < kChains; ++j) {
      const Vec<T> factor = load(x + k + j * kWidth);
      NDLANE_UNROLL
      for (int i = 0; i < kRows; ++i)
        sums[i][j] = mulAdd(load(a + i * stride + k + j * kWidth), factor, sums[i][j]);
    }
  }
  for (; k < depth; k += kWidth) {
    const Vec<T> factor = loadUpTo(x + k, depth - k);
    NDLANE_UNROLL
    for (int i = 0; i < kRows; ++i)
      sums[i][0] = mulAdd(loadUpTo(a + i * stride + k, depth - k), factor, sums[i][0]);
  }
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) {
    if constexpr (kChains == 4) sums[i][0] = (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
    const T total = sumLanes(sums[i][0]);
    T& result = y[i * yStride];
    result =
        update == Update::Assign ? total : firstLane(updated(splat(result), splat(total), update));
  }
}

// The rows of a group are a third of the matrix apart: three long streams keep more of the memory
// bus busy than neighbouring short rows do.
template <class T>
void dotRows(MatrixView<const T> a, const T* x, T* y, Index yStride, Update update) {
  const Index third = a.rows / 3;
  for (Index i = 0; i < third; ++i) {
    dotSomeRows<T, 3>(a.data + i * a.rowStride, third * a.rowStride, a.columns, x, y + i * yStride,
                      third * yStride, update);
  }
  for (Index i = 3 * third; i < a.rows; ++i) {
    dotSomeRows<T, 1>(a.data + i * a.rowStride, 0, a.columns, x, y + i * yStride, 0, update);
  }
}

inline void addProducts(KernelTable& table) {
  forEachType(ProductTypes{}, [&]<class T>() {
    ProductKernels<T>& kernels = table.products.of<T>();
    addTiles(kernels);
    kernels.pack = &packPanels<T>;
    kernels.dotRows = &dotRows<T>;
  });
}

}  // namespace ndlane::NDLANE_TARGET
