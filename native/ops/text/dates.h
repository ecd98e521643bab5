// Reading dates and times.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <type_traits>

namespace ndlane {

// How to take a date that ends with its year. In the order of DATE_ORDERS in lib/io/csv/window.ts.
enum class DateOrder {
  None,  // it is no date
  DayFirst,
  MonthFirst,
  Open,  // it must be a date in both orders, and its value is not to be used
};

// Since the start of 1970 in UTC.
struct Instant {
  int64_t milliseconds = 0;
  double fraction = 0;  // of one more
};

// The whole of a cell: a date of ISO 8601 or one with its year last, and perhaps a time and an
// offset. Without an offset it is in UTC.
std::optional<Instant> readDate(std::string_view cell, DateOrder order);

// False if the dtype is too narrow for dates.
template <class T>
bool storeInstant(const Instant& instant, T& to) {
  if constexpr (std::is_same_v<T, double>) {
    to = static_cast<double>(instant.milliseconds) + instant.fraction;
  } else if constexpr (std::is_same_v<T, int64_t>) {
    to = instant.milliseconds;
  }
  return std::is_same_v<T, double> || std::is_same_v<T, int64_t>;
}

}  // namespace ndlane
