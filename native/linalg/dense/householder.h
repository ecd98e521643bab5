// Householder reflectors H = I - tau·v·vᴴ, with LAPACK's signs. A list of them is stored below the
// diagonal of a column-major matrix, without the 1 that each v starts with.
#pragma once

#include "linalg/dense/matrix.h"

namespace ndlane {

// Finds the H for which Hᴴ·x is a real multiple of the first axis. That multiple replaces the
// first element of x, and v the rest. Returns tau.
template <class T>
T makeReflector(T* x, Index count) {
  using R = Real<T>;
  int exponent = 0;
  R tail = sumOfSquares(x + 1, count - 1);
  if (!(tail >= kSafeLeast<T> && tail + sumOfSquares(x, 1) < 1 / kSafeLeast<T>)) {
    if (magnitude(x + 1, count - 1) == 0 && x[0] == conjugate(x[0])) return T{};
    exponent = exponentOf(magnitude(x, count));
    shiftExponents(x, count, -exponent);
    tail = sumOfSquares(x + 1, count - 1);
  }
  const T first = x[0];
  const T beta = constant<T>(-std::copysign(std::sqrt(sumOfSquares(x, 1) + tail), realPart(first)));
  divide(x + 1, count - 1, first - beta);
  x[0] = exponent == 0 ? beta : constant<T>(std::ldexp(static_cast<R>(realPart(beta)), exponent));
  return (beta - first) / beta;
}

// Q is the product of the reflectors, the first on the left.
enum class Side { Q, Adjoint };

// Multiplies a column-major c from the left. There is a reflector in each column of `stored`.
template <class T>
void reflect(MatrixView<T> stored, const T* taus, Side, MatrixView<T> c);

// Writes the first columns of Q, at least one for each reflector.
template <class T>
void formQ(MatrixView<T> stored, const T* taus, MatrixView<T> q);

// Leaves R on and above the diagonal of a column-major matrix, and the reflectors of Q below it.
template <class T>
void factorQr(MatrixView<T> a, T* taus);

}  // namespace ndlane
