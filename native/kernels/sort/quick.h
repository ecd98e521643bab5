// The steps of quicksort.
#pragma once

#include "kernels/sort/network.h"
#include "kernels/table.h"

namespace ndlane::NDLANE_TARGET {

// Returns how many keys are below the pivot.
template <class Key>
Index splitAround(const Key* from, Key* to, Index count, Key pivot) {
  constexpr Index kWidth = kLanes<Key>;
  Key *front = to, *back = to + count;
  const Key* const end = from + count;
  // The odd keys go first, which leaves a gap of whole vectors.
  for (const Key* whole = from + count % kWidth; from < whole; ++from) {
    const Key key = *from;
    *front = back[-1] = key;
    front += key < pivot;
    back -= key >= pivot;
  }
  for (const Vec<Key> pivots = splat(pivot); from < end; from += kWidth) {
    // The hardware is slow to follow a stream of stores that runs backwards.
    prefetch(back - 512 / sizeof(Key));
    prefetch(front + 512 / sizeof(Key));
    const Index below = storeSplit(front, back, load(from), pivots);
    front += below;
    back -= kWidth - below;
  }
  return front - to;
}

template <class Key>
Key choosePivot(const Key* keys, Index count, bool halvesRange) {
  if (halvesRange) {
    const auto [least, greatest] = std::minmax_element(keys, keys + count);
    return std::midpoint(*least, *greatest);
  }
  const auto middleOf = [](Key a, Key b, Key c) {
    return std::max(std::min(a, b), std::min(std::max(a, b), c));
  };
  const Index step = count / 9;
  const auto sample = [&](Index k) { return keys[step * k + step / 2]; };
  return middleOf(middleOf(sample(0), sample(3), sample(6)),
                  middleOf(sample(1), sample(4), sample(7)),
                  middleOf(sample(2), sample(5), sample(8)));
}

template <class Key>
Split splitKeys(const Key* from, Key* to, Index count, bool halvesRange) {
  const Key pivot = choosePivot(from, count, halvesRange);
  if (const Index below = splitAround(from, to, count, pivot)) return {below, false};
  // The pivot is the least key, so all its copies are set aside at once.
  return {pivot == std::numeric_limits<Key>::max() ? count
                                                   : splitAround<Key>(from, to, count, pivot + 1),
          true};
}

template <class Key>
void sortFewKeys(const Key* from, Key* to, Index count) {
  constexpr Index kWidth = kLanes<Key>;
  if (count > 8 * kWidth) return Network<Key, 16>::sort(from, to, count);
  if (count > 4 * kWidth) return Network<Key, 8>::sort(from, to, count);
  if (count > 2 * kWidth) return Network<Key, 4>::sort(from, to, count);
  if (count > kWidth) return Network<Key, 2>::sort(from, to, count);
  Network<Key, 1>::sort(from, to, count);
}

template <class... Key>
void addQuicksort(KernelTable& table, Types<Key...> types) {
  forEachType(types, [&]<class T>() {
    SortKernels<T>& kernels = table.sorts.of<T>();
    kernels.split = &splitKeys<T>;
    kernels.sortFew = &sortFewKeys<T>;
    kernels.mostFew = 16 * kLanes<T>;
    kernels.longestQuick = kLanes<T> >= 8 ? std::numeric_limits<Index>::max() : 2048;
  });
}

}  // namespace ndlane::NDLANE_TARGET
