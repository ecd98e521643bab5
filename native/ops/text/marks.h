// What may stand in place of a number, or after it.
#pragma once

#include <vector>

#include "ops/text/dates.h"
#include "ops/text/numerals.h"

namespace ndlane {

struct Value {
  enum class Kind { Word, Missing, Number, Date } kind = Kind::Word;
  Numeral numeral{};
  Instant instant{};
};

// From the two inputs after the text, both bytes: the marks of a missing value with a line feed
// after each, and the flags that may follow a value.
class Marks {
 public:
  Marks(const Call& call, NumberStyle style) {
    const Text marks(call.input(1)), flags(call.input(2));
    std::string digits;
    for (const Byte* start = marks.begin; start < marks.end;) {
      const Cell mark{start, std::find(start, marks.end, '\n')};
      const std::optional<Numeral> number = readNumeral(mark.text(), style, digits);
      if (number && number->kind == Numeral::Kind::Long) {
        numbers_.push_back(floatOf<double>(*number));
      } else {
        words_.emplace_back(trimmed(mark.text()));
      }
      start = mark.end + (mark.end < marks.end);
    }
    for (const Byte* flag = flags.begin; flag < flags.end; ++flag) isFlag_[*flag] = true;
  }

  bool has(const Numeral& numeral) const {
    return !numbers_.empty() &&
           std::find(numbers_.begin(), numbers_.end(), floatOf<double>(numeral)) != numbers_.end();
  }

  // The result may refer to `digits`.
  Value numberIn(std::string_view cell, NumberStyle style, std::string& digits) const {
    std::string_view bare = cell = trimmed(cell);
    const Value value = bareNumberIn(cell, style, digits);
    if (value.kind != Value::Kind::Word) return value;
    while (!bare.empty() && isFlag_[static_cast<Byte>(bare.back())]) bare.remove_suffix(1);
    const bool isFlagged = !bare.empty() && bare.size() < cell.size();
    return isFlagged ? bareNumberIn(trimmed(bare), style, digits) : value;
  }

 private:
  Value bareNumberIn(std::string_view cell, NumberStyle style, std::string& digits) const {
    using Kind = Value::Kind;
    if (cell.empty() || std::find(words_.begin(), words_.end(), cell) != words_.end())
      return {Kind::Missing};
    const std::optional<Numeral> numeral = readNumeral(cell, style, digits);
    if (!numeral) return {Kind::Word};
    return {has(*numeral) ? Kind::Missing : Kind::Number, *numeral};
  }

  std::vector<std::string> words_;
  std::vector<double> numbers_;
  std::array<bool, 256> isFlag_{};
};

}  // namespace ndlane
