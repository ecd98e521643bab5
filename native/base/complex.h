// A complex number over any arithmetic type. Unlike std::complex it is a plain aggregate whose
// product is four multiplications, with no library call to recover infinities.
#pragma once

#include <type_traits>

namespace ndlane {

template <class T>
struct Complex {
  T re, im;

  friend constexpr Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  friend constexpr Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  friend constexpr Complex operator-(Complex a) { return {-a.re, -a.im}; }
  friend constexpr Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend constexpr bool operator==(Complex a, Complex b) { return a.re == b.re && a.im == b.im; }
};

template <class T>
inline constexpr bool kIsComplex = false;
template <class T>
inline constexpr bool kIsComplex<Complex<T>> = true;

template <class T>
struct RealType {
  using Type = T;
};
template <class T>
struct RealType<Complex<T>> {
  using Type = T;
};
// The type of T's components: T itself, unless it is complex.
template <class T>
using Real = typename RealType<T>::Type;

// A real constant as a T, which may be complex.
template <class T, class Value>
constexpr T constant(Value value) {
  if constexpr (kIsComplex<T>) {
    return {static_cast<Real<T>>(value), 0};
  } else {
    return static_cast<T>(value);
  }
}

}  // namespace ndlane
