// Products of a matrix with a vector, a few columns at a time.
#pragma once

#include "kernels/dense/signatures.h"
#include "simd/complex_vector.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
NDLANE_INLINE Vec<T> conjugated(Vec<T> v) {
  if constexpr (kIsComplex<T>)
    return {v.re, -v.im};
  else
    return v;
}

// Each step takes `count` elements from row i on, which is a constant in all but the last.
template <class T, int kColumns>
struct ColumnAdder {
  const T* a;
  Index stride;
  T* y;
  Vec<T> factors[kColumns];

  NDLANE_INLINE void step(Index i, Index count) const {
    Vec<T> sum = loadUpTo(y + i, count);
    NDLANE_UNROLL
    for (int j = 0; j < kColumns; ++j)
      sum = mulAdd(loadUpTo(a + j * stride + i, count), factors[j], sum);
    storeUpTo(y + i, sum, count);
  }
};

template <class T, int kColumns>
NDLANE_INLINE void addSomeColumns(const T* a, Index stride, Index rows, const T* x, T factor,
                                  T* y) {
  ColumnAdder<T, kColumns> adder{a, stride, y, {}};
  NDLANE_UNROLL
  for (int j = 0; j < kColumns; ++j) adder.factors[j] = splat(x[j] * factor);
  Index i = 0;
  for (; i + kLanes<T> <= rows; i += kLanes<T>) adder.step(i, kLanes<T>);
  if (i < rows) adder.step(i, rows - i);
}

template <class T>
void addColumns(const MatrixView<const T>& a, const T* x, T factor, T* y) {
  const Index stride = a.columnStride;
  Index j = 0;
  for (; j + 4 <= a.columns; j += 4)
    addSomeColumns<T, 4>(&a(0, j), stride, a.rows, x + j, factor, y);
  for (; j < a.columns; ++j) addSomeColumns<T, 1>(&a(0, j), stride, a.rows, x + j, factor, y);
}

template <class T, int kColumns, int kChains>
NDLANE_INLINE void dotSomeColumns(const T* a, Index stride, Index rows, const T* x, T* y) {
  constexpr Index kWidth = kLanes<T>;
  Vec<T> sums[kColumns][kChains];
  NDLANE_UNROLL
  for (int k = 0; k < kColumns * kChains; ++k) sums[k / kChains][k % kChains] = zeros<T>();
  Index i = 0;
  for (; i + kChains * kWidth <= rows; i += kChains * kWidth) {
    NDLANE_UNROLL
    for (int k = 0; k < kColumns * kChains; ++k) {
      const Index j = k % kColumns, chain = k / kColumns, row = i + chain * kWidth;
      sums[j][chain] =
          mulAdd(conjugated(load(a + j * stride + row)), load(x + row), sums[j][chain]);
    }
  }
  for (; i < rows; i += kWidth) {
    const Vec<T> factor = loadUpTo(x + i, rows - i);
    NDLANE_UNROLL
    for (int j = 0; j < kColumns; ++j)
      sums[j][0] = mulAdd(conjugated(loadUpTo(a + j * stride + i, rows - i)), factor, sums[j][0]);
  }
  NDLANE_UNROLL
  for (int j = 0; j < kColumns; ++j) {
    NDLANE_UNROLL
    for (int chain = 1; chain < kChains; ++chain) sums[j][0] = sums[j][0] + sums[j][chain];
    y[j] = sumLanes(sums[j][0]);
  }
}

template <class T>
void dotColumns(const MatrixView<const T>& a, const T* x, T* y) {
  constexpr int kChains = kIsComplex<T> ? 1 : 2;
  Index j = 0;
  for (; j + 4 <= a.columns; j += 4)
    dotSomeColumns<T, 4, kChains>(&a(0, j), a.columnStride, a.rows, x, y + j);
  for (; j < a.columns; ++j) dotSomeColumns<T, 1, 4 * kChains>(&a(0, j), 0, a.rows, x, y + j);
}

// Each element below the diagonal is read once, and serves its mirror image too.
template <class T, int kColumns>
struct SymmetricAdder {
  const T *a, *x;
  Index stride;
  T* y;
  Vec<T> factors[kColumns], sums[kColumns];

  NDLANE_INLINE void step(Index i, Index count) {
    const Vec<T> mirrored = loadUpTo(x + i, count);
    Vec<T> total = loadUpTo(y + i, count);
    NDLANE_UNROLL
    for (int j = 0; j < kColumns; ++j) {
      const Vec<T> column = loadUpTo(a + j * stride + i, count);
      total = mulAdd(column, factors[j], total);
      sums[j] = mulAdd(column, mirrored, sums[j]);
    }
    storeUpTo(y + i, total, count);
  }
};

template <class T, int kColumns>
NDLANE_INLINE void addSomeSymmetric(const T* a, Index stride, Index rows, const T* x, T* y) {
  SymmetricAdder<T, kColumns> adder{a, x, stride, y, {}, {}};
  NDLANE_UNROLL
  for (int j = 0; j < kColumns; ++j) adder.factors[j] = splat(x[j]), adder.sums[j] = zeros<T>();
  Index i = kColumns;
  for (; i + kLanes<T> <= rows; i += kLanes<T>) adder.step(i, kLanes<T>);
  if (i < rows) adder.step(i, rows - i);
  NDLANE_UNROLL
  for (int j = 0; j < kColumns; ++j) {
    T total = sumLanes(adder.sums[j]);
    NDLANE_UNROLL
    for (int k = 0; k < kColumns; ++k) total += a[std::min(j, k) * stride + std::max(j, k)] * x[k];
    y[j] += total;
  }
}

template <class T>
void addSymmetric(const MatrixView<const T>& a, const T* x, T* y) {
  Index j = 0;
  for (; j + 4 <= a.columns; j += 4)
    addSomeSymmetric<T, 4>(&a(j, j), a.columnStride, a.rows - j, x + j, y + j);
  for (; j < a.columns; ++j) addSomeSymmetric<T, 1>(&a(j, j), 0, a.rows - j, x + j, y + j);
}

}  // namespace ndlane::NDLANE_TARGET
