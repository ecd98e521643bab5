// Memory straight from the system, and advice about it, which a system may ignore.
#pragma once

#include <cstddef>

namespace ndlane {

inline constexpr size_t kHugePage = size_t{2} << 20;

// Whole pages that malloc never sees. It would keep them resident after their release, and hand
// the advice on them to its next customer. A multiple of kHugePage gets huge pages. Throws
// std::bad_alloc.
void* mapPages(size_t bytes);
void unmapPages(void* data, size_t bytes);

// Backs a range with huge pages, which cuts the cost of first touching it.
void adviseHugePages(void* data, size_t bytes);

// Gives the whole pages of a range back: at once, but on macOS only when it needs them. Their
// contents are lost.
void discardPages(void* data, size_t bytes);

// Has glibc's malloc give back the pages of its free blocks, on another thread. It keeps all that
// lie below a block in use, where other allocators give them back by themselves.
void trimHeap();

}  // namespace ndlane
