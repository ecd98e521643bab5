// The routines of Cholesky's factorisation and of QR.
#include "linalg/dense/cholesky.h"
#include "linalg/dense/householder.h"
#include "linalg/routines.h"
#include "linalg/stack.h"

namespace ndlane {

void runCholesky(const Call& call) {
  const Roots roots = call.flag(0) ? Roots::Avoided : Roots::Taken;
  withType(Inexacts{}, call.input().dtype, [&]<class T>() {
    Stack(call, {2}).forEach([&](const Stack::Member& member) {
      const MatrixView<const T> a = member.squareInput<T>();
      const Matrix<T> work(a.rows, a.rows);
      copyLower(a, work);
      finiteMagnitude(work);
      factorCholesky(work, roots);
      copyLower(work, member.output<T>(0, a.rows, a.rows));
    });
  });
}

void runQr(const Call& call) {
  const bool complete = call.flag(0), strict = call.flag(1);
  withType(Inexacts{}, call.input().dtype, [&]<class T>() {
    Stack(call, {2, 2}).forEach([&](const Stack::Member& member) {
      const MatrixView<const T> a = member.input<T>();
      const Index count = std::min(a.rows, a.columns), inner = complete ? a.rows : count;
      const Matrix<T> work(a.rows, a.columns);
      const Buffer<T> taus(count);
      copy(a, work);
      // A reflection can double a column on the way. The reflectors do not depend on the scale.
      constexpr int kHeadroom = 16;
      const bool isHuge =
          exponentOf(magnitude<T>(work)) > std::numeric_limits<Real<T>>::max_exponent - kHeadroom;
      shiftExponents<T>(work, isHuge ? -kHeadroom : 0);
      factorQr(work, taus.data());
      for (Index i = 0; i < count && strict; ++i) {
        if (work(i, i) == T{}) fail(ErrorKind::LinAlg, "does not have full rank");
      }
      copyLower(work.block(0, 0, inner, a.columns).transposed(),
                member.output<T>(0, inner, a.columns).transposed());
      shiftExponents(member.output<T>(0, inner, a.columns), isHuge ? kHeadroom : 0);
      if (call.outputCount == 1) return;
      const MatrixView<T> q = member.output<T>(1, a.rows, inner);
      const Matrix<T> columns(a.rows, inner);
      formQ(columnsOf(work, 0, count), taus.data(), columns);
      copy(columns, q);
    });
  });
}

}  // namespace ndlane
