// The forms of the kernels of distances.
#pragma once

#include <cstddef>

#include "base/dtype.h"

namespace ndlane {

// What is summed over the elements of a row r and a query q.
enum class Measure {
  Difference,      // (r - q)²
  Product,         // r·q
  ProductAndSize,  // r·q, and also r²
};

// Contiguous rows of some dtype, and a query. A row's sums do not depend on the other rows.
template <class T>
struct RowMeasurement {
  const std::byte* rows;
  Index count, stride, length;
  const T* query;
  T *sums, *sizes;
};

template <class T>
struct DistanceKernels {
  // By the dtype of the rows; null for those that must be cast first.
  void (*measure[kDTypeCount][3])(const RowMeasurement<T>&) = {};
  // The first i at which offset + scale·values[i] is not above bounds[i], or `count`.
  Index (*findWithin)(const T* values, const T* bounds, Index count, T scale, T offset);
};

}  // namespace ndlane
