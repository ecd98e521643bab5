// LU with partial pivoting, by recursion on the columns.
#pragma once

#include "linalg/dense/triangular.h"

namespace ndlane {

// The rows `order()` of a matrix are L·U, where L has a unit diagonal. A zero pivot is no error
// here: it stays on the diagonal of U.
template <class T>
class Lu {
 public:
  explicit Lu(MatrixView<const T> a) : factors_(a.rows, a.columns, Major::Row), order_(a.rows) {
    const Index count = std::min(a.rows, a.columns);
    const StayAlone alone(isCached(a.rows, a.columns));
    copy(a, factors_);
    for (Index i = 0; i < a.rows; ++i) order_[i] = i;
    factor(0, count);
    solveTriangular(factors_.block(0, 0, count, count), Triangle::Lower, Diagonal::Unit,
                    factors_.block(0, count, count, a.columns - count));
  }

  // L below the diagonal, and U on and above it.
  MatrixView<T> factors() const { return factors_; }
  const Index* order() const { return order_.data(); }
  bool isOdd() const { return odd_; }
  bool isSingular() const { return singular_; }

  // x = a⁻¹·b for a square matrix, or without `b`, x = a⁻¹. The rows of x are contiguous.
  void solve(const MatrixView<const T>* b, MatrixView<T> x) const {
    const StayAlone alone(x.rows <= kFewEquations && x.columns <= kFewEquations);
    if (!b) fill(x, T{});
    for (Index i = 0; i < x.rows; ++i) {
      if (b)
        copy(b->block(order_[i], 0, 1, x.columns).transposed(), columnAt(&x(i, 0), x.columns));
      else
        x(i, order_[i]) = constant<T>(1);
    }
    solveTriangular(factors_, Triangle::Lower, Diagonal::Unit, x);
    solveTriangular(factors_, Triangle::Upper, Diagonal::Stored, x);
  }

 private:
  // Wider panels leave the first-level cache, and narrower ones make GEMM slow.
  static constexpr Index kPanel = 24;
  // Up to these sizes, one thread was measured to be faster than two.
  static constexpr Index kCachedBytes = 1536 << 10, kFewEquations = 224;

  static bool isCached(Index rows, Index columns) {
    return rows * columns * Index{sizeof(T)} <= kCachedBytes;
  }

  void factor(Index first, Index count) {
    const StayAlone alone(isCached(factors_.rows - first, count));
    if (count <= kPanel) return factorPanel(first, count);
    const Index half = splitPoint(count, kPanel), rest = count - half;
    const MatrixView<T> a = factors_.block(first, first, factors_.rows - first, count),
                        right = a.block(0, half, half, rest);
    factor(first, half);
    solveTriangular(a.block(0, 0, half, half), Triangle::Lower, Diagonal::Unit, right);
    gemm(from(a, half, half), a.block(half, 0, a.rows - half, half), right, Update::Subtract);
    factor(first + half, rest);
  }

  // In a column-major copy, where each column takes all its updates at once, when its turn comes.
  NDLANE_NOINLINE void factorPanel(Index first, Index count) {
    const MatrixView<T> home = factors_.block(first, first, factors_.rows - first, count);
    const Matrix<T> a(home.rows, count);
    Index pivots[kPanel];
    copy(home, a);
    for (Index j = 0; j < count; ++j) {
      T* column = &a(0, j);
      for (Index k = 0; k < j; ++k) {
        for (Index i = k + 1; i < j; ++i) column[i] = column[i] - a(i, k) * column[k];
      }
      addColumns(a.block(j, 0, a.rows - j, j), column, constant<T>(-1), column + j);
      const Index pivot = pivots[j] = j + positionOfLargest(column + j, a.rows - j);
      for (Index k = 0; k < count; ++k) std::swap(a(j, k), a(pivot, k));
      std::swap(order_[first + j], order_[first + pivot]);
      odd_ ^= pivot != j;
      if (column[j] == T{})
        singular_ = true;
      else
        divide(column + j + 1, a.rows - j - 1, column[j]);
    }
    if (count < factors_.columns) exchangeRows(from(factors_, first, 0), pivots, count);
    copy(a, home);
  }

  static void exchangeRows(MatrixView<T> a, const Index* pivots, Index count) {
    for (Index i = 0; i < count; ++i) {
      if (pivots[i] != i) std::swap_ranges(&a(i, 0), &a(i, 0) + a.columns, &a(pivots[i], 0));
    }
  }

  const Matrix<T> factors_;
  const Buffer<Index> order_;
  bool odd_ = false, singular_ = false;
};

}  // namespace ndlane
