// What the routines of sorting share: the lanes along the last axis, and their keys.
#pragma once

#include "ops/copy.h"
#include "ops/loop.h"
#include "ops/sort/radix.h"

namespace ndlane {

// The dtype of 32 or 64 bits that holds the values of a real dtype.
inline DType widenedForKeys(DType dtype) {
  if (isComplex(dtype)) fail(ErrorKind::DType, "there is no kernel for this dtype");
  return itemSize(computeType(dtype)) < 4 ? DType::Int32 : computeType(dtype);
}

inline KeyCode keyCodeOf(DType widened, bool mergesEquals, bool descending) {
  const auto kind = widened >= DType::Float32 ? KeyCode::Float
                    : widened >= DType::UInt8 ? KeyCode::Unsigned
                                              : KeyCode::Signed;
  return {kind, mergesEquals, descending};
}

template <class Action>
void withKeyType(DType widened, Action&& action) {
  withType(KeyTypes{}, itemSize(widened) == 4 ? DType::Int32 : DType::Int64, action);
}

// The loop over all but the last axis of an output and an input. The output's lanes may be shorter.
inline Loop<2> loopOverLanes(const Strided& to, const Strided& from) {
  const int last = from.rank - 1;
  require(last >= 0 && to.rank == from.rank && std::equal(to.shape, to.shape + last, from.shape) &&
              to.shape[last] <= from.shape[last],
          "the result has the wrong shape");
  require(from.shape[last] <= kLongestSorted, "an axis is too long to sort");
  Loop<2> loop;
  for (int axis = 0; axis < last; ++axis)
    loop.add({from.shape[axis], {to.strides[axis], from.strides[axis]}});
  loop.merge();
  return loop;
}

}  // namespace ndlane
