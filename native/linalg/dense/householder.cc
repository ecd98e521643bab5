#include "linalg/dense/householder.h"

#include "linalg/dense/triangular.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

// Reflectors that are applied as one. More make GEMM faster, and the blocks dearer to build.
constexpr Index kBlock = 96;
// So few reflectors, or columns to apply them to, go one by one.
constexpr Index kFewReflectors = 12, kFewColumns = 4;
// Up to this size, one thread was measured to be faster than two.
constexpr Index kCachedBytes = 640 << 10;

template <class T>
void reflectSingly(MatrixView<T> stored, const T* taus, Side side, MatrixView<T> c) {
  const Index count = stored.columns;
  parallelRanges(
      c.columns, static_cast<double>(sizeof(T) * count * c.rows), [&](Index begin, Index end) {
        for (Index step = 0; step < count; ++step) {
          const Index k = side == Side::Q ? count - 1 - step : step, length = c.rows - k - 1;
          const T tau = side == Side::Q ? taus[k] : conjugate(taus[k]), *v = &stored(k, k) + 1;
          for (Index j = begin; j < end && !(tau == T{}); ++j) {
            T* x = &c(k, j);
            const T change = -tau * (x[0] + dot(v, x + 1, length));
            x[0] = x[0] + change;
            addMultiple(v, length, change, x + 1);
          }
        }
      });
}

// The product of several reflectors is I - V·S·Vᴴ, with an upper triangular S.
template <class T>
void reflectAsBlock(MatrixView<T> stored, const T* taus, Side side, MatrixView<T> c) {
  const Index count = stored.columns;
  if (count <= kFewReflectors / 2 || c.columns <= kFewColumns || c.rows <= kFewReflectors)
    return reflectSingly(stored, taus, side, c);
  const Matrix<T> v(stored.rows, count), overlaps(count, count), s(count, count);
  copy(stored, v);
  keepLower(v.block(0, 0, count, count));
  fill(diagonalOf(v), constant<T>(1));
  const Conjugate<T> conjugateV(v);
  gemm(overlaps, conjugateV.adjoint(), v);
  fill(s, T{});
  for (Index k = 0; k < count; ++k) {
    addColumns(s.block(0, 0, k, k), &overlaps(0, k), -taus[k], &s(0, k));
    s(k, k) = taus[k];
  }
  const Conjugate<T> conjugateS(s);
  const Matrix<T> shares(count, c.columns), weights(count, c.columns);
  gemm(shares, conjugateV.adjoint(), c);
  gemm(weights, side == Side::Q ? MatrixView<T>(s) : conjugateS.adjoint(), shares);
  gemm(c, v, weights, Update::Subtract);
}

// Calls `apply(first, block)` on the blocks of reflectors, in the order in which they act.
template <class T, class Apply>
void forEachBlock(MatrixView<T> stored, Side side, const Apply& apply) {
  const Index size = stored.rows < 4 * kBlock ? kBlock / 2 : kBlock,
              blocks = ceilDiv(stored.columns, size);
  for (Index step = 0; step < blocks; ++step) {
    const Index first = size * (side == Side::Q ? blocks - 1 - step : step);
    apply(first,
          stored.block(first, first, stored.rows - first, std::min(size, stored.columns - first)));
  }
}

// For a matrix that is not wide.
template <class T>
void factorPanel(MatrixView<T> a, T* taus) {
  if (a.columns <= kFewReflectors) {
    for (Index k = 0; k < a.columns; ++k) {
      taus[k] = makeReflector(&a(k, k), a.rows - k);
      reflectSingly(a.block(k, k, a.rows - k, 1), taus + k, Side::Adjoint, from(a, k, k + 1));
    }
    return;
  }
  const Index half = splitPoint(a.columns, kFewReflectors);
  factorPanel(columnsOf(a, 0, half), taus);
  reflectAsBlock(columnsOf(a, 0, half), taus, Side::Adjoint, from(a, 0, half));
  factorPanel(from(a, half, half), taus + half);
}

template <class T>
bool isCached(MatrixView<T> a) {
  return a.rows * a.columns * Index{sizeof(T)} <= kCachedBytes;
}

}  // namespace

template <class T>
void reflect(MatrixView<T> stored, const T* taus, Side side, MatrixView<T> c) {
  forEachBlock(stored, side, [&](Index first, MatrixView<T> block) {
    reflectAsBlock(block, taus + first, side, from(c, first, 0));
  });
}

template <class T>
void formQ(MatrixView<T> stored, const T* taus, MatrixView<T> q) {
  const StayAlone alone(isCached(q));
  setIdentity(q);
  // The columns before a block are still axes, which it leaves alone.
  forEachBlock(stored, Side::Q, [&](Index first, MatrixView<T> block) {
    reflectAsBlock(block, taus + first, Side::Q, from(q, first, first));
  });
}

template <class T>
void factorQr(MatrixView<T> a, T* taus) {
  const StayAlone alone(isCached(a));
  forEachBlock(columnsOf(a, 0, std::min(a.rows, a.columns)), Side::Adjoint,
               [&](Index first, MatrixView<T> panel) {
                 factorPanel(panel, taus + first);
                 reflectAsBlock(panel, taus + first, Side::Adjoint,
                                from(a, first, first + panel.columns));
               });
}

#define NDLANE_INSTANTIATE(T)                                             \
  template void reflect<T>(MatrixView<T>, const T*, Side, MatrixView<T>); \
  template void formQ<T>(MatrixView<T>, const T*, MatrixView<T>);         \
  template void factorQr<T>(MatrixView<T>, std::add_pointer_t<T>)
NDLANE_INSTANTIATE(float);
NDLANE_INSTANTIATE(double);
NDLANE_INSTANTIATE(Complex<float>);
NDLANE_INSTANTIATE(Complex<double>);
#undef NDLANE_INSTANTIATE

}  // namespace ndlane
