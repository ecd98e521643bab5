// Quantised weights. A product widens them in registers, and leaves the other operand exact.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

inline constexpr int kBlockVectors = kBlockWeights / kLanes<float>;
// About as many as are multiplied while a line comes from memory.
inline constexpr int kBlocksAhead = 32;

// The integers of a block, in order.
NDLANE_INLINE void unpackBlock(const BlockQ8& block, Vec<float>* to) {
  NDLANE_UNROLL
  for (int j = 0; j < kBlockVectors; ++j) to[j] = loadAs<float>(block.values + j * kLanes<float>);
}

// Every step is exact in floats.
NDLANE_INLINE void unpackBlock(const BlockQ4& block, Vec<float>* to) {
  NDLANE_UNROLL
  for (int j = 0; j < kBlockVectors / 2; ++j) {
    const Vec<float> both = loadAs<float>(block.values + j * kLanes<float>) - 136.0f;
    const Vec<float> high = round<Rounding::Down>(mulAdd(both, splat(0.0625f), splat(0.5f)));
    to[j] = mulAdd(high, splat(-16.0f), both);
    to[j + kBlockVectors / 2] = high;
  }
}

template <class Block>
void decodeBlocks(const std::byte* bytes, float* to, Index count) {
  const auto* blocks = reinterpret_cast<const Block*>(bytes);
  for (Index k = 0; k < count; ++k, to += kBlockWeights) {
    Vec<float> weights[kBlockVectors];
    unpackBlock(blocks[k], weights);
    NDLANE_UNROLL
    for (int j = 0; j < kBlockVectors; ++j)
      store(to + j * kLanes<float>, weights[j] * splatWidened(blocks[k].scale));
  }
}

template <class Block, int kRows>
NDLANE_INLINE void dotSomeBlockRows(const Block* blocks, Index gap, Index count, const float* x,
                                    float* to) {
  Vec<float> totals[kRows];
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) totals[i] = zeros<float>();
  for (Index k = 0; k < count; ++k, x += kBlockWeights) {
    NDLANE_UNROLL
    for (int i = 0; i < kRows; ++i) {
      const Block& block = blocks[i * gap * count + k];
      prefetch(&block + kBlocksAhead);
      Vec<float> weights[kBlockVectors];
      unpackBlock(block, weights);
      Vec<float> sum = weights[0] * load(x);
      NDLANE_UNROLL
      for (int j = 1; j < kBlockVectors; ++j)
        sum = mulAdd(weights[j], load(x + j * kLanes<float>), sum);
      totals[i] = mulAdd(sum, splatWidened(block.scale), totals[i]);
    }
  }
  NDLANE_UNROLL
  for (int i = 0; i < kRows; ++i) to[i * gap] = sumLanes(totals[i]);
}

template <class Block>
void dotBlockRows(const std::byte* bytes, Index rows, Index count, const float* x, float* to) {
  const auto* blocks = reinterpret_cast<const Block*>(bytes);
  const Index third = rows / 3;
  for (Index i = 0; i < third; ++i)
    dotSomeBlockRows<Block, 3>(blocks + i * count, third, count, x, to + i);
  for (Index i = 3 * third; i < rows; ++i)
    dotSomeBlockRows<Block, 1>(blocks + i * count, 0, count, x, to + i);
}

template <class Block>
void addReaders(BlockKernels& kernels) {
  kernels.blockBytes = sizeof(Block);
  kernels.decode = &decodeBlocks<Block>;
  kernels.dotRows = &dotBlockRows<Block>;
}

inline void addBlockKernels(KernelTable& table) {
  addReaders<BlockQ8>(table.blocks[static_cast<int>(BlockFormat::Q8)]);
  addReaders<BlockQ4>(table.blocks[static_cast<int>(BlockFormat::Q4)]);
}

}  // namespace ndlane::NDLANE_TARGET
