// The ranks that a selection must put in place.
#pragma once

#include <algorithm>
#include <span>

#include "base/dtype.h"

namespace ndlane {

struct Wanted {
  std::span<const Index> ranks;  // ascending
  Index first;                   // the rank of the first item at hand

  bool anyIn(Index begin, Index end) const {
    const auto next = std::lower_bound(ranks.begin(), ranks.end(), first + begin);
    return next != ranks.end() && *next < first + end;
  }
};

}  // namespace ndlane
