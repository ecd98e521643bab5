// Cholesky's factorisation and its form without roots, by recursion on halves.
#pragma once

#include "linalg/dense/triangular.h"

namespace ndlane {

// L·Lᴴ, or L·D·Lᴴ with a unit L and D in the place of its diagonal.
enum class Roots { Taken, Avoided };

template <class T>
void factorSmallCholesky(MatrixView<T> a, Roots roots) {
  const Buffer<T> row(a.rows);
  for (Index j = 0; j < a.rows; ++j) {
    for (Index k = 0; k < j; ++k)
      row[k] = roots == Roots::Taken ? conjugate(a(j, k)) : conjugate(a(j, k)) * a(k, k);
    addColumns(a.block(j, 0, a.rows - j, j), row.data(), constant<T>(-1), &a(j, j));
    const Real<T> pivot = realPart(a(j, j));
    if (!(pivot > 0)) fail(ErrorKind::LinAlg, "is not positive definite");
    a(j, j) = constant<T>(roots == Roots::Taken ? std::sqrt(pivot) : pivot);
    divide(&a(j, j) + 1, a.rows - j - 1, a(j, j));
  }
}

// In place, in the lower triangle of a column-major matrix.
template <class T>
void factorCholesky(MatrixView<T> a, Roots roots) {
  constexpr Index kSmall = 48;
  if (a.rows <= kSmall) return factorSmallCholesky(a, roots);
  const Index half = splitPoint(a.rows, kSmall), rest = a.rows - half;
  const MatrixView<T> corner = a.block(0, 0, half, half), below = a.block(half, 0, rest, half);
  factorCholesky(corner, roots);
  solveTriangular(Conjugate<T>(corner).view(), Triangle::Lower,
                  roots == Roots::Taken ? Diagonal::Stored : Diagonal::Unit, below.transposed());
  if (roots == Roots::Taken) {
    subtractLower(from(a, half, half), below, Conjugate<T>(below).adjoint());
  } else {
    const Matrix<T> undivided(rest, half);
    copy(below, undivided);
    for (Index j = 0; j < half; ++j) divide(&below(0, j), rest, corner(j, j));
    subtractLower(from(a, half, half), undivided, Conjugate<T>(below).adjoint());
  }
  factorCholesky(from(a, half, half), roots);
}

}  // namespace ndlane
