// Moving elements without looking at them.
#pragma once

#include <bit>

#include "base/dtype.h"

namespace ndlane {

// Calls `action.operator()<T>()` with a type that carries the dtype's bits. Complex numbers are
// only as aligned as their parts.
template <class Action>
void withCarrier(DType dtype, Action&& action) {
  constexpr DType kBySize[] = {DType::UInt8, DType::UInt16, DType::UInt32, DType::UInt64};
  withType(Complexes::With<uint8_t, uint16_t, uint32_t, uint64_t>{},
           isComplex(dtype) ? dtype : kBySize[std::countr_zero<uint64_t>(itemSize(dtype))], action);
}

}  // namespace ndlane
