// Evenly spaced values: start + i·step.
#include "ops/copy.h"
#include "ops/routines.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

template <class T>
void writeRamp(const Strided& output, T start, T step) {
  constexpr int kPiece = 1024;
  const Index count = output.size();
  const Tile whole{output.data, output.dtype, 0, 1};
  parallelRanges(ceilDiv(count, kPiece), kPiece * 16, [&](Index begin, Index end) {
    T values[kPiece];
    for (Index first = begin * kPiece; first < std::min(count, end * kPiece); first += kPiece) {
      const auto length = static_cast<int>(std::min<Index>(kPiece, count - first));
      for (int i = 0; i < length; ++i)
        values[i] = (static_cast<T>(first) + static_cast<T>(i)) * step + start;
      copyTile({reinterpret_cast<std::byte*>(values), kDTypeOf<T>, 0, 1}, whole.from(0, first), 1,
               length);
    }
  });
}

}  // namespace

void runRamp(const Call& call) {
  const Strided& output = call.output();
  if (output.size() == 0) return;
  require(output.isContiguous(), "the output must be contiguous");
  if (call.inputCount == 0) return writeRamp(output, call.number(0), call.number(1));
  const Strided& given = call.input();
  require(itemSize(given.dtype) == 8 && given.size() == 2 && given.isContiguous(),
          "expected a start and a step");
  writeRamp(output, given.as<uint64_t>()[0], given.as<uint64_t>()[1]);
}

}  // namespace ndlane
