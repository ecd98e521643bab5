// Quantised weights. A product widens them in registers, and leaves the other operand exact.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

inline constexpr int kBlockVectors = kBlockWeights / kLanes<float>;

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

struct Larger {
  NDLANE_INLINE Vec<float> operator()(Vec<float> a, Vec<float> b) const { return maximum(a, b); }
};

// The scales and roundings are ggml's, so the bytes are too.
template <class Block>
bool encodeBlocks(const float* values, std::byte* bytes, Index count) {
  constexpr bool kEightBits = std::is_same_v<Block, BlockQ8>;
  auto* blocks = reinterpret_cast<Block*>(bytes);
  for (Index k = 0; k < count; ++k) {
    float x[kBlockWeights];
    std::memcpy(x, values + k * kBlockWeights, sizeof x);
    Vec<float> sizes = zeros<float>();
    for (int j = 0; j < kBlockWeights; j += kLanes<float>) sizes = maximum(sizes, abs(load(x + j)));
    const float size = foldLanes(sizes, Larger{});
    if (!(size < 65520.0f * (kEightBits ? 127 : 8))) return false;
    int peak = 0;
    while (!kEightBits && std::abs(x[peak]) != size) ++peak;
    const float scale = kEightBits ? size / 127 : x[peak] / -8;
    // The inverse of a subnormal scale could overflow, and float16 holds that scale as 0 anyway.
    const float inverse = std::abs(scale) < std::numeric_limits<float>::min() ? 0 : 1 / scale;
    int32_t whole[kBlockWeights];
    for (int j = 0; j < kBlockWeights; j += kLanes<float>) {
      const Vec<float> scaled = load(x + j) * inverse;
      // Adding the float below ½ and truncating rounds halves away from zero.
      storeAs(whole + j, kEightBits ? scaled + copySign(splat(0.49999997f), scaled)
                                    : atMost(scaled + 8.5f, splat(15.0f)));
    }
    blocks[k].scale = toFloat16(scale);
    for (size_t j = 0; j < sizeof(Block::values); ++j) {
      if constexpr (kEightBits)
        blocks[k].values[j] = static_cast<int8_t>(whole[j]);
      else
        blocks[k].values[j] = static_cast<uint8_t>(whole[j] | whole[j + kBlockWeights / 2] << 4);
    }
  }
  return true;
}

template <class Block>
constexpr BlockKernels blockKernels() {
  return {sizeof(Block), &encodeBlocks<Block>, &decodeBlocks<Block>, &dotBlockRows<Block>};
}

inline void addBlockKernels(KernelTable& table) {
  table.blocks[static_cast<int>(BlockFormat::Q8)] = blockKernels<BlockQ8>();
  table.blocks[static_cast<int>(BlockFormat::Q4)] = blockKernels<BlockQ4>();
}

}  // namespace ndlane::NDLANE_TARGET
