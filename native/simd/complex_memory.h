// Vectors of complex numbers: one register of real parts and one of imaginary parts. In memory the
// parts alternate.
#pragma once

namespace ndlane::NDLANE_TARGET {

template <class T>
struct Vec<Complex<T>> {
  Vec<T> re, im;
};
template <class T>
using ComplexVec = Vec<Complex<T>>;

template <class T>
NDLANE_INLINE ComplexVec<T> load(const Complex<T>* from) {
  const T* parts = reinterpret_cast<const T*>(from);
  ComplexVec<T> v{load(parts), load(parts + kRealLanes<T>)};
  deinterleave(v.re, v.im);
  return v;
}

template <class T>
NDLANE_INLINE void store(Complex<T>* to, ComplexVec<T> v) {
  T* parts = reinterpret_cast<T*>(to);
  interleave(v.re, v.im);
  store(parts, v.re);
  store(parts + kRealLanes<T>, v.im);
}

template <class T>
NDLANE_INLINE ComplexVec<T> loadPartial(const Complex<T>* from, Index count) {
  const T* parts = reinterpret_cast<const T*>(from);
  const Index beyond = 2 * count - kRealLanes<T>;
  ComplexVec<T> v{beyond >= 0 ? load(parts) : loadPartial(parts, 2 * count),
                  beyond > 0 ? loadPartial(parts + kRealLanes<T>, beyond) : splat(T{})};
  deinterleave(v.re, v.im);
  return v;
}

template <class T>
NDLANE_INLINE void storePartial(Complex<T>* to, ComplexVec<T> v, Index count) {
  T* parts = reinterpret_cast<T*>(to);
  interleave(v.re, v.im);
  const Index beyond = 2 * count - kRealLanes<T>;
  beyond >= 0 ? store(parts, v.re) : storePartial(parts, v.re, 2 * count);
  if (beyond > 0) storePartial(parts + kRealLanes<T>, v.im, beyond);
}

template <class T>
NDLANE_INLINE ComplexVec<T> splat(Complex<T> value) {
  return {splat(value.re), splat(value.im)};
}

}  // namespace ndlane::NDLANE_TARGET
