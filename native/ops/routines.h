// The routines that JavaScript can call, each with its outputs ← inputs; parameters.
#pragma once

#include "ops/call.h"

namespace ndlane {

// out ← up to three arrays, which broadcast; kernel, dtype to compute in.
void runMap(const Call&);

// out ← an array, which broadcasts and is cast.
void runCopy(const Call&);

// A contiguous vector ← nothing, or two int64 numbers as start and step; otherwise start, step.
void runRamp(const Call&);

// For each kernel its values, its positions or both ← array, centres if the kernel takes them;
// dtype to compute in, a bit for each reduced axis, divisor, whether to take the root, kernels.
void runReduce(const Call&);

}  // namespace ndlane
