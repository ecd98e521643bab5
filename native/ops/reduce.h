// The last step of a reduction.
#pragma once

#include <cstddef>

#include "base/dtype.h"

namespace ndlane {

// Turns sums into means, and variances into deviations, before any rounding to an output.
void finishTotals(std::byte* values, DType dtype, Index count, double divisor, bool takesRoot);

}  // namespace ndlane
