#include "runtime/pages.h"

#include <cstdint>
#include <new>
#include <span>

#include "runtime/threads.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace ndlane {
namespace {

// The pages of that size which lie wholly inside the range.
std::span<std::byte> wholePages(void* data, size_t bytes, size_t page) {
  const auto address = reinterpret_cast<uintptr_t>(data);
  const uintptr_t begin = (address + page - 1) / page * page, end = (address + bytes) / page * page;
  if (begin >= end) return {};
  return {static_cast<std::byte*>(data) + (begin - address), end - begin};
}

size_t pageBytes() {
#ifdef _WIN32
  SYSTEM_INFO system;
  GetSystemInfo(&system);
  return system.dwPageSize;
#else
  return static_cast<size_t>(sysconf(_SC_PAGESIZE));
#endif
}

}  // namespace

#ifdef _WIN32
void* mapPages(size_t bytes) {
  void* data = VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (!data) throw std::bad_alloc();
  return data;
}

void unmapPages(void* data, size_t) { VirtualFree(data, 0, MEM_RELEASE); }
#else
void* mapPages(size_t bytes) {
  const size_t spare = bytes % kHugePage == 0 ? kHugePage : 0;
  void* mapped =
      mmap(nullptr, bytes + spare, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  if (spare == 0) return mapped;
  // The spare pages let the range start on a huge page, and are cut off at both ends.
  const size_t before = (0 - reinterpret_cast<uintptr_t>(mapped)) % kHugePage;
  std::byte* data = static_cast<std::byte*>(mapped) + before;
  if (before > 0) munmap(mapped, before);
  munmap(data + bytes, spare - before);
  adviseHugePages(data, bytes);
  return data;
}

void unmapPages(void* data, size_t bytes) { munmap(data, bytes); }
#endif

void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::span pages = wholePages(data, bytes, kHugePage);
  if (!pages.empty()) madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
#endif
}

void discardPages(void* data, size_t bytes) {
  const std::span pages = wholePages(data, bytes, pageBytes());
  if (pages.empty()) return;
#if defined(_WIN32)
  // Unlocking pages that are not locked takes them out of the working set.
  if (VirtualAlloc(pages.data(), pages.size(), MEM_RESET, PAGE_READWRITE))
    VirtualUnlock(pages.data(), pages.size());
#elif defined(__linux__)
  madvise(pages.data(), pages.size(), MADV_DONTNEED);
#else
  // Elsewhere MADV_DONTNEED keeps the contents, and only lets the pages be swapped out first.
  madvise(pages.data(), pages.size(), MADV_FREE);
#endif
}

void trimHeap() {
#ifdef __GLIBC__
  startThread([](void*) { malloc_trim(0); }, nullptr);
#endif
}

}  // namespace ndlane
