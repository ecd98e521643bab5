#include "ops/text/dates.h"

#include <chrono>

#include "ops/text/numerals.h"

namespace ndlane {
namespace {

namespace chrono = std::chrono;
using Day = std::optional<chrono::sys_days>;

constexpr int64_t kSecond = 1000, kMinute = 60 * kSecond, kHour = 60 * kMinute, kDay = 24 * kHour;

// As in POSIX, a year of two digits is one from 1969 to 2068.
constexpr int kFirstShortYear = 69;

struct Field {
  int value = 0, length = 0;

  bool isShort() const { return length == 1 || length == 2; }
};

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }

  // The next character if it is one of these, and otherwise 0.
  char takeAny(std::string_view characters) {
    if (done() || characters.find(rest_[0]) == std::string_view::npos) return 0;
    const char taken = rest_[0];
    rest_.remove_prefix(1);
    return taken;
  }

  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  Field digits(int most = 9) {
    Field field;
    for (; field.length < most && !done() && isDigit(rest_[0]); rest_.remove_prefix(1))
      field = {10 * field.value + (rest_[0] - '0'), field.length + 1};
    return field;
  }

 private:
  std::string_view rest_;
};

Day calendarDay(int year, int month, int day) {
  if (month > 12 || day > 31) return std::nullopt;
  const chrono::year_month_day date = chrono::year{year} / month / day;
  return date.ok() ? Day(date) : std::nullopt;
}

bool isInYear(chrono::sys_days day, int year) {
  return chrono::year_month_day(day).year() == chrono::year{year};
}

Day ordinalDay(int year, int number) {
  const auto day = chrono::sys_days(chrono::year{year} / 1 / 1) + chrono::days{number - 1};
  return isInYear(day, year) ? Day(day) : std::nullopt;
}

// After the W. A week belongs to the year of its Thursday.
Day readWeekDay(Scanner& text, int year) {
  const Field week = text.digits(2);
  const bool hasDash = text.take("-");
  const Field day = text.digits(1);
  if (week.length != 2 || ((hasDash || day.length > 0) && (day.value < 1 || day.value > 7)))
    return std::nullopt;
  const chrono::sys_days thursday =
      chrono::sys_days(chrono::year{year} / chrono::January / chrono::Thursday[1]) +
      chrono::weeks{week.value - 1};
  if (!isInYear(thursday, year)) return std::nullopt;
  return thursday + chrono::days{std::max(day.value, 1) - 4};
}

Day readAfterYear(Scanner& text, int year) {
  if (text.done()) return calendarDay(year, 1, 1);
  if (text.take("W") || text.take("-W")) return readWeekDay(text, year);
  const char mark = text.takeAny("-/.");
  const Field month = text.digits();
  if (mark == '-' && month.length == 3) return ordinalDay(year, month.value);
  if (!mark || !month.isShort()) return std::nullopt;
  // 2020.5 is more likely a fraction of a year.
  if (text.done() && mark != '.') return calendarDay(year, month.value, 1);
  if (!text.take({&mark, 1})) return std::nullopt;
  const Field day = text.digits();
  return day.isShort() ? calendarDay(year, month.value, day.value) : std::nullopt;
}

Day readYearLast(Scanner& text, int first, DateOrder order) {
  const char mark = text.takeAny("-/.");
  const Field second = text.digits();
  if (order == DateOrder::None || !second.isShort() || !text.take({&mark, 1})) return std::nullopt;
  Field year = text.digits();
  if (year.length != 2 && year.length != 4) return std::nullopt;
  if (year.length == 2) year.value += year.value < kFirstShortYear ? 2000 : 1900;
  const Day dayFirst = calendarDay(year.value, second.value, first);
  if (order == DateOrder::DayFirst || (order == DateOrder::Open && !dayFirst)) return dayFirst;
  return calendarDay(year.value, first, second.value);
}

Day readDay(Scanner& text, DateOrder order) {
  const auto [value, length] = text.digits();
  if (length == 8) return calendarDay(value / 10'000, value / 100 % 100, value % 100);
  if (length == 7) return ordinalDay(value / 1000, value % 1000);
  if (length == 4) return readAfterYear(text, value);
  return length == 1 || length == 2 ? readYearLast(text, value, order) : std::nullopt;
}

// Hours, and as many of minutes and seconds as there are, with or without colons.
struct Clock {
  int64_t hours = 0;
  int64_t rest = 0;      // in milliseconds
  int64_t unit = kHour;  // of the last field
};

std::optional<Clock> readClock(Scanner& text) {
  const Field hours = text.digits(2);
  Clock clock{hours.value};
  while (clock.unit > kSecond) {
    const bool hasColon = text.take(":");
    const Field field = text.digits(2);
    if (!hasColon && field.length == 0) break;
    if (field.length != 2 || field.value > 59) return std::nullopt;
    clock.unit /= 60;
    clock.rest += field.value * clock.unit;
  }
  return hours.length > 0 ? std::optional(clock) : std::nullopt;
}

// Since midnight.
std::optional<Instant> readTime(Scanner& text) {
  std::optional<Clock> clock = readClock(text);
  if (!clock) return std::nullopt;
  double fraction = 0;
  if (text.takeAny(".,")) {
    const Field places = text.digits();
    if (places.length == 0) return std::nullopt;
    // A float64 of today's dates ends far above the tenth place.
    while (text.digits().length > 0) {
    }
    const auto scale = static_cast<int64_t>(kExactPowers[places.length]);
    const int64_t scaled = places.value * clock->unit;
    clock->rest += scaled / scale;
    fraction = static_cast<double>(scaled % scale) / static_cast<double>(scale);
  }
  text.take(" ");
  if (const char half = text.takeAny("AaPp")) {
    if (!text.takeAny("Mm") || clock->hours < 1 || clock->hours > 12) return std::nullopt;
    clock->hours = clock->hours % 12 + ((half | 0x20) == 'p' ? 12 : 0);
    text.take(" ");
  }
  const int64_t time = clock->hours * kHour + clock->rest;
  if (time > kDay || (time == kDay && fraction > 0)) return std::nullopt;
  return Instant{time, fraction};
}

// How far the time is ahead of UTC.
std::optional<int64_t> readOffset(Scanner& text) {
  if (text.takeAny("Zz")) return 0;
  if (!text.take("UTC")) text.take("GMT");
  const char sign = text.take("\xe2\x88\x92") ? '-' : text.takeAny("+-");
  if (!sign) return 0;
  const std::optional<Clock> clock = readClock(text);
  if (!clock || clock->hours > 23) return std::nullopt;
  return (sign == '-' ? -1 : 1) * (clock->hours * kHour + clock->rest);
}

}  // namespace

std::optional<Instant> readDate(std::string_view cell, DateOrder order) {
  Scanner text(trimmed(cell));
  const Day day = readDay(text, order);
  if (!day) return std::nullopt;
  const int64_t midnight = kDay * day->time_since_epoch().count();
  if (text.done()) return Instant{midnight};
  if (!text.take(", ") && !text.takeAny("Tt ")) return std::nullopt;
  while (text.take(" ")) {
  }
  const std::optional<Instant> time = readTime(text);
  const std::optional<int64_t> offset = readOffset(text);
  if (!time || !offset || !text.done()) return std::nullopt;
  return Instant{midnight + time->milliseconds - *offset, time->fraction};
}

}  // namespace ndlane
