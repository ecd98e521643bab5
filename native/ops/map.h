// Running an elementwise kernel.
#pragma once

#include "kernels/signatures.h"

namespace ndlane {

// Runs a kernel on any number of elements. A repeated input holds its element just once.
//
// A ragged end is padded and goes through the same vector code, so an element's result never
// depends on where it lies.
void applyKernel(const MapKernel& kernel, const MapInput* inputs, std::byte* output, Index count);

}  // namespace ndlane
