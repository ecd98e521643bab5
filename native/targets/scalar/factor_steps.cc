#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/dense/steps.h"

void ndlane::scalar::fillFactorSteps(KernelTable& table) { addFactorSteps(table); }

NDLANE_TARGET_END
