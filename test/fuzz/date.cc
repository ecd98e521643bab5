// libFuzzer target: any text is a date or is refused, and a day and time read as timegm has them.
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

#include "ops/text/dates.h"

namespace {

using namespace ndlane;

// Fields that may be a little out of range, which timegm then moves on to another day.
void checkFields(const uint8_t* data) {
  const int year = (data[0] * 256 + data[1]) % 10'000, month = data[2] % 14, day = data[3] % 33,
            hour = data[4] % 24, minute = data[5] % 60, second = data[6] % 60,
            ahead = data[7] % 27 - 12;
  std::tm fields{};
  fields.tm_year = year - 1900;
  fields.tm_mon = month - 1;
  fields.tm_mday = day;
  fields.tm_hour = hour;
  fields.tm_min = minute;
  fields.tm_sec = second;
  const int64_t expected = 1000 * (int64_t{timegm(&fields)} - 3600 * ahead);
  const bool exists = fields.tm_mon == month - 1 && fields.tm_mday == day;
  const auto check = [&](const char* format, int first, int middle, int last, DateOrder order) {
    char text[64];
    const int length = std::snprintf(text, sizeof text, format, first, middle, last);
    std::snprintf(text + length, sizeof text - length, "%02d:%02d:%02d%+03d:00", hour, minute,
                  second, ahead);
    const std::optional<Instant> found = readDate(text, order);
    if (found.has_value() != exists || (found && found->milliseconds != expected)) std::abort();
  };
  check("%04d-%02d-%02dT", year, month, day, DateOrder::None);
  check("%d.%d.%04d ", day, month, year, DateOrder::DayFirst);
  check("%02d/%02d/%04d ", month, day, year, DateOrder::MonthFirst);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size >= 8) checkFields(data);
  constexpr std::string_view kAlphabet = "0123456789012-/.:, TWZ+APMUC";
  std::vector<char> text(size);
  for (size_t k = 0; k < size; ++k) text[k] = kAlphabet[data[k] % kAlphabet.size()];
  const auto isDate = [&](DateOrder order) {
    const std::optional<Instant> found = readDate({text.data(), size}, order);
    if (found && !(found->fraction >= 0 && found->fraction < 1)) std::abort();
    return found.has_value();
  };
  if (isDate(DateOrder::Open) != (isDate(DateOrder::DayFirst) && isDate(DateOrder::MonthFirst)))
    std::abort();
  return 0;
}
