// The conquering step of divide and conquer, for eigenvalues and singular values alike.
#pragma once

#include <numeric>
#include <utility>

#include "linalg/spectral/secular.h"

namespace ndlane {

// Two solved halves, and what couples them. Column j of each basis goes with entry j of `d` and
// `z`. The first `split` columns are zero from row `split` on, and the others before it.
//
// For eigenvalues, the matrix in basis v is diag(d) + rho·z·zᵀ, and u has no rows. For singular
// values it is diag(d) with row split - 1 replaced by z. That entry of d is 0, and its column of v
// may be full.
template <class T>
struct Halves {
  Spectrum spectrum;
  double *d, *z;
  Index count, split;
  double rho;
  MatrixView<T> u, v;
};

// Leaves the values of the whole in `d`, in no order, and their vectors in the bases.
template <class T>
class Merger {
 public:
  explicit Merger(const Halves<T>& halves)
      : h_(halves),
        pivot_(halves.spectrum == Spectrum::Singular ? halves.split - 1 : -1),
        kept_(h_.count),
        places_(h_.count),
        reach_(h_.count),
        poles_(h_.count) {}

  void run() {
    const double coupling = h_.rho * magnitude(h_.z, h_.count),
                 size = std::max(magnitude(h_.d, h_.count), coupling);
    if (coupling == 0) return;
    const int exponent = exponentOf(size) + 1;
    shiftExponents(h_.d, h_.count, -exponent);
    if (pivot_ < 0)
      h_.rho = std::ldexp(h_.rho, -exponent);
    else
      shiftExponents(h_.z, h_.count, -exponent);
    deflate();
    if (keptCount_ > 0) solve();
    shiftExponents(h_.d, h_.count, exponent);
  }

 private:
  // The rows in which a column is not zero. Columns that are done reach nowhere.
  enum Reach : uint8_t { kTop, kBoth, kBottom, kDone };

  // An entry is done if it is hardly coupled, or if a rotation with an equal neighbour makes it so.
  void deflate() {
    constexpr double kTolerance = kEpsilon<T>;
    double *d = h_.d, *z = h_.z;
    const Buffer<Index> order(h_.count);
    std::iota(order.data(), order.data() + h_.count, 0);
    std::sort(order.data(), order.data() + h_.count,
              [d](Index a, Index b) { return d[a] < d[b] || (d[a] == d[b] && a < b); });
    if (pivot_ >= 0) {
      z[pivot_] = std::copysign(std::max(std::abs(z[pivot_]), kTolerance), z[pivot_]);
      keep(pivot_, 0, kBoth);
    }
    for (Index position = 0; position < h_.count; ++position) {
      const Index j = order[position];
      if (j == pivot_) continue;
      reach_[j] = kDone;
      if (h_.rho * std::abs(z[j]) <= kTolerance) continue;
      const double pole = pivot_ < 0 ? d[j] : std::max(d[j], kTolerance);
      Reach reach = j < h_.split ? kTop : kBottom;
      if (keptCount_ > (pivot_ >= 0) && pole - poles_[keptCount_ - 1] <= kTolerance) {
        const Index twin = kept_[--keptCount_];
        const Rotation g(z[j], z[twin]);
        z[j] = g.length;
        rotateColumns(h_.u, j, twin, g);
        rotateColumns(h_.v, j, twin, g);
        if (std::exchange(reach_[twin], kDone) != reach) reach = kBoth;
      }
      keep(j, pole, reach);
    }
  }

  void keep(Index j, double pole, Reach reach) {
    reach_[j] = reach;
    poles_[keptCount_] = pole;
    kept_[keptCount_++] = j;
  }

  void solve() {
    const Index count = keptCount_;
    const Buffer<double> weights(count), fitted(count), values(h_.count);
    for (Index i = 0; i < count; ++i) weights[i] = h_.rho * h_.z[kept_[i]] * h_.z[kept_[i]];
    const SecularEquation equation(h_.spectrum, poles_.data(), weights.data(), count);
    equation.refit(fitted.data());
    for (Index i = 0; i < count; ++i) fitted[i] = std::copysign(fitted[i], h_.z[kept_[i]]);

    // Columns go in order of reach, so that the products can leave out the zeros.
    Index next = 0;
    for (const Reach reach : {kTop, kBoth, kBottom, kDone}) {
      starts_[reach] = next;
      for (Index j = 0; j < h_.count; ++j) {
        if (reach_[j] == reach) values[places_[j] = next++] = h_.d[j];
      }
    }
    for (Index i = 0; i < h_.count; ++i) h_.d[i] = i < count ? equation.root(i) : values[i];

    const Matrix<T> right(count, count), left(pivot_ < 0 ? 0 : count, count);
    parallelRanges(count, 100 * static_cast<double>(count), [&](Index begin, Index end) {
      const Buffer<double> x(count);
      for (Index i = begin; i < end; ++i) {
        equation.distances(i, x.data());
        for (Index j = 0; j < count; ++j) x[j] = fitted[j] / x[j];
        storeUnit(x.data(), &right(0, i));
        if (pivot_ < 0) continue;
        for (Index j = 0; j < count; ++j) x[j] *= poles_[j];
        x[0] = -1;
        storeUnit(x.data(), &left(0, i));
      }
    });
    combine(h_.v, right);
    if (pivot_ >= 0) combine(h_.u, left);
  }

  void storeUnit(const double* x, T* to) const {
    const double factor = 1 / std::sqrt(sumOfSquares(x, keptCount_));
    for (Index j = 0; j < keptCount_; ++j) to[places_[kept_[j]]] = static_cast<T>(x[j] * factor);
  }

  void combine(MatrixView<T> basis, MatrixView<T> by) const {
    const Index rows = basis.rows, split = h_.split, count = keptCount_;
    const Matrix<T> old(rows, h_.count);
    parallelRanges(h_.count, static_cast<double>(2 * sizeof(T) * rows),
                   [&](Index begin, Index end) {
                     for (Index j = begin; j < end; ++j)
                       std::copy_n(&basis(0, j), rows, &old(0, places_[j]));
                   });
    const Index upper = starts_[kBottom], lower = starts_[kBoth];
    gemm(basis.block(0, 0, split, count), old.block(0, 0, split, upper),
         by.block(0, 0, upper, count));
    gemm(basis.block(split, 0, rows - split, count),
         old.block(split, lower, rows - split, count - lower), from(by, lower, 0));
    copy(from(old, 0, count), columnsOf(basis, count, h_.count - count));
  }

  Halves<T> h_;
  const Index pivot_;
  const Buffer<Index> kept_, places_;
  const Buffer<Reach> reach_;
  const Buffer<double> poles_;
  Index keptCount_ = 0, starts_[4] = {};
};

}  // namespace ndlane
