// The routines of linear algebra that JavaScript can call, each with its outputs ← inputs;
// parameters.
#pragma once

#include "ops/call.h"

namespace ndlane {

// out ← a, b: stacks of matrices that broadcast, or vectors; dtype of the product.
void runMatmul(const Call&);

// A part of the full convolution ← a vector, and a reversed one that is no longer; where it starts.
void runConvolve(const Call&);

}  // namespace ndlane
