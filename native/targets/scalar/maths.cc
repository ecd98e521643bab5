#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/map/activations.h"
#include "kernels/map/complex_library.h"
#include "kernels/map/complex_maths.h"
#include "kernels/map/maths.h"

void ndlane::scalar::fillMaths(KernelTable& table) {
  addMaths(table);
  addActivations(table);
  addComplexMaths(table);
  addComplexLibrary(table);
}

NDLANE_TARGET_END
