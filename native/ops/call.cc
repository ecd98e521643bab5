#include "ops/call.h"

#include "base/compiler.h"
#include "ops/copy.h"

namespace ndlane {
namespace {

// The addresses that an array spans. Comparing these, not buffers, also catches two
// SharedArrayBuffer objects over one memory.
struct Span {
  uintptr_t begin = 0, end = 0;

  explicit Span(const Strided& array) {
    Index lowest = 0, highest = 0;
    for (int axis = 0; axis < array.rank; ++axis) {
      if (array.shape[axis] == 0) return;
      const Index reach = (array.shape[axis] - 1) * array.strides[axis];
      (reach < 0 ? lowest : highest) += reach;
    }
    begin = reinterpret_cast<uintptr_t>(array.data + lowest * itemSize(array.dtype));
    end = reinterpret_cast<uintptr_t>(array.data + (highest + 1) * itemSize(array.dtype));
  }

  bool overlaps(const Span& other) const { return begin < other.end && other.begin < end; }
};

bool sameElements(const Strided& a, const Strided& b) {
  if (a.data != b.data || a.dtype != b.dtype || !a.hasShapeOf(b)) return false;
  for (int axis = 0; axis < a.rank; ++axis) {
    if (a.shape[axis] > 1 && a.strides[axis] != b.strides[axis]) return false;
  }
  return true;
}

NDLANE_NOINLINE void runOnCopies(const Routine& routine, Call& call, unsigned endangered) {
  ScratchBlock copies[kMaxOperands];
  for (int operand = 0; operand < kMaxOperands; ++operand) {
    if (!(endangered >> operand & 1)) continue;
    Strided& input = call.arrays[operand];
    input = compactCopy(input, input.dtype, copies[operand]);
  }
  routine.run(call);
}

}  // namespace

void execute(const Routine& routine, Call& call) {
  unsigned endangered = 0;
  for (int out = 0; out < call.outputCount; ++out) {
    const Span written(call.arrays[out]);
    for (int in = call.outputCount; in < call.outputCount + call.inputCount; ++in) {
      if (!written.overlaps(Span(call.arrays[in]))) continue;
      if (!routine.worksInPlace || !sameElements(call.arrays[out], call.arrays[in]))
        endangered |= 1u << in;
    }
  }
  endangered ? runOnCopies(routine, call, endangered) : routine.run(call);
}

}  // namespace ndlane
