// Binary search in a sorted vector, and the linear interpolation that stands on it.
#include "ops/routines.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

// The order of sort(), in which NaN comes last. Without branches, for real numbers.
template <class T>
bool precedes(T a, T b) {
  if constexpr (kIsComplex<T>) {
    const auto nanClass = [](T z) { return 2 * (z.re != z.re) + (z.im != z.im); };
    if (nanClass(a) != nanClass(b)) return nanClass(a) < nanClass(b);
    return precedes(a.re, b.re) || (!precedes(b.re, a.re) && precedes(a.im, b.im));
  } else {
    return !(a >= b) & (a == a);
  }
}

// Calls `found(i, place)` for each value. Several searches go in step, so that their loads overlap.
// A place is within [0, length] whether or not the vector really is sorted.
template <bool kAfterEquals, class T, class Found>
void searchAll(const T* sorted, Index length, const T* values, Index count, const Found& found) {
  constexpr Index kTogether = 8;
  const auto goesBefore = [](T element, T value) {
    return kAfterEquals ? !precedes(value, element) : precedes(element, value);
  };
  const double work = 32.0 * kTogether * (1 + bitWidth(length));
  parallelRanges(ceilDiv(count, kTogether), work, [&](Index begin, Index end) {
    for (Index first = begin * kTogether; first < std::min(count, end * kTogether);
         first += kTogether) {
      T wanted[kTogether];
      Index places[kTogether] = {};
      for (Index k = 0; k < kTogether; ++k) wanted[k] = values[std::min(first + k, count - 1)];
      for (Index left = length; left > 1; left -= left / 2) {
        NDLANE_UNROLL
        for (Index k = 0; k < kTogether; ++k) {
          places[k] += left / 2 & -Index{goesBefore(sorted[places[k] + left / 2 - 1], wanted[k])};
        }
      }
      for (Index k = 0; k < std::min(kTogether, count - first); ++k) {
        found(first + k, places[k] + (length > 0 && goesBefore(sorted[places[k]], wanted[k])));
      }
    }
  });
}

// Integers that lie close together are looked up in a table of their range.
template <class T>
bool tryTable(const T* sorted, Index length, const T* values, Index count, Bool* out) {
  const auto least = static_cast<uint64_t>(sorted[0]),
             span = static_cast<uint64_t>(sorted[length - 1]) - least;
  if (span >= static_cast<uint64_t>(4 * (length + count))) return false;
  // One more entry answers for everything outside.
  const auto slotOf = [least, span](T value) {
    return std::min(static_cast<uint64_t>(value) - least, span + 1);
  };
  const Scratch<Bool> memory(static_cast<Index>(span) + 2);
  Bool* table = memory.data();
  std::fill_n(table, span + 1, Bool{});
  for (Index k = 0; k < length; ++k) table[slotOf(sorted[k])] = Bool{1};
  table[span + 1] = Bool{};
  parallelRanges(count, 16, [&](Index begin, Index end) {
    std::transform(values + begin, values + end, out + begin,
                   [table, slotOf](T value) { return table[slotOf(value)]; });
  });
  return true;
}

template <class T>
void findAmong(const T* sorted, Index length, const T* values, Index count, Bool* out) {
  if constexpr (std::is_integral_v<T>) {
    if (length > 0 && tryTable(sorted, length, values, count, out)) return;
  }
  searchAll<false>(sorted, length, values, count, [=](Index i, Index place) {
    out[i] = static_cast<Bool>(place < length && sorted[place] == values[i]);
  });
}

void requireRuns(std::initializer_list<const Strided*> arrays, DType dtype) {
  for (const Strided* array : arrays) {
    require(array->dtype == dtype && array->isContiguous(),
            "expected contiguous arrays of one dtype");
  }
}

// On the line through two points. Where one end is infinite, the other may still give a value.
double between(double x, const double* xs, const double* ys) {
  if (x == xs[0]) return ys[0];
  const double slope = (ys[1] - ys[0]) / (xs[1] - xs[0]);
  double y = slope * (x - xs[0]) + ys[0];
  if (y != y) y = slope * (x - xs[1]) + ys[1];
  return y != y && ys[0] == ys[1] ? ys[0] : y;
}

}  // namespace

void runSearch(const Call& call) {
  const Strided &out = call.output(), &sorted = call.input(0), &values = call.input(1);
  const bool afterEquals = call.flag(0), wide = out.dtype == DType::Int64;
  requireRuns({&sorted, &values}, sorted.dtype);
  requireRuns({&out}, wide || out.dtype == DType::Bool ? out.dtype : DType::Int32);
  require(out.size() == values.size(), "the result has the wrong size");
  const auto found = [wide, data = out.data](Index i, Index place) {
    wide ? void(reinterpret_cast<Index*>(data)[i] = place)
         : void(reinterpret_cast<int32_t*>(data)[i] = static_cast<int32_t>(place));
  };
  withType(Inexacts::With<int32_t, int64_t, uint64_t>{}, sorted.dtype, [&]<class T>() {
    if (out.dtype == DType::Bool)
      return findAmong(sorted.as<T>(), sorted.size(), values.as<T>(), values.size(),
                       out.as<Bool>());
    afterEquals
        ? searchAll<true>(sorted.as<T>(), sorted.size(), values.as<T>(), values.size(), found)
        : searchAll<false>(sorted.as<T>(), sorted.size(), values.as<T>(), values.size(), found);
  });
}

void runInterp(const Call& call) {
  const Strided &out = call.output(), &at = call.input(0), &knots = call.input(1),
                &heights = call.input(2);

  requireRuns({&out, &at, &knots, &heights}, DType::Float64);
  const Index length = knots.size();
  require(length > 0 && heights.size() == length && out.size() == at.size(),
          "the sizes do not fit");
  const double *xs = knots.as<double>(), *ys = heights.as<double>();
  searchAll<true>(xs, length, at.as<double>(), at.size(), [&](Index i, Index place) {
    const double x = at.as<double>()[i];
    // Beside a knot that is NaN there is no height, so the ends are told by comparing.
    const Index before = std::clamp<Index>(place, 1, std::max<Index>(length - 1, 1)) - 1;
    out.as<double>()[i] = x != x                               ? x
                          : length == 1 || x >= xs[length - 1] ? ys[length - 1]
                          : x < xs[0]                          ? ys[0]
                                      : between(x, xs + before, ys + before);
  });
}

}  // namespace ndlane
