#include "runtime/scratch.h"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <new>

#include "runtime/pages.h"

namespace ndlane {
namespace {

constexpr size_t kSmallestBlock = size_t{16} << 10;
// A packed GEMM block is up to half of a huge page. It fills the L2 cache evenly only when it is
// physically contiguous, so blocks from this size on get whole huge pages.
constexpr size_t kHugeBlock = kHugePage / 8;
// From this size on, the system calls cost little beside the first touch of the pages.
constexpr size_t kLeastMapped = kHugeBlock;
constexpr std::align_val_t kLine{64};
// What one thread keeps between calls.
constexpr size_t kCacheBytes = size_t{24} << 20;
constexpr int kCacheSlots = 12;

std::atomic<size_t> scratchLimit{SIZE_MAX / 2};

struct Block {
  std::byte* data;
  size_t capacity;

  void free() const { releaseAligned(data, capacity); }
};

// Blocks are in order of release, the latest last.
class BlockCache {
 public:
  ~BlockCache() {
    while (count_ > 0) remove(0).free();
  }

  Block take(size_t bytes) {
    for (int slot = count_ - 1; slot >= 0; --slot) {
      const size_t capacity = blocks_[slot].capacity;
      if (capacity >= bytes && capacity / 16 <= bytes) return remove(slot);
    }
    if (bytes > std::max(scratchLimit.load(), kCacheBytes)) throw std::bad_alloc();
    const size_t capacity =
        bytes < kHugeBlock ? bytes : (bytes + kHugePage - 1) / kHugePage * kHugePage;
    return {static_cast<std::byte*>(allocateAligned(capacity)), capacity};
  }

  void give(Block block) {
    if (block.capacity > kCacheBytes) return block.free();
    while (count_ == kCacheSlots || bytes_ + block.capacity > kCacheBytes) remove(0).free();
    blocks_[count_++] = block;
    bytes_ += block.capacity;
  }

 private:
  Block remove(int slot) {
    const Block block = blocks_[slot];
    std::copy(blocks_ + slot + 1, blocks_ + count_, blocks_ + slot);
    --count_;
    bytes_ -= block.capacity;
    return block;
  }

  Block blocks_[kCacheSlots];
  int count_ = 0;
  size_t bytes_ = 0;
};

thread_local BlockCache cache;

}  // namespace

void* allocateAligned(size_t bytes) {
  return bytes < kLeastMapped ? ::operator new(bytes, kLine) : mapPages(bytes);
}

void releaseAligned(void* data, size_t bytes) {
  bytes < kLeastMapped ? ::operator delete(data, kLine) : unmapPages(data, bytes);
}

void setScratchLimit(size_t bytes) { scratchLimit = bytes; }

std::byte* ScratchBlock::reserve(size_t bytes) {
  if (data_ && bytes <= capacity_) return data_;
  if (data_) release();
  const Block block = cache.take(std::max(bytes, kSmallestBlock));
  capacity_ = block.capacity;
  return data_ = block.data;
}

void ScratchBlock::release() {
  cache.give({data_, capacity_});
  data_ = nullptr;
}

}  // namespace ndlane
