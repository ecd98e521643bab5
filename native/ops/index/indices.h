// Reading the indices that a user gave.
#pragma once

#include "base/strided.h"
#include "runtime/scratch.h"

namespace ndlane {

// What becomes of an index that is not in [0, length). In the order of lib/ops/index/gather.ts.
enum class Bounds { FromEnd, Wrap, Clip, Strict };

struct IndexRule {
  Index length;
  Bounds bounds;
  double axis;  // for messages; negative if the indices count through a flattened array
};

// An int64 copy in `memory`, laid out as compactCopy() does, with every index in [0, length).
// Being a copy, it stays valid whatever happens to the original.
Strided checkedIndices(const Strided& given, const IndexRule& rule, ScratchBlock& memory);

// The elements that such a copy really holds.
inline Index distinctCount(const Strided& compact) {
  Index count = 1;
  for (int axis = 0; axis < compact.rank; ++axis) {
    if (compact.strides[axis] != 0 || compact.shape[axis] == 0) count *= compact.shape[axis];
  }
  return count;
}

}  // namespace ndlane
