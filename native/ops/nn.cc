// The routines of neural networks that work row by row, or block by block.
#include "ops/blocks.h"
#include "ops/routines.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

// Calls `action.operator()<T>(to, x, length, row)` for each row along the last axis.
template <class Action>
void forEachRow(const Call& call, double cost, const Action& action) {
  const Strided &out = call.output(), &x = call.input();
  require(x.rank > 0 && out.hasShapeOf(x), "the output has the wrong shape");
  for (int k = 0; k < call.outputCount + call.inputCount; ++k) {
    require(call.arrays[k].dtype == out.dtype && call.arrays[k].isContiguous(),
            "expected contiguous arrays of one dtype");
  }
  if (out.size() == 0) return;
  const Index length = x.shape[x.rank - 1];
  withType(Floats{}, out.dtype, [&]<class T>() {
    parallelRanges(out.size() / length, cost * static_cast<double>(length * sizeof(T)) + 500,
                   [&](Index begin, Index end) {
                     for (Index row = begin; row < end; ++row)
                       action(out.as<T>() + row * length, x.as<const T>() + row * length, length,
                              row);
                   });
  });
}

// Calls `action(kernels, bytes, floats, count)` on runs of blocks.
template <class Action>
void forEachRun(const Call& call, const Strided& bytes, const Strided& floats,
                const Action& action) {
  const BlockKernels& kernel =
      blockKernelsFor(call.choice(0, BlockFormat::Q4), bytes, floats.size());
  require(floats.dtype == DType::Float32 && floats.isContiguous(), "expected contiguous float32");
  parallelRanges(floats.size() / kBlockWeights, 400, [&](Index begin, Index end) {
    action(kernel, bytes.data + begin * kernel.blockBytes,
           floats.as<float>() + begin * kBlockWeights, end - begin);
  });
}

}  // namespace

void runSoftmax(const Call& call) {
  // Three AVX2 vectors, which the short kernel keeps in registers.
  constexpr Index kShortRowBytes = 96;
  const bool takesLog = call.flag(0);
  forEachRow(call, 6, [&]<class T>(T* to, const T* x, Index length, Index) {
    const RowKernels<T>& rows = kernels().rows.of<T>();
    const bool isShort = length * Index{sizeof(T)} <= kShortRowBytes;
    (isShort ? rows.softmaxShort : rows.softmaxLong)(x, to, length, takesLog);
  });
}

void runNormalise(const Call& call) {
  const Strided &x = call.input(0), &weight = call.input(1), &bias = call.input(2);
  const double eps = call.number(0);
  const bool centres = call.flag(1);
  require(x.rank > 0 && weight.size() == x.shape[x.rank - 1] && bias.size() == weight.size(),
          "the weights do not fit the rows");
  forEachRow(call, 3, [&]<class T>(T* to, const T* row, Index length, Index) {
    kernels().rows.of<T>().normalise(row, weight.as<T>(), bias.as<T>(), to, length,
                                     static_cast<T>(eps), centres);
  });
}

void runTurnPairs(const Call& call) {
  const Strided &x = call.input(0), &cosines = call.input(1), &sines = call.input(2);
  const bool interleaved = call.flag(0);
  require(x.rank >= 2 && cosines.rank == 2 && sines.hasShapeOf(cosines) &&
              cosines.shape[0] == x.shape[x.rank - 2] &&
              2 * cosines.shape[1] <= x.shape[x.rank - 1],
          "the angles do not fit");
  const Index pairs = cosines.shape[1];
  forEachRow(call, 3, [&]<class T>(T* to, const T* row, Index length, Index number) {
    const Index first = number % cosines.shape[0] * pairs;
    kernels().rows.of<T>().turnPairs(row, cosines.as<T>() + first, sines.as<T>() + first, to, pairs,
                                     interleaved);
    std::copy(row + 2 * pairs, row + length, to + 2 * pairs);
  });
}

void runQuantise(const Call& call) {
  forEachRun(call, call.output(), call.input(),
             [](const BlockKernels& kernel, std::byte* bytes, const float* x, Index count) {
               require(kernel.encode(x, bytes, count),
                       "the values must be finite, and small enough for a float16 scale");
             });
}

void runDequantise(const Call& call) {
  forEachRun(call, call.input(), call.output(),
             [](const BlockKernels& kernel, const std::byte* bytes, float* to, Index count) {
               kernel.decode(bytes, to, count);
             });
}

}  // namespace ndlane
