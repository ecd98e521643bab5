#include "linalg/dense/triangular.h"

namespace ndlane {
namespace {

// Triangles up to this order are solved by substitution.
constexpr Index kSmallTriangle = 16;
// Columns of b are independent, and this many go together. It is a multiple of every tile's width.
constexpr Index kStripColumns = 96;

template <class T>
void substitute(MatrixView<const T> a, Triangle triangle, Diagonal diagonal, MatrixView<T> b) {
  const Index n = a.rows;
  if (triangle == Triangle::Upper) {
    // Read backwards, an upper triangle is a lower one.
    a = {&a(n - 1, n - 1), n, n, -a.rowStride, -a.columnStride};
    b = {&b(n - 1, 0), n, b.columns, -b.rowStride, 1};
  }
  if (b.columns >= 4) return kernels().dense.of<T>().substitute(a, diagonal == Diagonal::Unit, b);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < b.columns; ++j) {
      T rest = b(i, j);
      for (Index k = 0; k < i; ++k) rest = rest - a(i, k) * b(k, j);
      b(i, j) = diagonal == Diagonal::Unit ? rest : rest / a(i, i);
    }
  }
}

template <class T>
void solveByHalves(MatrixView<const T> a, Triangle triangle, Diagonal diagonal, MatrixView<T> b) {
  const Index n = a.rows;
  if (n <= kSmallTriangle) return substitute(a, triangle, diagonal, b);
  const Index half = splitPoint(n, kSmallTriangle);
  struct Part {
    Index start, length;
  } first{0, half}, second{half, n - half};
  if (triangle == Triangle::Upper) std::swap(first, second);
  const auto blockOf = [&](Part rows, Part columns) {
    return a.block(rows.start, columns.start, rows.length, columns.length);
  };
  const auto rowsOf = [&](Part rows) { return b.block(rows.start, 0, rows.length, b.columns); };
  solveByHalves(blockOf(first, first), triangle, diagonal, rowsOf(first));
  gemm(rowsOf(second), blockOf(second, first), rowsOf(first), Update::Subtract);
  solveByHalves(blockOf(second, second), triangle, diagonal, rowsOf(second));
}

}  // namespace

template <class T>
void solveTriangular(ConstMatrix<T> a, Triangle triangle, Diagonal diagonal, MatrixView<T> b) {
  if (b.rows == 0 || b.columns == 0) return;
  if (b.columns <= kStripColumns) return solveByHalves(a, triangle, diagonal, b);
  const Index strips = roundUp(ceilDiv(b.columns, kStripColumns), 2);
  const auto startOf = [&](Index strip) {
    return std::min(b.columns, roundUp(b.columns * strip / strips, 24));
  };
  parallelRanges(
      strips, productWork<T>(a.rows, kStripColumns, a.rows), [&](Index begin, Index end) {
        for (Index strip = begin; strip < end; ++strip) {
          solveByHalves(a, triangle, diagonal,
                        columnsOf(b, startOf(strip), startOf(strip + 1) - startOf(strip)));
        }
      });
}

template <class T>
void subtractLower(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b) {
  // Below this order, the wasted half of a square costs less than more calls would.
  constexpr Index kWholeSquare = 48;
  // Up to this order, the two triangles are better shared out than the products within them.
  constexpr Index kSharedHalves = 512;
  const Index n = c.rows, depth = a.columns;
  if (n <= kWholeSquare) return gemm(c, a, b, Update::Subtract);
  const Index half = splitPoint(n, kWholeSquare / 2), rest = n - half;
  gemm(c.block(half, 0, rest, half), from(a, half, 0), columnsOf(b, 0, half), Update::Subtract);
  parallelRanges(2, n <= kSharedHalves ? productWork<T>(half, half, depth) : 0,
                 [&](Index begin, Index end) {
                   if (begin == 0)
                     subtractLower(c.block(0, 0, half, half), a.block(0, 0, half, depth),
                                   columnsOf(b, 0, half));
                   if (end == 2)
                     subtractLower(from(c, half, half), from(a, half, 0), from(b, 0, half));
                 });
}

#define NDLANE_INSTANTIATE(T)                                                          \
  template void solveTriangular<T>(ConstMatrix<T>, Triangle, Diagonal, MatrixView<T>); \
  template void subtractLower<T>(MatrixView<T>, ConstMatrix<T>, ConstMatrix<T>)
NDLANE_INSTANTIATE(float);
NDLANE_INSTANTIATE(double);
NDLANE_INSTANTIATE(Complex<float>);
NDLANE_INSTANTIATE(Complex<double>);
#undef NDLANE_INSTANTIATE

}  // namespace ndlane
