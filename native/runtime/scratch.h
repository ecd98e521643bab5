// Temporary memory for kernels.
#pragma once

#include <cstddef>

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

}  // namespace ndlane
