// The positions of the true elements of a mask.
#include <cstring>

#include "ops/routines.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

constexpr Index kPiece = 2048;

Index countTrue(const uint8_t* mask, Index count) {
  uint16_t total = 0;
  for (Index i = 0; i < count; ++i) total += mask[i] != 0;
  return total;
}

// Writes at most `room` positions. Every position is stored, and kept only if it is true: a branch
// on the mask would be mispredicted.
template <class T>
void listTrue(const uint8_t* mask, Index begin, Index end, T* to, Index room) {
  T found[kPiece + 1];
  Index count = 0;
  for (Index i = begin; i < end; ++i) {
    found[count] = static_cast<T>(i);
    count += mask[i] != 0;
  }
  std::memcpy(to, found, std::min(count, room) * sizeof(T));
}

}  // namespace

void runNonzero(const Call& call) {
  const Strided &mask = call.input(), &out = call.output();
  require(mask.dtype == DType::Bool && mask.isContiguous() && out.isContiguous(),
          "expected a contiguous mask");
  const Index size = mask.size(), pieces = ceilDiv(size, kPiece);
  const auto endOf = [size](Index piece) { return std::min(size, (piece + 1) * kPiece); };
  const Scratch<Index> starts(pieces + 1);
  starts[0] = 0;
  parallelRanges(pieces, 2 * kPiece, [&](Index begin, Index end) {
    for (Index piece = begin; piece < end; ++piece) {
      starts[piece + 1] =
          countTrue(mask.as<uint8_t>() + piece * kPiece, endOf(piece) - piece * kPiece);
    }
  });
  for (Index piece = 0; piece < pieces; ++piece) starts[piece + 1] += starts[piece];
  require(starts[pieces] == out.size(), "the mask has changed since it was counted");

  withType(Types<int32_t, int64_t>{}, out.dtype, [&]<class T>() {
    parallelRanges(pieces, 20 * kPiece, [&](Index begin, Index end) {
      for (Index piece = begin; piece < end; ++piece) {
        const Index room = starts[piece + 1] - starts[piece];
        if (room == 0) continue;
        listTrue(mask.as<uint8_t>(), piece * kPiece, endOf(piece), out.as<T>() + starts[piece],
                 room);
      }
    });
  });
}

}  // namespace ndlane
