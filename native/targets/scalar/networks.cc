#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/nn/blocks.h"
#include "kernels/nn/quantise.h"
#include "kernels/nn/rows.h"

void ndlane::scalar::fillNetworks(KernelTable& table) {
  addRowKernels(table, Floats{});
  addBlockKernels(table);
  addEncoders(table);
}

NDLANE_TARGET_END
