// The forms of the kernels of the Fourier transform.
#pragma once

#include "base/dtype.h"

namespace ndlane {

// A length with a greater prime factor goes through Bluestein's algorithm.
inline constexpr int kLargestRadix = 127;

// Sequences of complex numbers: element j of line i is at data[i·stride + j·step].
template <class T>
struct Lines {
  Complex<T>* data;
  Index stride, step;

  Lines from(Index line) const { return {data + line * stride, stride, step}; }
};

// How to transform one length.
template <class T>
struct FourierSteps {
  Index length;
  const int* radices;       // their product is the length
  const Complex<T>* roots;  // exp(-2πi·k / length) for each k below the length
  const uint32_t* places;   // where the passes leave each frequency
};

// Transforms of `count` lines, a vector's worth at a time. `from` may be the same lines as `to`.
template <class T>
struct LineTransform {
  FourierSteps<T> steps;
  Lines<T> from, to;
  Index count;
  bool inverse;
  T scale;
  // If given, factors for the results in place of `scale`, conjugated for an inverse. For each
  // vector of lines and each frequency, a vector of real parts and one of imaginary parts.
  const T* twists;
  T* work;  // room for the lines, rounded up to whole vectors, and for one more element of each
};

template <class T>
struct FourierKernels {
  Index lanes;
  void (*transform)(const LineTransform<T>&);
  // to = a·b·scale, or with the conjugate of b. `to` may be `a`.
  void (*modulate)(const Complex<T>* a, const Complex<T>* b, bool conjugate, T scale,
                   Complex<T>* to, Index count);
  // Between the spectrum of 2·half real numbers and the transform of those numbers taken as pairs,
  // for the frequencies k and half - k with k in [begin, end). `turns` has -i·exp(-πi·k / half).
  void (*untangle)(const Complex<T>* from, Complex<T>* to, const Complex<T>* turns, Index half,
                   Index begin, Index end, bool inverse);
};

}  // namespace ndlane
