// A stable radix sort, which takes linear time on every input.
//
// A long run is dealt into buckets that fit the cache, on all threads. Each bucket gets two
// counting passes on its leading bits, and whatever those leave tied is sorted in the same way.
// Digits come from the range that the keys really span, so narrow data takes few passes.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "ops/sort/wanted.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {

// Positions and counts take 32 bits.
inline constexpr Index kLongestSorted = (Index{1} << 32) - 1;

// A key that remembers where it came from. The key is in the high bytes.
template <class Key>
struct Placed {
  uint32_t position;
  Key key;
};

template <class Key, class Item>
class RadixSort {
 public:
  // Sorts `items`, with the help of as many `spare` ones.
  static void sort(Item* items, Item* spare, Index count) {
    if (count <= kFew) return sortFew(items, count);
    if (std::is_sorted(items, items + count, [](Item a, Item b) { return keyOf(a) < keyOf(b); }))
      return;

    count > kInCache ? deal(items, spare, count, nullptr) : sortInCache(items, spare, count);
  }

  // Sorts only so far that each of the ascending `ranks` has its item, with none greater before it
  // and none less after it.
  static void select(Item* items, Item* spare, Index count, std::span<const Index> ranks) {
    const Wanted wanted{ranks, 0};
    arrange(items, spare, count, &wanted);
  }

 private:
  using Offset = std::make_unsigned_t<Key>;

  // Where counting comparisons stops being faster than counting digits.
  static constexpr Index kFew = sizeof(Key) == 4 ? kMostRanked : kMostRanked / 2;
  // The items and their spares fit the second-level cache.
  static constexpr Index kInCache = (256 << 10) / sizeof(Item);
  // From here on, dealing and then skipping most buckets is faster than sorting.
  static constexpr Index kWorthSelecting = 1024;
  static constexpr int kWidestDigit = 11;
  // Enough bins that the crowded exponents of floats still spread over many buckets.
  static constexpr int kMostBinBits = 14;
  // As many as have their write positions in the first-level cache together.
  static constexpr Index kBuckets = 256;

  struct Span {
    Key least, greatest;

    int bits() const { return static_cast<int>(std::bit_width(offsetOf(greatest))); }
    Offset offsetOf(Key key) const { return static_cast<Offset>(key) - static_cast<Offset>(least); }
  };

  static Key keyOf(Key key) { return key; }
  static Key keyOf(Placed<Key> item) { return item.key; }

  static Span spanOf(const Item* items, Index count) {
    Span span{keyOf(items[0]), keyOf(items[0])};
    for (Index i = 0; i < count; ++i) {
      span = {std::min(span.least, keyOf(items[i])), std::max(span.greatest, keyOf(items[i]))};
    }
    return span;
  }

  static void arrange(Item* items, Item* spare, Index count, const Wanted* wanted) {
    wanted&& count >= kWorthSelecting ? deal(items, spare, count, wanted)
                                      : sort(items, spare, count);
  }

  static void sortFew(Item* items, Index count) {
    if (count <= 2) {
      if (count == 2 && keyOf(items[1]) < keyOf(items[0])) std::swap(items[0], items[1]);
      return;
    }
    Item unsorted[kFew];
    Key keys[kFew], ranks[kMostRanked];
    for (Index i = 0; i < count; ++i) keys[i] = keyOf(unsorted[i] = items[i]);
    kernels().sorts.of<Key>().rank(keys, count, ranks);
    for (Index i = 0; i < count; ++i) items[ranks[i]] = unsorted[i];
  }

  // Sorts by the two digits of `width` bits that lie above the lowest `shift` bits.
  NDLANE_NOINLINE static void countTwoDigits(Item* items, Item* spare, Index count, Span span,
                                             int shift, int width) {
    uint32_t low[1 << kWidestDigit], high[1 << kWidestDigit];
    const Offset mask = (Offset{1} << width) - 1;
    const auto leading = [&](Item item) { return span.offsetOf(keyOf(item)) >> shift; };
    std::fill_n(low, mask + 1, 0);
    std::fill_n(high, mask + 1, 0);
    for (Index i = 0; i < count; ++i) {
      const Offset digits = leading(items[i]);
      ++low[digits & mask];
      ++high[digits >> width];
    }
    for (uint32_t digit = 0, lowTotal = 0, highTotal = 0; digit <= mask; ++digit) {
      lowTotal += std::exchange(low[digit], lowTotal);
      highTotal += std::exchange(high[digit], highTotal);
    }
    for (Index i = 0; i < count; ++i) {
      const Item item = items[i];
      spare[low[leading(item) & mask]++] = item;
    }
    for (Index i = 0; i < count; ++i) {
      const Item item = spare[i];
      items[high[leading(item) >> width]++] = item;
    }
  }

  static void sortInCache(Item* items, Item* spare, Index count) {
    const Span span = spanOf(items, count);
    // Some eight bits more than it takes to number the items leave few of them tied.
    const auto countBits = bitWidth(count);
    const int width = std::min({(countBits + 8) / 2, (span.bits() + 1) / 2, kWidestDigit});
    const int shift = std::max(span.bits() - 2 * width, 0);
    countTwoDigits(items, spare, count, span, shift, width);

    const auto leading = [&](Index i) { return span.offsetOf(keyOf(items[i])) >> shift; };
    for (Index i = 1; i < count && shift > 0; ++i) {
      if (keyOf(items[i - 1]) <= keyOf(items[i])) [[likely]]
        continue;
      Index begin = i - 1, end = i + 1;
      while (begin > 0 && leading(begin - 1) == leading(i)) --begin;
      while (end < count && leading(end) == leading(i)) ++end;
      sort(items + begin, spare + begin, end - begin);
      i = end;
    }
  }

  // Moves the items to `spare` in buckets of about equal size, and returns where each starts. The
  // parts that threads take keep their order, so the result is the same for any number of them.
  static std::vector<Index> fillBuckets(const Item* items, Item* spare, Index count) {
    const Index parts = std::clamp<Index>(count / kInCache, 1, usableThreads());
    const auto startOf = [&](Index part) { return count * part / parts; };
    std::vector<Span> spans(parts);
    parallelFor(parts, [&](Index part) {
      spans[part] = spanOf(items + startOf(part), startOf(part + 1) - startOf(part));
    });
    Span span = spans[0];
    for (const Span& own : spans)
      span = {std::min(span.least, own.least), std::max(span.greatest, own.greatest)};
    if (span.bits() == 0) return {};

    const int binBits = std::min(kMostBinBits, bitWidth(count) - 3);
    const int shift = std::max(span.bits() - binBits, 0);
    const auto bins = static_cast<Index>(span.offsetOf(span.greatest) >> shift) + 1;
    const auto binOf = [span, shift](Item item) { return span.offsetOf(keyOf(item)) >> shift; };
    const Scratch<uint32_t> tallies(parts * bins);
    parallelFor(parts, [&](Index part) {
      uint32_t* tally = &tallies[part * bins];
      std::fill_n(tally, bins, 0);
      const auto bin = binOf;
      for (Index i = startOf(part), end = startOf(part + 1); i < end; ++i) ++tally[bin(items[i])];
    });

    // Any two neighbouring buckets hold more than `full` together, which bounds their number.
    constexpr Index kMostBuckets = 2 * kBuckets + 1;
    const Index full = ceilDiv(count, kBuckets);
    const Scratch<uint16_t> bucketOf(bins);
    std::vector<Index> starts{0};
    std::vector<uint32_t> shares(parts * kMostBuckets);
    for (Index bin = 0, total = 0; bin < bins; ++bin) {
      Index size = 0;
      for (Index part = 0; part < parts; ++part) size += tallies[part * bins + bin];
      if (size > 0 && total > starts.back() && total + size - starts.back() > full)
        starts.push_back(total);
      total += size;
      const auto bucket = bucketOf[bin] = static_cast<uint16_t>(starts.size() - 1);
      for (Index part = 0; part < parts; ++part)
        shares[part * kMostBuckets + bucket] += tallies[part * bins + bin];
    }

    parallelFor(parts, [&](Index part) {
      Item* next[kMostBuckets];
      for (size_t bucket = 0; bucket < starts.size(); ++bucket) {
        next[bucket] = spare + starts[bucket];
        for (Index earlier = 0; earlier < part; ++earlier)
          next[bucket] += shares[earlier * kMostBuckets + bucket];
      }
      const auto bin = binOf;
      const uint16_t* table = bucketOf.data();
      for (const Item *from = items + startOf(part), *end = items + startOf(part + 1); from < end;
           ++from) {
        const Item item = *from;
        *next[table[bin(item)]]++ = item;
      }
    });
    starts.push_back(count);
    return starts;
  }

  static void deal(Item* items, Item* spare, Index count, const Wanted* wanted) {
    const std::vector<Index> starts = fillBuckets(items, spare, count);
    if (starts.empty()) return;
    const auto finish = [&](Index bucket) {
      const Index begin = starts[bucket], size = starts[bucket + 1] - begin;
      if (!wanted) {
        sort(spare + begin, items + begin, size);
      } else if (wanted->anyIn(begin, begin + size)) {
        const Wanted inside{wanted->ranks, wanted->first + begin};
        arrange(spare + begin, items + begin, size, &inside);
      }
      std::copy_n(spare + begin, size, items + begin);
    };
    // A bucket that holds much of the whole is better shared out from within.
    const auto isHeavy = [&](Index bucket) {
      return starts[bucket + 1] - starts[bucket] > count / 4;
    };
    const Index buckets = std::ssize(starts) - 1;
    parallelRanges(buckets,
                   static_cast<double>(count * (wanted ? 16 : 128)) / static_cast<double>(buckets),
                   [&](Index begin, Index end) {
                     for (Index bucket = begin; bucket < end; ++bucket) {
                       if (!isHeavy(bucket)) finish(bucket);
                     }
                   });
    for (Index bucket = 0; bucket < buckets; ++bucket) {
      if (isHeavy(bucket)) finish(bucket);
    }
  }
};

}  // namespace ndlane
