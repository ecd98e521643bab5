// A sparse row times a dense matrix.
#pragma once

#include "kernels/table.h"
#include "simd/complex_vector.h"

namespace ndlane::NDLANE_TARGET {

// Enough entries ahead for a row of the dense matrix to come from memory meanwhile.
inline constexpr Index kEntriesAhead = 12;

// Sums `width` columns from `first` on in registers. Only the last vector may be ragged.
template <class T, int kVectors>
NDLANE_INLINE bool sumColumns(const SparseRow<T>& row, const T* dense, Index rows, Index columns,
                              Index first, Index width, T* out) {
  constexpr Index kWidth = kLanes<T>, kLineElements = 64 / sizeof(T);
  const auto bound = static_cast<uint32_t>(rows);
  Vec<T> sums[kVectors];
  NDLANE_UNROLL
  for (int k = 0; k < kVectors; ++k) sums[k] = zeros<T>();
  for (Index entry = 0; entry < row.count; ++entry) {
    const auto index = static_cast<uint32_t>(row.indices[entry]);
    if (index >= bound) [[unlikely]]
      return false;
    if (entry + kEntriesAhead < row.count + row.following) {
      const Index later =
          std::min(static_cast<uint32_t>(row.indices[entry + kEntriesAhead]), bound - 1);
      for (Index j = 0; j < kVectors * kWidth; j += kLineElements)
        prefetch(dense + later * columns + first + j);
    }
    const T* from = dense + index * columns + first;
    const Vec<T> factor = splat(row.values[entry]);
    NDLANE_UNROLL
    for (int k = 0; k < kVectors; ++k)
      sums[k] = mulAdd(factor,
                       k + 1 < kVectors ? load(from + k * kWidth)
                                        : loadUpTo(from + k * kWidth, width - k * kWidth),
                       sums[k]);
  }
  NDLANE_UNROLL
  for (int k = 0; k < kVectors; ++k)
    storeUpTo(out + first + k * kWidth, sums[k], width - k * kWidth);
  return true;
}

template <class T>
bool timesDense(const SparseRow<T>& row, const T* dense, Index rows, Index columns, T* out) {
  constexpr Index kWidth = kLanes<T>;
  bool isValid = true;
  for (Index first = 0, width = 0; first < columns && isValid; first += width) {
    const Index vectors = ceilDiv(columns - first, kWidth);
    const auto sum = [&]<int kVectors>() {
      width = std::min(kVectors * kWidth, columns - first);
      isValid = sumColumns<T, kVectors>(row, dense, rows, columns, first, width, out);
    };
    if (vectors >= 8) {
      sum.template operator()<8>();
    } else if (vectors >= 4) {
      sum.template operator()<4>();
    } else if (vectors >= 2) {
      sum.template operator()<2>();
    } else {
      sum.template operator()<1>();
    }
  }
  return isValid;
}

inline void addSparse(KernelTable& table) {
  forEachType(Inexacts{}, [&]<class T>() { table.sparse.of<T>().timesDense = &timesDense<T>; });
}

}  // namespace ndlane::NDLANE_TARGET
