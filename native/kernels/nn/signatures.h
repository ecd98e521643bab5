// The forms of the kernels of neural networks. Each works on one contiguous row.
#pragma once

#include "base/dtype.h"

namespace ndlane {

template <class T>
struct RowKernels {
  using Softmax = void (*)(const T* x, T* to, Index length, bool takesLog);
  // The widest vectors pay only in long rows.
  Softmax softmaxShort, softmaxLong;
  // (x - mean) / sqrt(variance + eps) · weight + bias; unless `centres`, the mean counts as 0.
  void (*normalise)(const T* x, const T* weight, const T* bias, T* to, Index length, T eps,
                    bool centres);
  // Turns `pairs` pairs by their angles. A pair is two neighbours, or else one from each half.
  void (*turnPairs)(const T* x, const T* cosines, const T* sines, T* to, Index pairs,
                    bool interleaved);
};

// ggml's blocks of 32 weights, each a small integer times the block's scale.
inline constexpr Index kBlockWeights = 32;

struct BlockQ8 {
  Float16 scale;
  int8_t values[kBlockWeights];
};

// A byte has weight j in its low half and weight j + 16 in its high one, each plus 8.
struct BlockQ4 {
  Float16 scale;
  uint8_t values[kBlockWeights / 2];
};

enum class BlockFormat { Q8, Q4 };

struct BlockKernels {
  Index blockBytes;
  // False if a value is not finite, or needs a scale that float16 cannot hold.
  bool (*encode)(const float* x, std::byte* blocks, Index count);
  void (*decode)(const std::byte* blocks, float* to, Index count);
  // The product of x with each of `rows` rows of `count` blocks.
  void (*dotRows)(const std::byte* blocks, Index rows, Index count, const float* x, float* to);
};

}  // namespace ndlane
