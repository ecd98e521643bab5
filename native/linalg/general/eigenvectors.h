// The eigenvectors of a matrix that is upper triangular but for blocks of order 2, by back
// substitution.
#pragma once

#include "linalg/dense/matrix.h"

namespace ndlane {

template <class T>
Index orderOfBlockEndingAt(MatrixView<T> t, Index last) {
  return last > 0 && t(last, last - 1) != 0 ? 2 : 1;
}

// One vector, as its real and imaginary parts. Both start as zeros; a real vector has no `im`.
template <class T>
class BackSubstitution {
  using Z = Complex<double>;

 public:
  BackSubstitution(MatrixView<T> t, Z value, T* re, T* im)
      : t_(t),
        value_(value),
        leastPivot_(std::max(kEpsilon<T> * modulus(value), 0x1p-600)),
        re_(re),
        im_(im) {}

  // For the eigenvalue of the block that ends at `last`.
  void run(Index last) {
    length_ = last + 1;
    Index order = orderOfBlockEndingAt(t_, last);
    Z x[2] = {{1, 0}, {}};
    if (order == 2) nullVectorAt(last - 1, x);
    for (Index first = length_ - order;; first -= order) {
      settle(first, order, x);
      if (first == 0) return;
      order = orderOfBlockEndingAt(t_, first - 1);
      if (order == 2)
        solvePairAt(first - 2, x);
      else
        x[0] = at(first - 1) / pivot(shifted(first - 1, first - 1));
    }
  }

 private:
  static double sizeOf(Z z) { return std::abs(z.re) + std::abs(z.im); }

  Z at(Index i) const { return {re_[i], im_ ? im_[i] : 0}; }
  Z shifted(Index i, Index j) const { return Z{t_(i, j), 0} - (i == j ? value_ : Z{}); }
  // A repeated eigenvalue is moved by a rounding error, which is as good an answer as any.
  Z pivot(Z z) const { return sizeOf(z) < leastPivot_ ? Z{leastPivot_, 0} : z; }

  // At right angles to the larger row of the shifted block.
  void nullVectorAt(Index first, Z* x) const {
    const auto rowSize = [&](Index i) {
      return sizeOf(shifted(i, first)) + sizeOf(shifted(i, first + 1));
    };
    const Index row = rowSize(first) > rowSize(first + 1) ? first : first + 1;
    x[0] = -shifted(row, first + 1) / Z{rowSize(row), 0};
    x[1] = shifted(row, first) / Z{rowSize(row), 0};
  }

  // With complete pivoting.
  void solvePairAt(Index first, Z* x) const {
    const auto entry = [&](Index i, Index j) { return shifted(first + i, first + j); };
    Index row = 0, column = 0;
    for (Index k = 1; k < 4; ++k) {
      if (sizeOf(entry(k / 2, k % 2)) > sizeOf(entry(row, column))) row = k / 2, column = k % 2;
    }
    const Z lead = pivot(entry(row, column)), ratio = entry(1 - row, column) / lead,
            beside = entry(row, 1 - column);
    x[1 - column] = (at(first + 1 - row) - ratio * at(first + row)) /
                    pivot(entry(1 - row, 1 - column) - ratio * beside);
    x[column] = at(first + row) / lead - beside / lead * x[1 - column];
  }

  // Stores solved elements, and takes their share off the rows above. The whole vector shrinks
  // before anything can overflow.
  void settle(Index first, Index order, Z* x) const {
    const double size = magnitude(x, order);
    const int shift = size > 0x1p20 ? -exponentOf(size) : 0;
    shiftExponents(x, order, shift);
    for (T* part : {re_, im_}) {
      if (!part) continue;
      shiftExponents(part, length_, shift);
      for (Index k = 0; k < order; ++k)
        part[first + k] = static_cast<T>(part == re_ ? x[k].re : x[k].im);
      addColumns(t_.block(0, first, first, order), part + first, T{-1}, part);
    }
  }

  const MatrixView<T> t_;
  const Z value_;
  const double leastPivot_;
  T *const re_, *const im_;
  Index length_ = 0;
};

// A complex pair takes two neighbouring columns of `x`: the parts of the vector of its first value.
template <class T>
void findEigenvectors(MatrixView<T> t, const Complex<double>* values, MatrixView<T> x) {
  const Index n = t.rows;
  fill(x, T{});
  parallelRanges(
      n, static_cast<double>(n * (n * Index{sizeof(T)} + 2000)) / 4, [&](Index begin, Index end) {
        for (Index j = begin; j < end; ++j) {
          if (values[j].im < 0) continue;
          const Index last = j + 1 < n && t(j + 1, j) != 0 ? j + 1 : j;
          BackSubstitution<T>(t, values[j], &x(0, j), values[j].im > 0 ? &x(0, j + 1) : nullptr)
              .run(last);
        }
      });
}

}  // namespace ndlane
