// The secular equation 1 + Σ weight / (pole - x) = 0, which has a root after each pole.
#pragma once

#include "linalg/dense/matrix.h"

namespace ndlane {

// For singular values, the poles and roots are the squares of the values.
enum class Spectrum { Eigen, Singular };

// Each root is kept as its distance from the nearer pole. All distances between roots and poles
// then have full relative accuracy, and that is what makes the vectors orthogonal.
class SecularEquation {
 public:
  // The values ascend strictly, the weights are positive, and all are at most about 1.
  SecularEquation(Spectrum, const double* values, const double* weights, Index count);

  // The eigenvalue or singular value.
  double root(Index i) const;

  // The distance of each pole from root i.
  void distances(Index i, double* to) const;

  // Gu and Eisenstat: the roots of the weights for which the computed roots are exact.
  void refit(double* rootsOfWeights) const;

 private:
  void solve(Index i, double* poles, double totalWeight) const;
  // The poles from `begin` to `end`, less the one at `origin`.
  void polesFrom(Index origin, double* to, Index begin, Index end) const;

  const Spectrum spectrum_;
  const double *const values_, *const weights_;
  const Index count_;
  const Buffer<Index> origins_;
  const Buffer<double> offsets_;
};

}  // namespace ndlane
