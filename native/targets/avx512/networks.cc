#include "targets/units.h"

#ifdef NDLANE_X64
#include "simd/avx512.h"

#include "kernels/nn/blocks.h"
#include "kernels/nn/rows.h"

void ndlane::avx512::fillNetworks(KernelTable& table) {
  forEachType(Floats{}, [&]<class T>() { table.rows.of<T>().softmaxLong = &softmaxRow<T>; });
  addBlockKernels(table);
}

NDLANE_TARGET_END
#endif
