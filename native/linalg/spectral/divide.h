// Divide and conquer on tridiagonal and bidiagonal matrices, after Cuppen, and Gu and Eisenstat.
// The arguments are as in iterations.h, and the bases start as identities.
#pragma once

#include "linalg/spectral/iterations.h"
#include "linalg/spectral/merge.h"

namespace ndlane {

// Up to this order, the QR iteration is faster.
inline constexpr Index kUndivided = 24;

// The merges of small halves are too short to share out, so the halves themselves are.
template <class Solve>
void solveBothHalves(Index n, const Solve& solve) {
  parallelRanges(2, n >= 64 && n <= 512 ? kTaskWork : 0, [&](Index begin, Index end) {
    for (Index half = begin; half < end; ++half) solve(half == 0);
  });
}

template <class T>
void divideTridiagonal(double* d, double* e, MatrixView<T> q) {
  const Index n = q.rows, half = n / 2;
  if (n <= kUndivided) return iterateTridiagonal(d, e, n, q);
  const double coupling = e[half - 1], rho = std::abs(coupling);
  d[half - 1] -= rho;
  d[half] -= rho;
  solveBothHalves(n, [&](bool top) {
    top ? divideTridiagonal(d, e, q.block(0, 0, half, half))
        : divideTridiagonal(d + half, e + half, from(q, half, half));
  });
  const Buffer<double> z(n);
  for (Index j = 0; j < n; ++j)
    z[j] = j < half ? q(half - 1, j) : coupling < 0 ? -q(half, j) : q(half, j);
  Merger<T>({Spectrum::Eigen, d, z.data(), n, half, rho, {}, q}).run();
}

// The matrix may have one more column than rows, and then so has v: its last is the null vector.
template <class T>
void divideBidiagonal(double* d, double* e, MatrixView<T> u, MatrixView<T> v) {
  const Index n = u.rows, middle = n / 2, split = middle + 1;
  if (n <= kUndivided) {
    if (v.rows > n) clearColumn(d, e, 0, n, v);
    return iterateBidiagonal(d, e, n, u, v);
  }
  const double alpha = std::exchange(d[middle], 0), beta = e[middle];
  solveBothHalves(n, [&](bool top) {
    top ? divideBidiagonal(d, e, u.block(0, 0, middle, middle), v.block(0, 0, split, split))
        : divideBidiagonal(d + split, e + split, from(u, split, split), from(v, split, split));
  });
  const Buffer<double> z(v.rows);
  for (Index j = 0; j < v.rows; ++j) z[j] = j < split ? alpha * v(middle, j) : beta * v(split, j);
  if (v.rows > n) {
    const Rotation g(z[middle], z[n]);
    z[middle] = g.length;
    rotateColumns(v, middle, n, g);
  }
  Merger<T>({Spectrum::Singular, d, z.data(), n, split, 1, u, v}).run();
}

// Sorts the values, and moves the columns of each basis along with them.
template <class T>
void sortSpectrum(double* d, Index n, bool descending, std::initializer_list<MatrixView<T>> bases) {
  for (Index i = 0; i + 1 < n; ++i) {
    const Index best =
        (descending ? std::max_element(d + i, d + n) : std::min_element(d + i, d + n)) - d;
    if (best == i) continue;
    std::swap(d[i], d[best]);
    for (const MatrixView<T>& basis : bases) {
      if (basis.rows > 0)
        std::swap_ranges(&basis(0, i), &basis(0, i) + basis.rows, &basis(0, best));
    }
  }
}

}  // namespace ndlane
