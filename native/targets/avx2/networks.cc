#include "targets/units.h"

#ifdef NDLANE_X64
#include "simd/avx2.h"

#include "kernels/nn/blocks.h"
#include "kernels/nn/quantise.h"
#include "kernels/nn/rows.h"

void ndlane::avx2::fillNetworks(KernelTable& table) {
  addRowKernels(table, Floats{});
  addBlockKernels(table);
  addEncoders(table);
}

NDLANE_TARGET_END
#endif
