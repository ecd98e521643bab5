// LU for determinants and solutions, of a matrix whose rows may differ in size by the whole range.
#pragma once

#include <climits>
#include <utility>

#include "linalg/dense/lu.h"

namespace ndlane {

template <class T>
int exponentOfElement(T x) {
  return exponentOf(magnitude(&x, 1));
}

template <class T>
T shifted(T x, int exponent) {
  if constexpr (kIsComplex<T>)
    return {std::ldexp(x.re, exponent), std::ldexp(x.im, exponent)};
  else
    return std::ldexp(x, exponent);
}

// Between very unequal rows the multipliers of elimination underflow. Such a matrix is factored
// with its rows and columns brought near 1 by powers of two. Any other is factored as it is.
template <class T>
class EquilibratedLu {
 public:
  explicit EquilibratedLu(MatrixView<const T> a)
      : scales_(hasExtremeRow(a)),
        rows_(scales_ ? a.rows : 0),
        columns_(scales_ ? a.rows : 0),
        scaled_(scales_ ? a.rows : 0, scales_ ? a.rows : 0, Major::Row),
        lu_((scales_ = scales_ && tryScaling(a)) ? MatrixView<const T>(scaled_) : a) {}

  const Lu<T>& lu() const { return lu_; }

  // The determinant is that of lu() times 2 to this power.
  Index exponent() const {
    Index total = 0;
    for (Index i = 0; scales_ && i < scaled_.rows; ++i) total += rows_[i] + columns_[i];
    return total;
  }

  // As Lu::solve.
  void solve(const MatrixView<const T>* b, MatrixView<T> x) const {
    if (!scales_) return lu_.solve(b, x);
    const Matrix<T> sides(b ? x.rows : 0, x.columns);
    const Buffer<int> shifts(x.columns);
    for (Index j = 0; j < x.columns; ++j) {
      shifts[j] = b ? middleExponent(*b, j) : -rows_[j];
      for (Index i = 0; i < sides.rows; ++i)
        sides(i, j) = shifted((*b)(i, j), -rows_[i] - shifts[j]);
    }
    const MatrixView<const T> view = sides;
    lu_.solve(b ? &view : nullptr, x);
    for (Index i = 0; i < x.rows; ++i) {
      for (Index j = 0; j < x.columns; ++j) x(i, j) = shifted(x(i, j), shifts[j] - columns_[i]);
    }
  }

 private:
  using R = Real<T>;
  // With rows within this of 1, a multiplier that underflows was too small to matter.
  static constexpr R kExtreme = static_cast<R>(sizeof(R) == 4 ? 0x1p32 : 0x1p256);

  static R rowMagnitude(MatrixView<const T> a, Index i) {
    if (a.columnStride == 1) return magnitude(&a(i, 0), a.columns);
    R greatest = 0;
    for (Index j = 0; j < a.columns; ++j) greatest = greaterOrNan(greatest, magnitude(&a(i, j), 1));
    return greatest;
  }

  static bool hasExtremeRow(MatrixView<const T> a) {
    for (Index i = 0; i < a.rows; ++i) {
      const R size = rowMagnitude(a, i);
      if (size > kExtreme || (size > 0 && size < 1 / kExtreme)) return true;
    }
    return false;
  }

  // False if an element would be lost by it.
  bool tryScaling(MatrixView<const T> a) const {
    for (Index i = 0; i < a.rows; ++i) rows_[i] = exponentOf(rowMagnitude(a, i));
    for (Index j = 0; j < a.columns; ++j) {
      const auto [least, greatest] = exponentSpan(a, j);
      if (greatest - least > -std::numeric_limits<R>::min_exponent) return false;
      columns_[j] = greatest;
      for (Index i = 0; i < a.rows; ++i) scaled_(i, j) = shifted(a(i, j), -rows_[i] - greatest);
    }
    return true;
  }

  // The least and greatest exponent in a column once its rows are scaled. Both are 0 for a column
  // of zeros.
  std::pair<int, int> exponentSpan(MatrixView<const T> a, Index j) const {
    int least = INT_MAX, greatest = INT_MIN;
    for (Index i = 0; i < a.rows; ++i) {
      if (a(i, j) == T{}) continue;
      const int exponent = exponentOfElement(a(i, j)) - rows_[i];
      least = std::min(least, exponent), greatest = std::max(greatest, exponent);
    }
    return least > greatest ? std::pair{0, 0} : std::pair{least, greatest};
  }

  int middleExponent(MatrixView<const T> b, Index j) const {
    const auto [least, greatest] = exponentSpan(b, j);
    return (least + greatest) / 2;
  }

  bool scales_;
  // The exponents that were taken off.
  const Buffer<int> rows_, columns_;
  const Matrix<T> scaled_;
  const Lu<T> lu_;
};

}  // namespace ndlane
