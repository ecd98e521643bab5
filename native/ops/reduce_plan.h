// How a reduction is cut up. It depends on the shape and strides alone, never on the thread count.
//
// The outputs form blocks, along one kept axis. The elements of each output form leaves, along one
// reduced axis. A kernel reduces one leaf of one block, and leaves are merged pairwise.
#pragma once

#include "kernels/signatures.h"
#include "ops/loop.h"

namespace ndlane {

inline constexpr int kMaxReduceOutputs = 4;

struct ReducePlan {
  // The operands of the kept axes.
  enum { kInput, kCenters, kFirstOutput, kOperands = kFirstOutput + kMaxReduceOutputs };

  // `results` has the centres, then the outputs, with null for those that are absent. Each has the
  // kept axes, with or without the reduced ones as length 1. `inOrder` keeps the logical order of
  // the reduced elements, for a kernel that reports positions.
  ReducePlan(const Strided& input, uint64_t reducedAxes, const Strided* const* results, DType dtype,
             bool inOrder);

  Index blockCount() const { return keptOuter.size() * blocksPerLine; }
  Index leafCount() const { return reducedOuter.size() * leavesPerLine; }

  Loop<kOperands> keptOuter;
  Loop<kOperands>::Axis kept;
  Loop<1> reducedOuter;
  Loop<1>::Axis reduced;
  Index inputStart = 0;

  bool alongRows;  // whether the kernel's vectors run along the reduced axis, or the kept one
  bool buffered;   // whether each leaf is first gathered and cast
  Index blockLength, blocksPerLine;
  Index leafLength, leavesPerLine;
};

}  // namespace ndlane
