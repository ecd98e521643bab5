// Operations on complex vectors. Their masks are those of the component type, and their order is
// NumPy's, by real part and then imaginary part.
#pragma once

#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <int kCount, class T>
NDLANE_INLINE ComplexVec<T> slideDown(ComplexVec<T> v) {
  return {slideDown<kCount>(v.re), slideDown<kCount>(v.im)};
}
template <class T>
NDLANE_INLINE Complex<T> firstLane(ComplexVec<T> v) {
  return {firstLane(v.re), firstLane(v.im)};
}
template <class T>
NDLANE_INLINE ComplexVec<T> select(Mask<T> m, ComplexVec<T> ifTrue, ComplexVec<T> ifFalse) {
  return {select(m, ifTrue.re, ifFalse.re), select(m, ifTrue.im, ifFalse.im)};
}

template <class T>
NDLANE_INLINE ComplexVec<T> operator+(ComplexVec<T> a, ComplexVec<T> b) {
  return {a.re + b.re, a.im + b.im};
}
template <class T>
NDLANE_INLINE ComplexVec<T> operator-(ComplexVec<T> a, ComplexVec<T> b) {
  return {a.re - b.re, a.im - b.im};
}
template <class T>
NDLANE_INLINE ComplexVec<T> operator-(ComplexVec<T> v) {
  return {-v.re, -v.im};
}
template <class T>
NDLANE_INLINE ComplexVec<T> operator*(ComplexVec<T> a, ComplexVec<T> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
template <class T>
NDLANE_INLINE ComplexVec<T> mulAdd(ComplexVec<T> a, ComplexVec<T> b, ComplexVec<T> c) {
  return {mulAdd(-a.im, b.im, mulAdd(a.re, b.re, c.re)),
          mulAdd(a.im, b.re, mulAdd(a.re, b.im, c.im))};
}

// Smith's method: dividing through by the divisor's larger part avoids squaring it.
template <class T>
NDLANE_INLINE ComplexVec<T> operator/(ComplexVec<T> a, ComplexVec<T> b) {
  const Mask<T> turned = abs(b.re) < abs(b.im);
  a = select(turned, ComplexVec<T>{a.im, -a.re}, a);
  b = select(turned, ComplexVec<T>{b.im, -b.re}, b);
  const Mask<T> byZero = (b.re == 0) & (b.im == 0);
  const Vec<T> ratio = b.im / b.re;
  const Vec<T> divisor = select(byZero, zeros<T>(), b.re + b.im * ratio);
  const ComplexVec<T> dividend =
      select(byZero, a, ComplexVec<T>{a.re + a.im * ratio, a.im - a.re * ratio});
  return {dividend.re / divisor, dividend.im / divisor};
}

template <class T>
NDLANE_INLINE Mask<T> isNan(ComplexVec<T> v) {
  return isNan(v.re) | isNan(v.im);
}
template <class T>
NDLANE_INLINE Mask<T> isInfinite(ComplexVec<T> v) {
  return isInfinite(v.re) | isInfinite(v.im);
}
template <class T>
NDLANE_INLINE Mask<T> isFinite(ComplexVec<T> v) {
  return isFinite(v.re) & isFinite(v.im);
}

template <class T>
NDLANE_INLINE Mask<T> operator==(ComplexVec<T> a, ComplexVec<T> b) {
  return (a.re == b.re) & (a.im == b.im);
}
template <class T>
NDLANE_INLINE Mask<T> operator<(ComplexVec<T> a, ComplexVec<T> b) {
  return ((a.re < b.re) & (a.im == a.im) & (b.im == b.im)) | ((a.re == b.re) & (a.im < b.im));
}
template <class T>
NDLANE_INLINE Mask<T> operator<=(ComplexVec<T> a, ComplexVec<T> b) {
  return (a < b) | (a == b);
}

template <class T>
NDLANE_INLINE ComplexVec<T> minimum(ComplexVec<T> a, ComplexVec<T> b) {
  return select(isNan(a) | (a <= b), a, b);
}
template <class T>
NDLANE_INLINE ComplexVec<T> maximum(ComplexVec<T> a, ComplexVec<T> b) {
  return select(isNan(a) | (b <= a), a, b);
}

}  // namespace ndlane::NDLANE_TARGET
