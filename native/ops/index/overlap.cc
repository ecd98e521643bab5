// Whether two arrays have a byte in common.
//
// They do if Σ stride·x reaches a certain distance, with each x within its axis. That is NP-hard in
// general, but views of one array have nested strides, which leave a search few choices.
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <vector>

#include "ops/routines.h"

namespace ndlane {
namespace {

// About a second of searching.
constexpr Index kMostSteps = 50'000'000;

class Search {
 public:
  // `terms` gives the greatest multiple of each stride.
  explicit Search(const std::map<Index, Index>& terms) {
    Index reach = 0, divisor = 0;
    for (const auto& [stride, most] : terms) {
      const Index whole = std::gcd(divisor, stride);
      levels_.push_back({stride, most, reach, whole});
      reach += stride * most;
      divisor = whole;
    }
  }

  bool reaches(Index distance) { return reaches(distance, levels_.size()); }

 private:
  struct Level {
    Index stride, most;
    Index reachBelow;  // of all the smaller strides together
    Index divisor;     // of this stride and the smaller ones
  };

  bool reaches(Index distance, size_t levels) {
    if (levels == 0) return distance == 0;
    require(++steps_ <= kMostSteps, "these strides are too irregular to decide");
    const Level& level = levels_[levels - 1];
    if (distance % level.divisor != 0) return false;
    const Index least = ceilDiv(std::max<Index>(distance - level.reachBelow, 0), level.stride);
    for (Index x = std::min(level.most, distance / level.stride); x >= least; --x) {
      if (reaches(distance - x * level.stride, levels - 1)) return true;
    }
    return false;
  }

  std::vector<Level> levels_;
  Index steps_ = 0;
};

}  // namespace

void runOverlap(const Call& call) {
  const Strided& out = call.output();
  require(out.dtype == DType::Bool && out.size() == 1 && call.inputCount == 2,
          "expected one truth");
  const Extent &first = call.extents[call.outputCount],
               &second = call.extents[call.outputCount + 1];
  *out.as<bool>() = false;
  if (!first.overlaps(second)) return;

  // One array counts up from its lowest element, and the other down from its highest.
  std::map<Index, Index> terms;
  for (int k = 0; k < 2; ++k) {
    const Strided& array = call.input(k);
    for (int axis = 0; axis < array.rank; ++axis) {
      if (array.shape[axis] == 1 || array.strides[axis] == 0) continue;
      terms[std::abs(array.strides[axis]) * itemSize(array.dtype)] += array.shape[axis] - 1;
    }
  }
  Search search(terms);
  const auto span = static_cast<Index>(second.end - 1 - first.begin);
  const Index withinElements = itemSize(call.input(0).dtype) + itemSize(call.input(1).dtype) - 2;
  for (Index distance = std::max<Index>(span - withinElements, 0); distance <= span; ++distance) {
    if (search.reaches(distance)) return void(*out.as<bool>() = true);
  }
}

}  // namespace ndlane
