#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/fft/spectra.h"
#include "kernels/sort/keys.h"

void ndlane::scalar::fillSequences(KernelTable& table) {
  addSortKernels(table, KeyTypes{});
  addFourierKernels(table, Floats{});
}

NDLANE_TARGET_END
