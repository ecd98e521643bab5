// The kernels of sorting.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class Key, class Change>
NDLANE_INLINE void changeKeys(Key* keys, Index count, Change change) {
  for (Index i = 0; i < count; i += kLanes<Key>) {
    storeUpTo(keys + i, change(loadUpTo(keys + i, count - i)), count - i);
  }
}

// The magnitude of a float is in the order of its bits, so a key is that, negated with the sign.
template <class Key>
struct EncodeFloat {
  KeyCode code;

  NDLANE_INLINE Vec<Key> operator()(Vec<Key> bits) const {
    using Float = std::conditional_t<sizeof(Key) == 4, float, double>;
    const Vec<Key> greatest = splat(std::numeric_limits<Key>::max());
    const Vec<Key> magnitude = bits & greatest;
    const Vec<Key> negated = splat<Key>(code.mergesEquals ? 0 : -1) - magnitude;
    const Vec<Key> key =
        select(magnitude > std::bit_cast<Key>(kInfinity<Float>),
               code.mergesEquals ? greatest : magnitude, select(bits < 0, negated, magnitude));
    return key ^ splat<Key>(code.descending ? -1 : 0);
  }
};

template <class Key>
struct DecodeFloat {
  KeyCode code;

  NDLANE_INLINE Vec<Key> operator()(Vec<Key> key) const {
    key = key ^ splat<Key>(code.descending ? -1 : 0);
    return select(key < 0, key ^ splat(std::numeric_limits<Key>::max()), key);
  }
};

template <class Key>
struct FlipBits {
  Key bits;

  NDLANE_INLINE Vec<Key> operator()(Vec<Key> key) const { return key ^ splat(bits); }
};

template <class Key, template <class> class ForFloats>
void recode(Key* keys, Index count, KeyCode code) {
  if (code.kind == KeyCode::Float) return changeKeys(keys, count, ForFloats<Key>{code});
  const Key top = code.kind == KeyCode::Unsigned ? std::numeric_limits<Key>::min() : 0;
  const Key bits = code.descending ? ~top : top;
  if (bits != 0) changeKeys(keys, count, FlipBits<Key>{bits});
}

// A key's place is the number of keys that go before it. Counting them takes count² comparisons,
// but in vectors and with no branch to mispredict.
template <class Key>
void rankKeys(const Key* keys, Index count, Key* ranks) {
  constexpr Index kWidth = kLanes<Key>;
  const Vec<Key> one = splat(Key{1}), none = zeros<Key>();
  for (Index start = 0; start < count; start += kWidth) {
    const Vec<Key> own = loadUpTo(keys + start, count - start);
    Vec<Key> place = splat(static_cast<Key>(start));
    Index j = 0;
    for (; j < start; ++j) place = place - select(own < keys[j], one, none);
    for (; j < std::min(count, start + kWidth); ++j) {
      const Mask<Key> earlierEqual = (own == keys[j]) & !firstLanes<Key>(j - start + 1);
      place = place + select((own > keys[j]) | earlierEqual, one, none);
    }
    for (; j < count; ++j) place = place + select(own > keys[j], one, none);
    store(ranks + start, place);
  }
}

template <class Key>
Index findBelow(const Key* keys, Index count, Key bound) {
  Index i = 0;
  for (; i + kLanes<Key> <= count; i += kLanes<Key>) {
    const Mask<Key> below = load(keys + i) < bound;
    if (any(below)) return i + firstTrue(below);
  }
  while (i < count && keys[i] >= bound) ++i;
  return i;
}

template <class... Key>
void addSortKernels(KernelTable& table, Types<Key...>) {
  ((table.sorts.of<Key>() = {&recode<Key, EncodeFloat>, &recode<Key, DecodeFloat>, &rankKeys<Key>,
                             &findBelow<Key>}),
   ...);
}

}  // namespace ndlane::NDLANE_TARGET
