// The elementwise steps around a transform, and the list of the Fourier kernels.
#pragma once

#include "kernels/fft/lines.h"
#include "kernels/table.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
void modulate(const Complex<T>* a, const Complex<T>* b, bool conjugate, T scale, Complex<T>* to,
              Index count) {
  for (Index i = 0; i < count; i += kLanes<T>) {
    const ComplexVec<T> by = loadUpTo(b + i, count - i);
    storeUpTo(
        to + i,
        rotated(loadUpTo(a + i, count - i), {by.re * scale, by.im * (conjugate ? -scale : scale)}),
        count - i);
  }
}

// The even and odd elements of a real sequence have spectra that are the symmetric and the
// antisymmetric part of the pairs' transform. Z is a complex number or a vector of them.
template <class T, class Z>
NDLANE_INLINE void untanglePair(Z& low, Z& high, Z turn, bool inverse) {
  const T scale = inverse ? 1 : T{0.5};
  const Z mirrored{high.re, -high.im};
  const Z even = low + mirrored, odd = (low - mirrored) * Z{turn.re, inverse ? -turn.im : turn.im};
  low = {(even.re + odd.re) * scale, (even.im + odd.im) * scale};
  high = {(even.re - odd.re) * scale, (odd.im - even.im) * scale};
}

template <class T>
void untangle(const Complex<T>* from, Complex<T>* to, const Complex<T>* turns, Index half,
              Index begin, Index end, bool inverse) {
  Index k = begin;
  for (; k + kLanes<T> <= end; k += kLanes<T>) {
    const Index mirror = half - k - kLanes<T> + 1;
    ComplexVec<T> low = load(from + k), high = load(from + mirror);
    high = {reverse(high.re), reverse(high.im)};
    untanglePair<T>(low, high, load(turns + k), inverse);
    store(to + k, low);
    store(to + mirror, ComplexVec<T>{reverse(high.re), reverse(high.im)});
  }
  for (; k < end; ++k) {
    Complex<T> low = from[k], high = from[half - k];
    untanglePair<T>(low, high, turns[k], inverse);
    to[k] = low;
    to[half - k] = high;
  }
}

template <class... T>
void addFourierKernels(KernelTable& table, Types<T...>) {
  ((table.fouriers.of<T>() = {kLanes<T>, &transformLines<T>, &modulate<T>, &untangle<T>}), ...);
}

}  // namespace ndlane::NDLANE_TARGET
