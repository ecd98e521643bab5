// The passes of an in-place transform by decimation in frequency. Each lane of a vector belongs to
// another line, so no butterfly needs a shuffle, whatever its radix.
#pragma once

#include "kernels/fft/signatures.h"
#include "simd/complex_vector.h"

namespace ndlane::NDLANE_TARGET {

// Lines in working form: for each element, a vector of real parts and one of imaginary parts.
template <class T>
struct Bundle {
  T* data;

  NDLANE_INLINE ComplexVec<T> get(Index j) const {
    return {load(data + 2 * j * kLanes<T>), load(data + (2 * j + 1) * kLanes<T>)};
  }
  NDLANE_INLINE void set(Index j, ComplexVec<T> z) const {
    store(data + 2 * j * kLanes<T>, z.re);
    store(data + (2 * j + 1) * kLanes<T>, z.im);
  }
  NDLANE_INLINE Bundle from(Index j) const { return {data + 2 * j * kLanes<T>}; }
};

template <class T>
NDLANE_INLINE ComplexVec<T> rotated(ComplexVec<T> z, ComplexVec<T> by) {
  return {mulAdd(z.re, by.re, -(z.im * by.im)), mulAdd(z.re, by.im, z.im * by.re)};
}

// One butterfly: `radix` elements `gap` apart. Result k is turned by roots[k·turn].
template <class T>
struct Butterfly {
  Bundle<T> x;
  Index gap;
  const Complex<T>* roots;
  Index turn;

  NDLANE_INLINE ComplexVec<T> operator[](int j) const { return x.get(j * gap); }

  template <bool kTurns>
  NDLANE_INLINE void put(int k, ComplexVec<T> z) const {
    x.set(k * gap, kTurns && k > 0 ? rotated(z, splat(roots[k * turn])) : z);
  }

  // Results k and `mirror` are even + i·odd and even - i·odd.
  template <bool kTurns>
  NDLANE_INLINE void putPair(int k, int mirror, ComplexVec<T> even, ComplexVec<T> odd) const {
    put<kTurns>(k, {even.re - odd.im, even.im + odd.re});
    put<kTurns>(mirror, {even.re + odd.im, even.im - odd.re});
  }
};

// Elements j and radix - j meet the same cosines and opposite sines, which halves the work.
// `units` has the roots of unity of the radix. kRadix is 0 if it is known only at run time.
template <int kRadix, bool kTurns, class T>
NDLANE_INLINE void oddButterfly(const Butterfly<T>& x, int anyRadix, const Complex<T>* units) {
  const int radix = kRadix > 0 ? kRadix : anyRadix, half = radix / 2;
  ComplexVec<T> sums[(kRadix > 0 ? kRadix : kLargestRadix) / 2], differences[std::size(sums)];
  const ComplexVec<T> first = x[0];
  ComplexVec<T> total = first;
  for (int j = 0; j < half; ++j) {
    const ComplexVec<T> a = x[j + 1], b = x[radix - 1 - j];
    sums[j] = a + b;
    differences[j] = a - b;
    total = total + sums[j];
  }
  x.template put<kTurns>(0, total);
  for (int k = 1; k <= half; ++k) {
    ComplexVec<T> even = first, odd = zeros<Complex<T>>();
    for (int j = 0, power = k; j < half; ++j, power += power + k < radix ? k : k - radix) {
      const ComplexVec<T> unit = splat(units[power]);
      even = {mulAdd(sums[j].re, unit.re, even.re), mulAdd(sums[j].im, unit.re, even.im)};
      odd = {mulAdd(differences[j].re, unit.im, odd.re),
             mulAdd(differences[j].im, unit.im, odd.im)};
    }
    x.template putPair<kTurns>(k, radix - k, even, odd);
  }
}

template <int kRadix, bool kTurns, class T>
NDLANE_INLINE void butterfly(const Butterfly<T>& x, int radix, const Complex<T>* units) {
  if constexpr (kRadix == 2) {
    const ComplexVec<T> a = x[0], b = x[1];
    x.template put<kTurns>(0, a + b);
    x.template put<kTurns>(1, a - b);
  } else if constexpr (kRadix == 4) {
    const ComplexVec<T> a = x[0], b = x[1], c = x[2], d = x[3];
    x.template put<kTurns>(0, (a + c) + (b + d));
    x.template put<kTurns>(2, (a + c) - (b + d));
    x.template putPair<kTurns>(1, 3, a - c, d - b);
  } else {
    oddButterfly<kRadix, kTurns>(x, radix, units);
  }
}

// Splits each of `blocks` transforms of `length` into `radix` shorter ones.
template <int kRadix, class T>
NDLANE_NOINLINE void pass(const FourierSteps<T>& steps, Bundle<T> x, Index blocks, Index length,
                          int radix) {
  const Index gap = length / radix, turn = steps.length / length;
  const Complex<T>* roots = steps.roots;
  Complex<T> units[kRadix > 0 ? kRadix : kLargestRadix];
  for (int k = 0; k < radix && radix % 2 == 1; ++k) units[k] = roots[k * turn * gap];
  for (Index block = 0; block < blocks; ++block, x = x.from(length)) {
    butterfly<kRadix, false, T>({x, gap, roots, 0}, radix, units);
    for (Index j = 1; j < gap; ++j)
      butterfly<kRadix, true, T>({x.from(j), gap, roots, j * turn}, radix, units);
  }
}

// Goes depth first until a block fits the first-level cache, and then pass by pass.
template <class T>
void runPasses(const FourierSteps<T>& steps, Bundle<T> x, Index length, const int* radix) {
  constexpr Index kInCache = (16 << 10) / sizeof(ComplexVec<T>);
  for (Index blocks = 1; length > 1; blocks *= *radix, length /= *radix++) {
    switch (*radix) {
      case 2: pass<2>(steps, x, blocks, length, 2); break;
      case 3: pass<3>(steps, x, blocks, length, 3); break;
      case 4: pass<4>(steps, x, blocks, length, 4); break;
      case 5: pass<5>(steps, x, blocks, length, 5); break;
      case 7: pass<7>(steps, x, blocks, length, 7); break;
      default: pass<0>(steps, x, blocks, length, *radix);
    }
    if (length <= kInCache) continue;
    const Index part = length / *radix;
    for (int k = 0; k < *radix; ++k) runPasses(steps, x.from(k * part), part, radix + 1);
    return;
  }
}

}  // namespace ndlane::NDLANE_TARGET
