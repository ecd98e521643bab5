// Scalings, rotations and the other short steps of the factorisations, and the list of their
// kernels.
#pragma once

#include "kernels/dense/columns.h"
#include "kernels/table.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
void divideRun(T* x, Index count, T divisor) {
  for (Index i = 0; i < count; i += kLanes<T>)
    storeUpTo(x + i, loadUpTo(x + i, count - i) / splat(divisor), count - i);
}

template <class T>
void scaleRun(T* x, Index count, T factor) {
  for (Index i = 0; i < count; i += kLanes<T>)
    storeUpTo(x + i, loadUpTo(x + i, count - i) * factor, count - i);
}

template <class T>
struct Greater {
  NDLANE_INLINE Vec<T> operator()(Vec<T> a, Vec<T> b) const { return maximum(a, b); }
};

template <class T>
T magnitudeOfRun(const T* x, Index count) {
  Vec<T> even = zeros<T>(), odd = even;
  Index i = 0;
  for (; i + 2 * kLanes<T> <= count; i += 2 * kLanes<T>) {
    even = maximum(even, abs(load(x + i)));
    odd = maximum(odd, abs(load(x + i + kLanes<T>)));
  }
  for (; i < count; i += kLanes<T>) even = maximum(even, abs(loadUpTo(x + i, count - i)));
  return foldLanes(maximum(even, odd), Greater<T>{});
}

template <class T>
void rotateRuns(T* x, T* y, Index count, T c, T s) {
  for (Index i = 0; i < count; i += kLanes<T>) {
    const Vec<T> first = loadUpTo(x + i, count - i), second = loadUpTo(y + i, count - i);
    storeUpTo(x + i, mulAdd(first, splat(c), second * s), count - i);
    storeUpTo(y + i, mulAdd(second, splat(c), first * -s), count - i);
  }
}

// kVectors vectors of each row, with `count` elements in each.
template <class T, int kVectors>
NDLANE_INLINE void substituteStrip(MatrixView<const T> l, bool unitDiagonal, T* b, Index stride,
                                   Index count) {
  for (Index i = 0; i < l.rows; ++i) {
    Vec<T> row[kVectors];
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j) row[j] = loadUpTo(b + i * stride + j * kLanes<T>, count);
    for (Index k = 0; k < i; ++k) {
      const Vec<T> factor = splat(-l(i, k));
      NDLANE_UNROLL
      for (int j = 0; j < kVectors; ++j)
        row[j] = mulAdd(loadUpTo(b + k * stride + j * kLanes<T>, count), factor, row[j]);
    }
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j)
      storeUpTo(b + i * stride + j * kLanes<T>, unitDiagonal ? row[j] : row[j] / splat(l(i, i)),
                count);
  }
}

template <class T>
void substitute(const MatrixView<const T>& l, bool unitDiagonal, const MatrixView<T>& b) {
  constexpr Index kWidth = kLanes<T>;
  constexpr int kMany = kIsComplex<T> ? 2 : 8;
  Index j = 0;
  for (; j + kMany * kWidth <= b.columns; j += kMany * kWidth)
    substituteStrip<T, kMany>(l, unitDiagonal, b.data + j, b.rowStride, kWidth);
  for (; j + 2 * kWidth <= b.columns; j += 2 * kWidth)
    substituteStrip<T, 2>(l, unitDiagonal, b.data + j, b.rowStride, kWidth);
  for (; j < b.columns; j += kWidth)
    substituteStrip<T, 1>(l, unitDiagonal, b.data + j, b.rowStride, b.columns - j);
}

// Two columns stay in registers from one reflector to the next, so each is loaded and stored once.
template <class T, int kVectors>
NDLANE_INLINE void reflectStrip(T* a, Index stride, Index columns,
                                const ShortReflector<T>* reflectors, Index steps, Index count) {
  Vec<T> first[kVectors], second[kVectors];
  NDLANE_UNROLL
  for (int j = 0; j < kVectors; ++j) {
    first[j] = loadUpTo(a + j * kLanes<T>, count);
    second[j] = loadUpTo(a + stride + j * kLanes<T>, count);
  }
  for (Index k = 0; k < steps; ++k, a += stride) {
    const ShortReflector<T> h = reflectors[k];
    NDLANE_UNROLL
    for (int j = 0; j < kVectors; ++j) {
      const Vec<T> third =
          k + 2 < columns ? loadUpTo(a + 2 * stride + j * kLanes<T>, count) : zeros<T>();
      const Vec<T> change =
          mulAdd(second[j], splat(h.second), mulAdd(third, splat(h.third), first[j])) * -h.tau;
      storeUpTo(a + j * kLanes<T>, first[j] + change, count);
      first[j] = mulAdd(change, splat(h.second), second[j]);
      second[j] = mulAdd(change, splat(h.third), third);
    }
  }
  NDLANE_UNROLL
  for (int j = 0; j < kVectors; ++j) {
    storeUpTo(a + j * kLanes<T>, first[j], count);
    if (steps + 1 < columns) storeUpTo(a + stride + j * kLanes<T>, second[j], count);
  }
}

template <class T>
void reflectColumns(const MatrixView<T>& a, const ShortReflector<T>* reflectors, Index count) {
  constexpr Index kWidth = kLanes<T>;
  Index i = 0;
  for (; i + 4 * kWidth <= a.rows; i += 4 * kWidth)
    reflectStrip<T, 4>(a.data + i, a.columnStride, a.columns, reflectors, count, kWidth);
  for (; i < a.rows; i += kWidth)
    reflectStrip<T, 1>(a.data + i, a.columnStride, a.columns, reflectors, count, a.rows - i);
}

inline PoleSum sumPoles(const double* poles, const double* weights, Index count, double x) {
  Vec<double> value = zeros<double>(), slope = value;
  for (Index i = 0; i < count; i += kLanes<double>) {
    Vec<double> inverse = 1.0 / (loadUpTo(poles + i, count - i) - x);
    if (count - i < kLanes<double>)
      inverse = select(firstLanes<double>(count - i), inverse, zeros<double>());
    const Vec<double> term = loadUpTo(weights + i, count - i) * inverse;
    value = value + term;
    slope = mulAdd(term, inverse, slope);
  }
  return {sumLanes(value), sumLanes(slope)};
}

template <class... T>
void addDenseKernels(KernelTable& table, Types<T...>) {
  ((table.dense.of<T>() = {&addColumns<T>, &dotColumns<T>, &divideRun<T>, &substitute<T>}), ...);
}

template <class... T>
void addRealDenseKernels(KernelTable& table, Types<T...>) {
  ((table.realDense.of<T>() = {&magnitudeOfRun<T>, &scaleRun<T>, &rotateRuns<T>, &addSymmetric<T>,
                               &reflectColumns<T>}),
   ...);
}

inline void addFactorSteps(KernelTable& table) {
  addDenseKernels(table, Inexacts{});
  addRealDenseKernels(table, Floats{});
  table.sumPoles = &sumPoles;
}

}  // namespace ndlane::NDLANE_TARGET
