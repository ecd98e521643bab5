// Francis's double-shift QR iteration on an upper Hessenberg matrix.
#pragma once

#include "linalg/dense/householder.h"

namespace ndlane {

// The eigenvalues of [a b; c d]. Of a complex pair, the first has the positive imaginary part; of
// a real one, the second is nearer to d.
inline std::array<Complex<double>, 2> eigenvaluesOf(double a, double b, double c, double d) {
  const double half = (a - d) / 2, size = std::max({std::abs(half), std::abs(b), std::abs(c)});
  const double unit = std::ldexp(1.0, exponentOf(size));
  const double discriminant = (half / unit) * (half / unit) + (b / unit) * (c / unit);
  const double root = std::sqrt(std::abs(discriminant)) * unit;
  if (discriminant < 0) return {{{d + half, root}, {d + half, -root}}};
  const double far = half + std::copysign(root, half);
  return {{{d + far, 0}, {far == 0 ? d : d - b / far * c, 0}}};
}

template <class T>
std::array<Complex<double>, 2> eigenvaluesAt(MatrixView<T> h, Index i) {
  return eigenvaluesOf(h(i, i), h(i, i + 1), h(i + 1, i), h(i + 1, i + 1));
}

// Splits a column-major matrix near 1 into diagonal blocks of order 1 and 2. With rows in `z`, it
// keeps the whole matrix similar and gathers the similarity there; otherwise only the blocks hold.
template <class T>
class SchurIteration {
 public:
  SchurIteration(MatrixView<T> h, MatrixView<T> z) : h_(h), z_(z), reflectors_(h.rows) {}

  void run() {
    Index budget = 60 * std::max<Index>(h_.rows, 10);
    for (last_ = h_.rows - 1; last_ > 0;) {
      for (first_ = last_; first_ > 0 && !isNegligible(first_);) --first_;
      if (first_ > 0) h_(first_, first_ - 1) = 0;
      if (last_ - first_ < 2) {
        last_ = first_ - 1;
        sweeps_ = 0;
        continue;
      }
      if (--budget < 0) fail(ErrorKind::LinAlg, "did not converge");
      checkAbort();
      ++sweeps_;
      sweep();
    }
  }

 private:
  // The bulge is chased through this many rows near the diagonal before the rest catches up.
  static constexpr Index kWindow = 22;

  // Beside its neighbours on the diagonal; for a block that is slow to split, beside the norm.
  bool isNegligible(Index i) const {
    const T beside = std::abs(h_(i - 1, i - 1)) + std::abs(h_(i, i));
    return std::abs(h_(i, i - 1)) <=
           kEpsilon<T> *
               std::max(beside / 2, sweeps_ > 30 ? T{1} / 256 : kEpsilon<T> * kEpsilon<T>);
  }

  // Every tenth sweep takes odd shifts, which breaks the cycles of matrices such as permutations.
  Complex<double> chooseShift() const {
    if (sweeps_ % 10 != 0) return eigenvaluesAt(h_, last_ - 1)[1];
    const Index i = sweeps_ % 20 == 0 ? first_ + 2 : last_;
    const double size = std::abs(h_(i, i - 1)) + std::abs(h_(i - 1, i - 2));
    return {h_(i, i) + 0.75 * size, 0.66 * size};
  }

  // The direction of the first column of (h - shift)·(h - conj(shift)).
  void startBulge(T* x) const {
    const auto [re, im] = chooseShift();
    const MatrixView<T> h = from(h_, first_, first_);
    const double lead = h(0, 0) - re, size = std::abs(lead) + std::abs(im) + std::abs(h(1, 0)),
                 below = h(1, 0) / size;
    x[0] = static_cast<T>(below * h(0, 1) + lead * (lead / size) + im * (im / size));
    x[1] = static_cast<T>(below * (lead + (h(1, 1) - re)));
    x[2] = static_cast<T>(below * h(2, 1));
  }

  void sweep() {
    for (Index begin = first_; begin < last_; begin += kWindow) {
      const Index steps = std::min(kWindow, last_ - begin), lines = linesFrom(begin);
      for (Index k = begin; k < begin + steps; ++k) chase(k, begin, begin + lines);
      reflectColumns(h_.block(first_, begin, begin - first_, lines), begin);
      reflectRows(h_.block(begin, begin + lines, lines, last_ + 1 - begin - lines), begin);
    }
    if (z_.rows > 0) catchUpOutside();
  }

  // What lies above and beside the block has no say in a sweep, so threads share it afterwards.
  void catchUpOutside() const {
    const Index shares = ceilDiv(z_.rows, 64), beside = h_.columns - last_ - 1;
    parallelRanges(
        shares, static_cast<double>(256 * sizeof(T) * (last_ - first_)), [&](Index from, Index to) {
          const auto shareOf = [&](Index length) {
            const Index start = std::min(length, roundUp(length * from / shares, 16));
            return std::pair{start, std::min(length, roundUp(length * to / shares, 16)) - start};
          };
          const auto [zRow, zRows] = shareOf(z_.rows);
          const auto [row, rows] = shareOf(first_);
          const auto [column, columns] = shareOf(beside);
          for (Index begin = first_; begin < last_; begin += kWindow) {
            const Index lines = linesFrom(begin);
            reflectColumns(z_.block(zRow, begin, zRows, lines), begin);
            reflectColumns(h_.block(row, begin, rows, lines), begin);
            reflectRows(h_.block(begin, last_ + 1 + column, lines, columns), begin);
          }
        });
  }

  // The rows or columns on which a window's reflectors act.
  Index linesFrom(Index begin) const { return std::min(kWindow + 2, last_ + 1 - begin); }

  // One step of the bulge, within the window from `begin` to `end`.
  void chase(Index k, Index begin, Index end) {
    const Index order = std::min<Index>(3, last_ + 1 - k);
    T x[3] = {};
    if (k == first_)
      startBulge(x);
    else
      std::copy_n(&h_(k, k - 1), order, x);
    const T tau = makeReflector(x, 3), second = x[1], third = x[2];
    reflectors_[k] = {tau, second, third};
    for (Index i = 0; i < order && k > first_; ++i) h_(k + i, k - 1) = i == 0 ? x[0] : 0;
    for (Index j = k; j < end; ++j) {
      T* column = &h_(k, j);
      const T change = tau * (column[0] + second * column[1] + (order > 2 ? third * column[2] : 0));
      column[0] -= change;
      column[1] -= change * second;
      if (order > 2) column[2] -= change * third;
    }
    const MatrixView<T> columns = h_.block(begin, k, std::min(k + 3, last_) + 1 - begin, order);
    kernels().realDense.of<T>().reflectColumns(columns, &reflectors_[k], 1);
  }

  void reflectColumns(MatrixView<T> a, Index begin) const {
    kernels().realDense.of<T>().reflectColumns(a, &reflectors_[begin],
                                               std::min(kWindow, last_ - begin));
  }

  // Vectors run down the columns, so rows are transposed there and back.
  void reflectRows(MatrixView<T> a, Index begin) const {
    constexpr Index kPiece = 64;
    T piece[kPiece * (kWindow + 2)];
    const auto tileOf = [](T* data, Index stride, Index step) {
      return Tile{reinterpret_cast<std::byte*>(data), kDTypeOf<T>, stride, step};
    };
    for (Index j = 0; j < a.columns; j += kPiece) {
      const Index count = std::min(kPiece, a.columns - j);
      const Tile home = tileOf(&a(0, j), 1, a.columnStride), turned = tileOf(piece, kPiece, 1);
      copyTile(home, turned, a.rows, count);
      reflectColumns({piece, count, a.rows, 1, kPiece}, begin);
      copyTile(turned.transposed(), home.transposed(), count, a.rows);
    }
  }

  const MatrixView<T> h_, z_;
  const Buffer<ShortReflector<T>> reflectors_;
  // The block at hand.
  Index first_ = 0, last_ = 0, sweeps_ = 0;
};

}  // namespace ndlane
