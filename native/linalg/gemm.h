// Matrix multiplication.
#pragma once

#include "base/matrix_view.h"
#include "kernels/signatures.h"

namespace ndlane {

template <class T>
using ConstMatrix = std::type_identity_t<MatrixView<const T>>;

// Updates c by a·b, for any strides and each of ProductTypes, on as many threads as pay. `c` must
// not overlap the others. The order of each sum depends on shapes and strides alone.
template <class T>
void gemm(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b, Update update = Update::Assign);

// The time of a product, in the thread pool's units of work.
template <class T>
double productWork(Index rows, Index columns, Index depth) {
  const auto m = static_cast<double>(rows), n = static_cast<double>(columns),
             k = static_cast<double>(depth);
  return sizeof(T) * (m * n * k / 8 + m * k + k * n + m * n) + 1000;
}

}  // namespace ndlane
