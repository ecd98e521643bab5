#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/reduce/reductions.h"

void ndlane::scalar::fillReductions(KernelTable& table) { addReductions(table); }

NDLANE_TARGET_END
