#include "linalg/spectral/secular.h"

#include <numeric>
#include <utility>

namespace ndlane {
namespace {

// Where constant + near / (0 - x) + far / (gap - x) is zero: between the poles, or else on the
// other side of 0. Each formula is the one that does not cancel.
double rootOfTwoPoles(double constant, double near, double far, double gap, bool between) {
  const double a = constant * gap, b = a + near + far;
  const double root = std::sqrt((a - near + far) * (a - near + far) + 4 * near * far);
  const double sum = b > 0 ? b + root : b - root;
  return gap * ((b > 0) == between ? 2 * near / sum : sum / (2 * a));
}

}  // namespace

SecularEquation::SecularEquation(Spectrum spectrum, const double* values, const double* weights,
                                 Index count)
    : spectrum_(spectrum),
      values_(values),
      weights_(weights),
      count_(count),
      origins_(count),
      offsets_(count) {
  const double totalWeight = std::accumulate(weights, weights + count, 0.0);
  parallelRanges(count, 8000 + 80 * static_cast<double>(count), [&](Index begin, Index end) {
    const Buffer<double> poles(count);
    for (Index i = begin; i < end; ++i) solve(i, poles.data(), totalWeight);
  });
}

void SecularEquation::polesFrom(Index origin, double* to, Index begin, Index end) const {
  const double own = values_[origin], *values = values_;
  if (spectrum_ == Spectrum::Eigen) {
    for (Index j = begin; j < end; ++j) to[j] = values[j] - own;
  } else {
    for (Index j = begin; j < end; ++j) to[j] = (values[j] - own) * (values[j] + own);
  }
}

// Each step solves a model with two poles that has the right value and slope. A bracket keeps it
// safe: where the model is slow or strays, the bracket is halved on a logarithmic scale.
void SecularEquation::solve(Index i, double* poles, double totalWeight) const {
  constexpr int kMostSteps = 300;
  const PoleSumKernel sum = kernels().sumPoles;
  const bool between = i + 1 < count_;
  Index origin = i;
  polesFrom(origin, poles, 0, count_);
  double x = between ? poles[i + 1] / 2 : totalWeight;
  if (between && 1 + sum(poles, weights_, count_, x).value < 0) {
    polesFrom(++origin, poles, 0, count_);
    x = -x;
  }
  const Index other = origin == i && between ? i + 1 : origin - 1;
  const double weight = weights_[origin];

  double low = 0, high = std::abs(x), before = std::numeric_limits<double>::infinity();
  for (int step = 0, slowSteps = 0; step < kMostSteps && count_ > 1; ++step) {
    const PoleSum left = sum(poles, weights_, origin, x);
    const PoleSum right = sum(poles + origin + 1, weights_ + origin + 1, count_ - origin - 1, x);
    const double rest = 1 + left.value + right.value, f = rest - weight / x;
    if (std::abs(f) <= 2 * kEpsilon<double> * (1 - left.value + right.value + weight / std::abs(x)))
      break;
    ((f > 0) == (x > 0) ? high : low) = std::abs(x);
    if (high - low <= 2 * kEpsilon<double> * high) break;
    slowSteps += std::abs(f) > before / 8;
    before = std::abs(f);

    // The poles behind the origin join it. If that is slow, they take turns at joining the other.
    double behind = (other > origin ? left : right).slope,
           ahead = (other > origin ? right : left).slope;
    if (slowSteps % 3 == 1) ahead += std::exchange(behind, 0);
    const double gap = poles[other], distance = gap - x;
    const double next =
        rootOfTwoPoles(rest + behind * x - ahead * distance, weight + behind * x * x,
                       ahead * distance * distance, gap, between);
    if (slowSteps % 3 == 0 && std::abs(next - x) <= 2 * kEpsilon<double> * std::abs(x)) break;
    const double size = x > 0 ? next : -next;
    if (size > low && size < high && slowSteps % 3 != 2) {
      x = next;
    } else {
      x = std::copysign(low > 0 ? std::sqrt(low * high) : high / 64, x);
      slowSteps = 0;
      before = std::numeric_limits<double>::infinity();
    }
  }
  origins_[i] = origin;
  offsets_[i] = x;
}

double SecularEquation::root(Index i) const {
  const double value = values_[origins_[i]];
  return spectrum_ == Spectrum::Eigen ? value + offsets_[i]
                                      : std::sqrt(value * value + offsets_[i]);
}

void SecularEquation::distances(Index i, double* to) const {
  const double offset = offsets_[i];
  polesFrom(origins_[i], to, 0, count_);
  for (Index j = 0; j < count_; ++j) to[j] -= offset;
}

// Löwner's formula: a weight is the product of the roots' distances from its pole, over that of the
// other poles' distances.
void SecularEquation::refit(double* rootsOfWeights) const {
  parallelRanges(count_, 30 * static_cast<double>(count_), [&](Index begin, Index end) {
    const Buffer<double> fromOrigin(count_), fromPole(count_);
    std::fill(rootsOfWeights + begin, rootsOfWeights + end, 1);
    for (Index i = 0; i < count_; ++i) {
      const double offset = offsets_[i];
      polesFrom(origins_[i], fromOrigin.data(), begin, end);
      polesFrom(i, fromPole.data(), begin, end);
      fromPole[i] = -1;
      for (Index j = begin; j < end; ++j)
        rootsOfWeights[j] *= (fromOrigin[j] - offset) / fromPole[j];
    }
    for (Index j = begin; j < end; ++j) rootsOfWeights[j] = std::sqrt(rootsOfWeights[j]);
  });
}

}  // namespace ndlane
