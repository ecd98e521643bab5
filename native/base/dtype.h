// The fifteen element types, as run-time codes and as C++ types.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "base/complex.h"
#include "base/error.h"
#include "base/half.h"

namespace ndlane {

// Lengths, strides and positions. Signed, as strides can be negative.
using Index = int64_t;

constexpr Index ceilDiv(Index a, Index b) { return (a + b - 1) / b; }
constexpr int bitWidth(Index count) {
  return static_cast<int>(std::bit_width(static_cast<uint64_t>(count)));
}
constexpr Index roundUp(Index a, Index multiple) { return ceilDiv(a, multiple) * multiple; }

// Any nonzero byte is true. Kernels write only 0 and 1.
enum class Bool : uint8_t {};

enum class DType : uint8_t {
  Bool,
  Int8,
  Int16,
  Int32,
  Int64,
  UInt8,
  UInt16,
  UInt32,
  UInt64,
  Float16,
  BFloat16,
  Float32,
  Float64,
  Complex64,
  Complex128,
};
inline constexpr int kDTypeCount = 15;
inline constexpr Index kLargestItem = 16;

inline constexpr const char* kDTypeNames[kDTypeCount] = {
    "bool",   "int8",    "int16",    "int32",   "int64",   "uint8",     "uint16",    "uint32",
    "uint64", "float16", "bfloat16", "float32", "float64", "complex64", "complex128"};
inline constexpr uint8_t kItemSizes[kDTypeCount] = {1, 1, 2, 4, 8, 1, 2, 4, 8, 2, 2, 4, 8, 8, 16};

constexpr int code(DType dtype) { return static_cast<int>(dtype); }
constexpr Index itemSize(DType dtype) { return kItemSizes[code(dtype)]; }
constexpr bool isComplex(DType dtype) { return dtype >= DType::Complex64; }

// The type in which arithmetic on a dtype happens.
constexpr DType computeType(DType dtype) {
  return dtype == DType::Float16 || dtype == DType::BFloat16 ? DType::Float32 : dtype;
}

template <class... T>
struct Types {
  template <class... More>
  using With = Types<T..., More...>;
};

using Integers = Types<int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t>;
using Floats = Types<float, double>;
using Complexes = Types<Complex<float>, Complex<double>>;
using Inexacts = Floats::With<Complex<float>, Complex<double>>;
using Reals = Integers::With<float, double>;
using Numbers = Reals::With<Complex<float>, Complex<double>>;
// In the order of DType.
using AllTypes = Types<Bool, int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t,
                       uint64_t, Float16, BFloat16, float, double, Complex<float>, Complex<double>>;

template <class T, class... Listed>
constexpr int positionIn(Types<Listed...>) {
  int position = 0;
  static_cast<void>(((std::is_same_v<T, Listed> || (++position, false)) || ...));
  return position;
}

template <class T>
inline constexpr DType kDTypeOf = static_cast<DType>(positionIn<T>(AllTypes{}));

template <class T>
inline constexpr bool kIsHalf = std::is_same_v<T, Float16> || std::is_same_v<T, BFloat16>;

// Calls `action.operator()<T>()` for each listed type.
template <class... T, class Action>
void forEachType(Types<T...>, Action&& action) {
  (action.template operator()<T>(), ...);
}

// Calls `action.operator()<T>()` for the listed type that `dtype` names.
template <class... T, class Action>
void withType(Types<T...>, DType dtype, Action&& action) {
  if (!((dtype == kDTypeOf<T> && (action.template operator()<T>(), true)) || ...)) {
    fail(ErrorKind::DType, "there is no kernel for this dtype");
  }
}

}  // namespace ndlane
