// Triangular solves and updates. Both recurse onto GEMM.
#pragma once

#include "linalg/dense/matrix.h"

namespace ndlane {

enum class Triangle { Lower, Upper };
enum class Diagonal { Stored, Unit };

// About half, in whole multiples of `unit`, which `length` exceeds.
inline Index splitPoint(Index length, Index unit) { return roundUp(length / 2, unit); }

// b = a⁻¹·b, for `b` with contiguous rows. It reads only that triangle of `a`.
template <class T>
void solveTriangular(ConstMatrix<T> a, Triangle, Diagonal, MatrixView<T> b);

// c -= a·b on and below the diagonal of a square c. What lies above becomes meaningless.
template <class T>
void subtractLower(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b);

}  // namespace ndlane
