#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/map/complex_library.h"
#include "kernels/map/complex_maths.h"
#include "kernels/map/maths.h"

void ndlane::scalar::fillMaths(KernelTable& table) {
  addMaths(table);
  addComplexMaths(table);
  addComplexLibrary(table);
}

NDLANE_TARGET_END
