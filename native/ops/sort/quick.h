// Quicksort and quickselect on the vector kernels. Each split moves a part to the other buffer.
#pragma once

#include <vector>

#include "ops/sort/wanted.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {

template <class Key>
class Quicksort {
 public:
  // The order that a selection leaves must not depend on the number of threads; a sort's cannot.
  static bool suits(Index count, std::span<const Index> ranks) {
    const bool sharesWell = count < kLong || usableThreads() <= kFewThreads;
    const SortKernels<Key>& kernel = kernels().sorts.of<Key>();
    return kernel.split && count <= kernel.longestQuick && (sharesWell || !ranks.empty());
  }

  // With `ranks`, it sorts only so far that each has its key, with none greater before it and none
  // less after it.
  Quicksort(Key* keys, Key* spare, std::span<const Index> ranks)
      : kernels_(kernels().sorts.of<Key>()), keys_(keys), spare_(spare), wanted_{ranks, 0} {}

  void run(Index count) const {
    if (count <= kernels_.mostFew) return kernels_.sortFew(keys_, keys_, count);
    if (std::is_sorted(keys_, keys_ + count)) return;
    const Part whole{0, count, keys_, 2 * bitWidth(count)};
    if (count < kWorthSharing || usableThreads() == 1) return finish(whole);

    // The first levels are split side by side, until there are enough parts to keep all threads
    // busy.
    std::vector<Part> parts{whole};
    while (std::ssize(parts) < 8 * usableThreads()) {
      std::vector<Part> halves(2 * parts.size());
      parallelFor(std::ssize(parts),
                  [&](Index k) { std::tie(halves[2 * k], halves[2 * k + 1]) = divide(parts[k]); });
      parts = std::move(halves);
    }
    parallelFor(std::ssize(parts), [&](Index k) { finish(parts[k]); });
  }

 private:
  // Fewer keys take less time to sort than to move to another core's cache.
  static constexpr Index kWorthSharing = (192 << 10) / sizeof(Key);
  // The first split runs on one thread. With more threads than this, the radix sort overtakes.
  static constexpr int kFewThreads = 4;
  static constexpr Index kLong = 1 << 18;

  struct Part {
    Index begin = 0, end = 0;
    Key* buffer = nullptr;
    // Once this has run out, each split halves the range of the keys, which bounds the depth.
    int patience = 0;
  };

  // Gives what is left to do of a part.
  std::pair<Part, Part> divide(const Part& part) const {
    const auto [begin, end, buffer, patience] = part;
    const Index count = end - begin;
    if (count == 0) return {};
    if (!wanted_.ranks.empty() && !wanted_.anyIn(begin, end))
      return settle(part), std::pair<Part, Part>{};
    if (count <= kernels_.mostFew)
      return kernels_.sortFew(buffer + begin, keys_ + begin, count), std::pair<Part, Part>{};
    if (count >= kWorthSharing) checkAbort();
    Key* other = buffer == keys_ ? spare_ : keys_;
    const Split split = kernels_.split(buffer + begin, other + begin, count, patience <= 0);
    const Part lesser{begin, begin + split.lesser, other, patience - 1};
    if (split.lesserAreEqual) settle(lesser);
    return {split.lesserAreEqual ? Part{} : lesser, {lesser.end, end, other, patience - 1}};
  }

  void finish(Part part) const {
    while (part.begin < part.end) {
      const auto [lesser, greater] = divide(part);
      finish(lesser);
      part = greater;
    }
  }

  void settle(const Part& part) const {
    if (part.buffer != keys_)
      std::copy(part.buffer + part.begin, part.buffer + part.end, keys_ + part.begin);
  }

  const SortKernels<Key>& kernels_;
  Key *const keys_, *const spare_;
  const Wanted wanted_;
};

}  // namespace ndlane
