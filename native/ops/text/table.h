// What is known of a table before its rows are read: the role of each column, and the marks of a
// missing value.
#pragma once

#include <span>
#include <vector>

#include "ops/text/numerals.h"

namespace ndlane {

// In the order of FAULTS in lib/io/csv/blocks.ts.
enum class Fault { None, ShortRow, LongRow, Quote, Word, Range, Missing };

// A role of 0 or more is a column of the numbers. Below kSkipped, -2 - role is one of the texts.
inline constexpr int32_t kSkipped = -1;

// From the inputs after the text: int32 roles, and the marks as bytes with a line feed after each.
class Table {
 public:
  const Dialect dialect;
  const Text text;
  std::vector<int32_t> roles;

  explicit Table(const Call& call) : dialect(call), text(call.input(0)) {
    const Strided& given = call.input(1);
    require(given.dtype == DType::Int32 && given.isContiguous(), "expected contiguous roles");
    roles.assign(given.as<int32_t>(), given.as<int32_t>() + given.size());
    const Text marks(call.input(2));
    std::string digits;
    for (const Byte* start = marks.begin; start < marks.end;) {
      const Cell mark{start, std::find(start, marks.end, '\n')};
      const std::optional<Numeral> number = readNumeral(mark.text(), dialect, digits);
      if (number && number->kind == Numeral::Kind::Long) {
        numbers_.push_back(floatOf<double>(*number));
      } else {
        words_.emplace_back(mark.text());
      }
      start = mark.end + (mark.end < marks.end);
    }
  }

  bool isMissing(const Cell& cell) const {
    return cell.begin == cell.end ||
           std::find(words_.begin(), words_.end(), cell.text()) != words_.end();
  }

  bool isMissing(const Numeral& numeral) const {
    return !numbers_.empty() &&
           std::find(numbers_.begin(), numbers_.end(), floatOf<double>(numeral)) != numbers_.end();
  }

 private:
  std::vector<std::string> words_;
  std::vector<double> numbers_;
};

}  // namespace ndlane
