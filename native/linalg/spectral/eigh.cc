// The symmetric eigenproblem: a blocked reduction to tridiagonal form, then divide and conquer.
#include "linalg/dense/householder.h"
#include "linalg/dense/triangular.h"
#include "linalg/routines.h"
#include "linalg/spectral/divide.h"
#include "linalg/spectral/shares.h"
#include "linalg/stack.h"

namespace ndlane {
namespace {

constexpr Index kPanel = 24;

// y = a·x, from the lower triangle.
template <class T>
void multiplySymmetric(const SharedSum<T>& sum, MatrixView<T> a, const T* x, T* y) {
  const Index n = a.rows;
  sum.compute(y, n, n * n / 2, [&](Index part, Index parts, T* into) {
    // Equal areas of the triangle.
    const auto startOf = [&](Index each) {
      const double left = std::sqrt(static_cast<double>(parts - each) / static_cast<double>(parts));
      return std::min(n, roundUp(n - static_cast<Index>(left * static_cast<double>(n)), 4));
    };
    const Index first = startOf(part);
    kernels().realDense.of<T>().addSymmetric(
        a.block(first, first, n - first, startOf(part + 1) - first), x + first, into + first);
  });
}

// Reflector i changes the rest of the matrix by -v·wᵀ - w·vᵀ. Within a panel those changes are kept
// as pairs of columns, and then one product applies them all.
template <class T>
void tridiagonalise(MatrixView<T> a, double* d, double* e, T* taus) {
  const Index n = a.rows, width = 2 * std::min(n, kPanel);
  const Matrix<T> pairs(n, width), swapped(n > kPanel ? n : 0, width);
  const SharedSum<T> sum(n, n * n / 2);
  T factors[2 * kPanel];
  for (Index i = 0; i < n; ++i) {
    const Index used = 2 * (i % kPanel), rest = n - i - 1;
    if (used == 0 && i > 0) {
      for (Index j = 0; j < width; ++j) std::copy_n(&pairs(i, j ^ 1), n - i, &swapped(i, j));
      subtractLower(from(a, i, i), from(pairs, i, 0), from(swapped, i, 0).transposed());
    }
    for (Index j = 0; j < used; ++j) factors[j] = pairs(i, j ^ 1);
    addColumns(pairs.block(i, 0, n - i, used), factors, T{-1}, &a(i, i));
    d[i] = a(i, i);
    if (rest == 0) break;
    const T tau = taus[i] = makeReflector(&a(i + 1, i), rest);
    e[i] = a(i + 1, i);

    T *v = &pairs(i + 1, used), *w = &pairs(i + 1, used + 1);
    const MatrixView<T> earlier = pairs.block(i + 1, 0, rest, used);
    std::copy_n(&a(i + 1, i), rest, v);
    v[0] = 1;
    multiplySymmetric(sum, from(a, i + 1, i + 1), v, w);
    dotColumns(earlier, v, factors);
    for (Index j = 0; j < used; j += 2) std::swap(factors[j], factors[j + 1]);
    addColumns(earlier, factors, T{-1}, w);
    scale(w, rest, tau);
    addMultiple(v, rest, -tau / 2 * dot(v, w, rest), w);
  }
}

template <class T>
void solveSymmetric(const Stack::Member& member, bool wantsVectors) {
  const MatrixView<const T> given = member.squareInput<T>();
  const Index n = given.rows;
  const Matrix<T> a(n, n), q(wantsVectors ? n : 0, n);
  const Buffer<double> d(n), e(n);
  const Buffer<T> taus(n);
  T* values = member.output<T>(0, n).data;
  if (n == 0) return;
  copyLower(given, a);
  const int exponent = normalise(a);
  tridiagonalise(a, d.data(), e.data(), taus.data());
  setIdentity(q);
  wantsVectors ? divideTridiagonal(d.data(), e.data(), q)
               : iterateTridiagonal(d.data(), e.data(), n, q);
  sortSpectrum<T>(d.data(), n, false, {q});
  shiftExponents(d.data(), n, exponent);
  std::copy_n(d.data(), n, values);
  if (!wantsVectors) return;
  reflect(a.block(1, 0, n - 1, n - 1), taus.data(), Side::Q, from(q, 1, 0));
  copy(q, member.output<T>(1, n, n));
}

}  // namespace

void runEigh(const Call& call) {
  withType(Floats{}, call.input().dtype, [&]<class T>() {
    Stack(call, {1, 2}).forEach([&](const Stack::Member& member) {
      solveSymmetric<T>(member, call.outputCount > 1);
    });
  });
}

}  // namespace ndlane
