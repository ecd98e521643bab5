// The forms of the kernels of the factorisations: what is left of them besides GEMM.
#pragma once

#include "base/matrix_view.h"

namespace ndlane {

// The reflection I - tau·v·vᵀ of three neighbouring lines, where v is (1, second, third).
template <class T>
struct ShortReflector {
  T tau, second, third;
};

// The sum of weight / (pole - x) over some poles, and its derivative.
struct PoleSum {
  double value, slope;
};

// Vectors are contiguous, and so are the columns of matrices unless it says otherwise.
template <class T>
struct DenseKernels {
  // y += a·x·factor
  void (*addColumns)(const MatrixView<const T>& a, const T* x, T factor, T* y);
  // y = aᴴ·x
  void (*dotColumns)(const MatrixView<const T>& a, const T* x, T* y);
  void (*divide)(T* x, Index count, T divisor);
  // b = l⁻¹·b for a small lower triangle of any strides. The rows of b are contiguous.
  void (*substitute)(const MatrixView<const T>& l, bool unitDiagonal, const MatrixView<T>& b);
};

template <class T>
struct RealDenseKernels {
  // The greatest absolute value, or NaN.
  T (*magnitude)(const T* x, Index count);
  void (*scale)(T* x, Index count, T factor);
  // (x, y) = (c·x + s·y, c·y - s·x)
  void (*rotate)(T* x, T* y, Index count, T c, T s);
  // y += s·x, where `a` has the first columns of the lower triangle of s, and the rest counts as 0.
  void (*addSymmetric)(const MatrixView<const T>& a, const T* x, T* y);
  // Reflector k acts on the columns from k on. The last may find only two.
  void (*reflectColumns)(const MatrixView<T>& a, const ShortReflector<T>*, Index count);
};

using PoleSumKernel = PoleSum (*)(const double* poles, const double* weights, Index count,
                                  double x);

}  // namespace ndlane
