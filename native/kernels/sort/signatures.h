// The forms of the kernels of sorting. They work on keys: signed integers of 32 or 64 bits that are
// in the order of the elements they stand for.
#pragma once

#include "base/dtype.h"

namespace ndlane {

using KeyTypes = Types<int32_t, int64_t>;

// How the bits of an element become its key. NaN comes after every number.
struct KeyCode {
  enum Kind { Signed, Unsigned, Float } kind;
  // Gives one key to both zeros and one to all NaNs, for a stable order. It cannot be decoded.
  bool mergesEquals;
  bool descending;
};

struct Split {
  Index lesser;
  bool lesserAreEqual;
};

// The most keys that `rank` takes.
inline constexpr Index kMostRanked = 64;

template <class Key>
struct SortKernels {
  // Both work in place.
  void (*encode)(Key* keys, Index count, KeyCode);
  void (*decode)(Key* keys, Index count, KeyCode);
  // The place of each key in the stable order. `ranks` has room for kMostRanked.
  void (*rank)(const Key* keys, Index count, Key* ranks);

  // The position of the first key below `bound`, or `count`.
  Index (*findBelow)(const Key* keys, Index count, Key bound);

  // The steps of quicksort, which are absent without vectors.
  // Moves the keys so that the lesser ones come first. The pivot is the median of a sample, or with
  // `halvesRange` midway between the extremes. Neither side is empty, unless all keys are equal.
  Split (*split)(const Key* from, Key* to, Index count, bool halvesRange) = nullptr;
  // Sorts at most `mostFew` keys. `to` may be `from`.
  void (*sortFew)(const Key* from, Key* to, Index count) = nullptr;
  Index mostFew = 0;
  // The radix sort is faster beyond this many keys.
  Index longestQuick = 0;
};

}  // namespace ndlane
