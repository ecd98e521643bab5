// Temporary memory for kernels.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "base/dtype.h"

namespace ndlane {

// Scratch memory obeys the same limit on one allocation as arrays do.
void setScratchLimit(size_t bytes);

// An uninitialised, cache-line-aligned block. Each thread keeps a few released blocks, so that
// repeated calls find them warm and pay for no allocation. Throws std::bad_alloc.
class ScratchBlock {
 public:
  ScratchBlock() = default;
  explicit ScratchBlock(size_t bytes) { reserve(bytes); }
  ScratchBlock(const ScratchBlock&) = delete;
  ScratchBlock& operator=(const ScratchBlock&) = delete;
  ~ScratchBlock() {
    if (data_) release();
  }

  // Makes room for `bytes`; the contents are lost.
  std::byte* reserve(size_t bytes);
  std::byte* data() const { return data_; }

 private:
  void release();

  std::byte* data_ = nullptr;
  size_t capacity_ = 0;
};

template <class T>
class Scratch {
 public:
  Scratch() = default;
  explicit Scratch(Index count) { reserve(count); }

  T* reserve(Index count) {
    block_.reserve(static_cast<size_t>(count) * sizeof(T));
    return data();
  }
  T* data() const { return reinterpret_cast<T*>(block_.data()); }
  T& operator[](Index position) const { return data()[position]; }

 private:
  ScratchBlock block_;
};

// Cache-line-aligned memory, whose pages go back to the system on release if it is large.
void* allocateAligned(size_t bytes);
void releaseAligned(void* data, size_t bytes);

template <class T>
struct TableAllocator {
  using value_type = T;

  TableAllocator() = default;
  template <class Other>
  TableAllocator(TableAllocator<Other>) {}

  T* allocate(size_t count) { return static_cast<T*>(allocateAligned(count * sizeof(T))); }
  void deallocate(T* data, size_t count) { releaseAligned(data, count * sizeof(T)); }
  // Entries without a value stay unwritten, so that their pages are first touched by the loops that
  // fill them, which share the work and can be aborted.
  void construct(T*) {}
  bool operator==(const TableAllocator&) const = default;
};

// A table that is kept for a while, and may be large.
template <class T>
using LargeVector = std::vector<T, TableAllocator<T>>;

}  // namespace ndlane
