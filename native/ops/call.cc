#include "ops/call.h"

#include "base/compiler.h"
#include "ops/copy.h"
#include "runtime/float_mode.h"

namespace ndlane {
namespace {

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
    call.extents[operand].contiguous = input.isContiguous();
  }
  routine.run(call);
}

}  // namespace

void execute(const Routine& routine, Call& call) {
  const StandardFloatMode mode;
  unsigned endangered = 0;
  for (int out = 0; out < call.outputCount; ++out) {
    for (int in = call.outputCount; in < call.outputCount + call.inputCount; ++in) {
      if (!call.extents[out].overlaps(call.extents[in])) [[likely]]
        continue;
      if (!routine.worksInPlace || !sameElements(call.arrays[out], call.arrays[in]))
        endangered |= 1u << in;
    }
  }
  endangered ? runOnCopies(routine, call, endangered) : routine.run(call);
}

}  // namespace ndlane
