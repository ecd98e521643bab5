// Sums over the rows of a corpus, which are read in their own dtype.
#pragma once

#include "kernels/distance/screen.h"
#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class T, Measure kMeasure>
struct RowSums {
  Vec<T> sum, size;

  NDLANE_INLINE void add(Vec<T> row, Vec<T> query) {
    if constexpr (kMeasure == Measure::Difference) row = query = row - query;
    sum = mulAdd(row, query, sum);
    if constexpr (kMeasure == Measure::ProductAndSize) size = mulAdd(row, row, size);
  }
};

// The rows `first`, `first + gap` and so on.
template <class T, class From, Measure kMeasure, int kRows>
NDLANE_INLINE void measureSomeRows(const RowMeasurement<T>& job, Index first, Index gap) {
  constexpr Index kWidth = kLanes<T>;
  const From* rows = reinterpret_cast<const From*>(job.rows) + first * job.stride;
  const Index stride = gap * job.stride, length = job.length;
  const T* query = job.query;
  RowSums<T, kMeasure> even[kRows], odd[kRows];
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) even[i] = odd[i] = {zeros<T>(), zeros<T>()};
  Index k = 0;
  for (; k + 2 * kWidth <= length; k += 2 * kWidth) {
    NDLANE_UNROLL
    for (int i = 0; i < kRows; ++i) {
      even[i].add(loadAs<T>(rows + i * stride + k), load(query + k));
      odd[i].add(loadAs<T>(rows + i * stride + k + kWidth), load(query + k + kWidth));
    }
  }
  for (; k < length; k += kWidth) {
    NDLANE_UNROLL
    for (int i = 0; i < kRows; ++i)
      even[i].add(loadUpToAs<T>(rows + i * stride + k, length - k),
                  loadUpTo(query + k, length - k));
  }
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) {
    job.sums[first + i * gap] = sumLanes(even[i].sum + odd[i].sum);
    if constexpr (kMeasure == Measure::ProductAndSize)
      job.sizes[first + i * gap] = sumLanes(even[i].size + odd[i].size);
  }
}

// Three long streams keep more of the memory bus busy than neighbouring rows do.
template <class T, class From, Measure kMeasure>
void measureRows(const RowMeasurement<T>& job) {
  const Index third = job.count / 3;
  for (Index i = 0; i < third; ++i) measureSomeRows<T, From, kMeasure, 3>(job, i, third);
  for (Index i = 3 * third; i < job.count; ++i) measureSomeRows<T, From, kMeasure, 1>(job, i, 0);
}

template <class T, class... From>
void addDistanceKernels(KernelTable& table, Types<From...>) {
  DistanceKernels<T>& kernels = table.distances.of<T>();
  ((kernels.measure[code(kDTypeOf<From>)][0] = &measureRows<T, From, Measure::Difference>,
    kernels.measure[code(kDTypeOf<From>)][1] = &measureRows<T, From, Measure::Product>,
    kernels.measure[code(kDTypeOf<From>)][2] = &measureRows<T, From, Measure::ProductAndSize>),
   ...);
}

inline void addDistances(KernelTable& table) {
  addDistanceKernels<float>(table, Types<float, Float16, BFloat16, int8_t, uint8_t>{});
  addDistanceKernels<double>(table, Types<double, float>{});
  addScreening(table);
}

}  // namespace ndlane::NDLANE_TARGET
