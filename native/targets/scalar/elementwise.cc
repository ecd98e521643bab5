#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/elementwise.h"

void ndlane::scalar::fillElementwise(KernelTable& table) { addElementwise(table); }

NDLANE_TARGET_END
