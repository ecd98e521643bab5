// Every outside header that vector code uses. A back end includes this before it switches the
// instruction set on, so that inline functions shared with other units are compiled for the
// baseline: the linker keeps just one copy of each.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <cstring>
#include <limits>
#include <numbers>
#include <type_traits>
#include <utility>

#include "base/compiler.h"
#include "base/convert.h"
#include "base/dtype.h"
#include "base/matrix_view.h"

namespace ndlane {

template <class T>
inline constexpr bool kIsFloat = std::is_floating_point_v<T>;
template <class T>
inline constexpr bool kIsSingle = std::is_same_v<T, float>;
template <class T>
inline constexpr bool kIsDouble = std::is_same_v<T, double>;

// The unsigned integer as wide as T.
template <class T>
using BitsOf =
    std::conditional_t<sizeof(T) == 1, uint8_t,
                       std::conditional_t<sizeof(T) == 2, uint16_t,
                                          std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>>>;

enum class Rounding { Nearest, Down, Up, TowardZero };

}  // namespace ndlane
