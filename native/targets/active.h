// The kernels that this process uses: the best that the CPU can run and NDLANE_SIMD allows.
#pragma once

#include "kernels/table.h"

namespace ndlane {

const KernelTable* buildKernelTable();

// Never destroyed, since pool threads may outlive static destructors.
inline const KernelTable& kernels() {
  static const KernelTable* const table = buildKernelTable();
  return *table;
}

}  // namespace ndlane
