#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/sparse/rows.h"

void ndlane::scalar::fillSparse(KernelTable& table) { addSparse(table); }

NDLANE_TARGET_END
