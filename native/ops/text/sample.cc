// Cutting some rows into cells, and telling what each cell could be.
#include "ops/routines.h"
#include "ops/text/marks.h"

namespace ndlane {
namespace {

// The low bits of a cell's traits tell in which of these it is a number. lib/io/csv/sample.ts has
// the same list, and the same traits.
constexpr NumberStyle kStyles[] = {{'.', kNoCharacter}, {'.', ','}, {'.', ' '}, {'.', '\''},
                                   {',', kNoCharacter}, {',', '.'}, {',', ' '}, {',', '\''}};
constexpr int32_t kAnyStyle = 0xff, kEmpty = 1 << 8, kMissing = 1 << 9, kNotANumber = 1 << 10,
                  kWhole = 1 << 11, kWord = 1 << 12, kHasDigit = 1 << 13, kQuoted = 1 << 14,
                  kBroken = 1 << 15, kDayFirst = 1 << 16, kMonthFirst = 1 << 17,
                  kYearFirst = 1 << 18;

int32_t dateTraitsOf(std::string_view cell) {
  if (readDate(cell, DateOrder::None)) return kYearFirst;
  return (readDate(cell, DateOrder::DayFirst) ? kDayFirst : 0) |
         (readDate(cell, DateOrder::MonthFirst) ? kMonthFirst : 0);
}

int32_t traitsOf(std::string_view cell, const Marks& marks, NumberStyle style,
                 std::string& digits) {
  using Kind = Value::Kind;
  if (cell.empty()) return kEmpty;
  const Value value = marks.numberIn(cell, style, digits);
  if (value.kind == Kind::Missing) return kMissing;
  if (value.numeral.kind == Numeral::Kind::NotANumber) return kAnyStyle | kNotANumber;
  if (std::none_of(cell.begin(), cell.end(), isDigit))
    return value.kind == Kind::Number ? kAnyStyle : kWord;
  if (std::all_of(cell.begin() + (cell[0] == '-'), cell.end(), isDigit))
    return kAnyStyle | kWhole | kHasDigit;
  int32_t styles = 0;
  for (int k = 0; k < std::ssize(kStyles); ++k)
    if (marks.numberIn(cell, kStyles[k], digits).kind != Kind::Word) styles |= 1 << k;
  return kHasDigit | (styles ? styles : kWord | dateTraitsOf(cell));
}

}  // namespace

void runTextSample(const Call& call) {
  const Dialect dialect(call);
  const Text text(call.input());
  const Marks marks(call, dialect.style);
  const std::span<int32_t> found = int32sOf(call.output(0)), ends = int32sOf(call.output(1)),
                           summary = int32sOf(call.output(2));
  require(summary.size() == 2, "expected room for a summary");
  const bool isLast = call.flag(Dialect::kParameters);
  std::string digits;
  size_t count = 0, rows = 0;
  Index lines = 0;
  summary[0] = summary[1] = 0;
  for (const Byte* start = text.begin; rows < ends.size() / 3 && start < text.end;) {
    // A quote in a comment opens nothing.
    const Byte* limit =
        *start == dialect.comment ? std::find_if(start, text.end, isLineEnd) : text.end;
    Cells cells(dialect, start, limit);
    for (; !cells.done(); ++count) {
      if (count == found.size() / 3) {
        summary[1] = 1;
        return;
      }
      const Cell cell = cells.next();
      found[3 * count] = text.offsetOf(cell.begin);
      found[3 * count + 1] = text.offsetOf(cell.end);
      found[3 * count + 2] = traitsOf(cell.text(), marks, dialect.style, digits) |
                             (cell.isQuoted ? kQuoted : 0) | (cell.isBroken ? kBroken : 0);
    }
    if (!isComplete(cells.place(), text.end, isLast)) return;
    lines += 1 + countLineEnds(start, cells.place());
    start = pastLineEnd(cells.place(), text.end);
    ends[3 * rows] = static_cast<int32_t>(count);
    ends[3 * rows + 1] = text.offsetOf(start);
    ends[3 * rows + 2] = static_cast<int32_t>(lines);
    summary[0] = static_cast<int32_t>(++rows);
  }
}

}  // namespace ndlane
