#include "targets/units.h"

#ifdef NDLANE_ARM64
#include "simd/neon.h"

#include "kernels/nn/blocks.h"
#include "kernels/nn/quantise.h"
#include "kernels/nn/rows.h"

void ndlane::neon::fillNetworks(KernelTable& table) {
  addRowKernels(table, Floats{});
  addBlockKernels(table);
  addEncoders(table);
}

NDLANE_TARGET_END
#endif
