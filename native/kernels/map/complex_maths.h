// The vectorised maths functions of complex numbers.
#pragma once

#include "kernels/map/loop.h"
#include "simd/math/complex_functions.h"

namespace ndlane::NDLANE_TARGET {

// z / |z|. An infinite part gives the direction of its axis.
template <class T>
NDLANE_INLINE ComplexVec<T> direction(ComplexVec<T> z) {
  const Vec<T> modulus = abs(z), one = splat(T{1}), zero = zeros<T>();
  const Mask<T> farRe = isInfinite(z.re), farIm = isInfinite(z.im);
  const ComplexVec<T> axis{select(farRe, copySign(one, z.re), zero),
                           select(farIm, copySign(one, z.im), zero)};
  const ComplexVec<T> unit =
      select(farRe ^ farIm, axis, ComplexVec<T>{z.re / modulus, z.im / modulus});
  return select(modulus == 0, zeros<Complex<T>>(), unit);
}

inline void addComplexMaths(KernelTable& table) {
  addMap<1, Real>(
      table, "abs", Complexes{}, [](auto z) { return abs(z); }, kDividing);
  addMap<1>(
      table, "sign", Complexes{}, [](auto z) { return direction(z); }, kHeavy);
  addMap<1>(
      table, "exp", Complexes{}, [](auto z) { return exp(z); }, kHeavy);
  addMap<1>(
      table, "log", Complexes{}, [](auto z) { return log(z); }, kHeavy);
  addMap<1>(
      table, "sqrt", Complexes{}, [](auto z) { return sqrt(z); }, kHeavy);
  addMap<2>(
      table, "pow", Complexes{}, [](auto z, auto w) { return pow(z, w); }, kVeryHeavy);
}

}  // namespace ndlane::NDLANE_TARGET
