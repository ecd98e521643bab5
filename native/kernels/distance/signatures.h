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

// Queries that go together; a multiple of the width of every GEMM tile.
inline constexpr Index kQueryBlock = 192;

// A whole block of queries, with a row for each coordinate, and room for their products with a
// point.
template <class T>
struct QueryBlock {
  const T* coordinates;
  Index stride, length;
  const T* bounds;
  T* products;
};

template <class T>
struct DistanceKernels {
  // By the dtype of the rows; null for those that must be cast first.
  void (*measure[kDTypeCount][3])(const RowMeasurement<T>&) = {};
  // The first i at which offset + scale·values[i] is not above bounds[i], or `count`.
  Index (*findWithin)(const T* values, const T* bounds, Index count, T scale, T offset);
  // Writes the products as GEMM would, and tells whether findWithin would find one of them.
  bool (*isAnyWithin)(const QueryBlock<T>&, const T* point, T scale, T offset);
};

}  // namespace ndlane
