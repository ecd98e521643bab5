#include "targets/units.h"

#include "simd/scalar.h"

#include "kernels/product/products.h"

void ndlane::scalar::fillProducts(KernelTable& table) { addProducts(table); }

NDLANE_TARGET_END
