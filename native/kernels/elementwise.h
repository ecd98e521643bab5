// Everything that works element by element at the speed of memory.
#pragma once

#include "kernels/cast.h"
#include "kernels/copy.h"
#include "kernels/map/arithmetic.h"
#include "kernels/map/comparison.h"
#include "kernels/map/integer.h"
#include "kernels/mask.h"

namespace ndlane::NDLANE_TARGET {

inline void addElementwise(KernelTable& table) {
  addArithmetic(table);
  addComparisons(table);
  addIntegerFunctions(table);
  addCasts(table);
  addCopies(table);
  table.packMask = &packMask;
}

}  // namespace ndlane::NDLANE_TARGET
