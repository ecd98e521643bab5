// Putting the entries of a row in order.
#pragma once

#include <algorithm>
#include <vector>

#include "base/dtype.h"

namespace ndlane {

template <class T>
struct Entry {
  int32_t column;
  T value;
};

// Sorts by column, and adds up the entries of one column in the order in which they came.
template <class T>
void sortAndSum(std::vector<Entry<T>>& entries) {
  constexpr size_t kFewEntries = 24;
  const auto isBefore = [](const Entry<T>& a, const Entry<T>& b) { return a.column < b.column; };
  if (entries.size() > kFewEntries) {
    if (!std::is_sorted(entries.begin(), entries.end(), isBefore))
      std::stable_sort(entries.begin(), entries.end(), isBefore);
  } else {
    for (size_t k = 1; k < entries.size(); ++k)
      for (size_t place = k; place > 0 && isBefore(entries[place], entries[place - 1]); --place)
        std::swap(entries[place], entries[place - 1]);
  }
  size_t kept = 0;
  for (const Entry<T>& entry : entries) {
    if (kept > 0 && entries[kept - 1].column == entry.column) {
      entries[kept - 1].value = entries[kept - 1].value + entry.value;
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
}

}  // namespace ndlane
