#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/distance/rows.h"

void ndlane::scalar::fillDistances(KernelTable& table) { addDistances(table); }

NDLANE_TARGET_END
