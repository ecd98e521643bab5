// The matrix exponential: a Padé approximant of a scaled matrix, then squared. The degree and the
// scale follow Al-Mohy and Higham (2009), from norms of powers, which avoids squaring too often.
#include "linalg/dense/lu.h"
#include "linalg/routines.h"
#include "linalg/stack.h"

namespace ndlane {
namespace {

// For each degree, the norm up to which its backward error is below float64's rounding.
struct Approximant {
  int degree;
  double reach;
};
constexpr Approximant kApproximants[] = {{3, 1.495e-2}, {5, 2.539e-1}, {7, 9.504e-1}, {13, 4.25}};

// Coefficient k of the numerator, where the first is 1.
double padeCoefficient(int degree, int k) {
  double coefficient = 1;
  for (int j = 1; j <= k; ++j)
    coefficient *= static_cast<double>(degree + 1 - j) / (j * (2 * degree + 1 - j));
  return coefficient;
}

template <class T>
class Exponential {
 public:
  explicit Exponential(MatrixView<const T> given)
      : n_(given.rows),
        a_(n_, n_, Major::Row),
        second_(n_, n_, Major::Row),
        fourth_(n_, n_, Major::Row),
        sixth_(n_, n_, Major::Row) {
    copy(given, a_);
  }

  void writeTo(MatrixView<T> result) {
    const T size = magnitude(a_);
    if (!std::isfinite(size)) return fill(result, std::numeric_limits<T>::quiet_NaN());
    if (isDiagonal()) {
      fill(result, T{});
      for (Index i = 0; i < n_; ++i) result(i, i) = std::exp(a_(i, i));
      return;
    }
    // The powers must not overflow.
    const int early = std::max(
        exponentOf(size * double{0x1p-12} * static_cast<double>(n_)) - (sizeof(T) == 8 ? 100 : 0),
        0);
    shiftExponents(a_, -early);
    gemm(second_, a_, a_);
    gemm(fourth_, second_, second_);
    gemm(sixth_, fourth_, second_);
    const auto [degree, late] = choose();
    int power = 1;
    for (const MatrixView<T>& each : {MatrixView<T>(a_), MatrixView<T>(second_),
                                      MatrixView<T>(fourth_), MatrixView<T>(sixth_)}) {
      shiftExponents(each, -late * power);
      power += std::min(power, 2);
    }
    approximate(degree, result);
    for (int squarings = early + late; squarings > 0; --squarings) {
      copy(result, a_);
      gemm(result, a_, a_);
    }
  }

 private:
  bool isDiagonal() const {
    for (Index i = 0; i < n_; ++i) {
      if (magnitude(&a_(i, 0), i) > 0 || magnitude(&a_(i, i) + 1, n_ - i - 1) > 0) return false;
    }
    return true;
  }

  // The logarithm to base 2 of the greatest row sum of |a|^power.
  double logNorm(MatrixView<T> a, int power = 1) const {
    const Matrix<T> absolute(n_, n_);
    const Buffer<T> sums(n_), next(n_);
    for (Index i = 0; i < n_; ++i)
      std::transform(&a(i, 0), &a(i, 0) + n_, &absolute(0, i), modulus<T>);
    std::fill_n(sums.data(), n_, T{1});
    double total = 0;
    for (int k = 0; k < power; ++k) {
      dotColumns(absolute, sums.data(), next.data());
      const T greatest = magnitude(next.data(), n_);
      total += std::log2(greatest);
      if (greatest == 0) break;
      for (Index i = 0; i < n_; ++i) sums[i] = next[i] / greatest;
    }
    return total;
  }

  // The degree, and how often to halve the matrix.
  std::pair<int, int> choose() const {
    const double logSize = std::max(logNorm(fourth_) / 4, logNorm(sixth_) / 6),
                 logPlain = logNorm(a_);
    for (const auto [degree, reach] : kApproximants) {
      const bool last = degree == std::end(kApproximants)[-1].degree;
      double halvings = std::max(std::ceil(logSize - std::log2(reach)), 0.0);
      if (halvings > 0 && !last) continue;
      if (logPlain - halvings > std::log2(reach)) {
        // Powers that are small by cancellation do not make the first term of the error small.
        const double leading =
            padeCoefficient(degree, degree) * padeCoefficient(degree, degree) / (2 * degree + 1);
        const double excess =
            std::log2(leading / kEpsilon<T> * 2) + logNorm(a_, 2 * degree + 1) - logPlain;
        halvings = std::max(halvings, std::ceil(excess / (2 * degree)));
      }
      if (halvings == 0 || last) return {degree, static_cast<int>(halvings)};
    }
    return {};
  }

  // The terms of the numerator from `first` on in steps of 2, as a polynomial in the even powers.
  void sumTerms(int degree, int first, MatrixView<T> sum) const {
    const MatrixView<T> powers[] = {second_, fourth_, sixth_};
    const auto addThree = [&](int start, MatrixView<T> to) {
      for (int k = 0; k < 3 && start + 2 * k <= degree; ++k) {
        const auto coefficient = static_cast<T>(padeCoefficient(degree, start + 2 * k));
        for (Index i = 0; i < n_; ++i) addMultiple(&powers[k](i, 0), n_, coefficient, &to(i, 0));
      }
    };
    fill(sum, T{});
    fill(diagonalOf(sum), static_cast<T>(padeCoefficient(degree, first)));
    addThree(first + 2, sum);
    if (first + 8 > degree) return;
    const Matrix<T> high(n_, n_, Major::Row);
    fill(high, T{});
    addThree(first + 8, high);
    gemm(sum, sixth_, high, Update::Add);
  }

  // (even - odd)⁻¹·(even + odd), as I + 2·(even - odd)⁻¹·odd.
  void approximate(int degree, MatrixView<T> result) const {
    const Matrix<T> even(n_, n_, Major::Row), odd(n_, n_, Major::Row);
    sumTerms(degree, 1, even);
    gemm(odd, a_, even);
    sumTerms(degree, 0, even);
    for (Index i = 0; i < n_; ++i) addMultiple(&odd(i, 0), n_, T{-1}, &even(i, 0));
    const MatrixView<const T> rightSide = odd;
    Lu<T>(even).solve(&rightSide, result);
    shiftExponents(result, 1);
    for (Index i = 0; i < n_; ++i) result(i, i) += 1;
  }

  const Index n_;
  const Matrix<T> a_, second_, fourth_, sixth_;
};

}  // namespace

void runExpm(const Call& call) {
  withType(Floats{}, call.input().dtype, [&]<class T>() {
    Stack(call, {2}).forEach([](const Stack::Member& member) {
      const MatrixView<const T> a = member.squareInput<T>();
      Exponential<T>(a).writeTo(member.output<T>(0, a.rows, a.rows));
    });
  });
}

}  // namespace ndlane
