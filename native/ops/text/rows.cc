// Finding the rows of delimited text.
#include "ops/routines.h"
#include "ops/text/table.h"

namespace ndlane {
namespace {

// The next place of one character. The C library searches with vectors, and no stretch twice.
class Finder {
 public:
  Finder(int character, const Text& text)
      : character_(character), end_(text.end), found_(search(text.begin)) {}

  const Byte* from(const Byte* place) { return found_ >= place ? found_ : found_ = search(place); }

 private:
  const Byte* search(const Byte* place) const {
    if (character_ == kNoCharacter || place == end_) return end_;
    const void* found = std::memchr(place, character_, end_ - place);
    return found ? static_cast<const Byte*>(found) : end_;
  }

  const int character_;
  const Byte *const end_, *found_;
};

// Unless the dialect is sure, a line such as `#ff0000,1,2` is a row if it can be one.
bool isComment(const Table& table, const Byte* first, const Byte* lineEnd) {
  const Dialect& dialect = table.dialect;
  if (*first != dialect.comment) return false;
  if (dialect.commentsAreSure) return true;
  const bool isSpaced = first + 1 == lineEnd || dialect.isBlank(first[1]) || first[1] == *first;
  Cells cells(dialect, first, lineEnd);
  std::string digits;
  Index count = 0, values = 0, texts = 0;
  for (; count < table.width() && !cells.done(); ++count) {
    const std::string_view cell = cells.next().text();
    const Column& column = table.columns[count];
    if (column.content == Content::Text) {
      ++texts;
      continue;
    }
    const Value::Kind kind = table.valueOf(cell, column, digits).kind;
    if (kind == Value::Kind::Word && (count == 0 ? isSpaced : column.role != kSkipped)) return true;
    values += kind == Value::Kind::Number || kind == Value::Kind::Date;
  }
  while (!cells.done())
    if (!cells.next().text().empty()) return true;
  if (count < table.leastCells) return true;
  // Spaces cut any prose into cells, so between spaces the mark must be the only text.
  return (values == 0 && (isSpaced || count < table.width())) ||
         (isSpaced && dialect.delimiter == ' ' && texts > 1);
}

}  // namespace

void runTextRows(const Call& call) {
  const Table table(call);
  const Dialect& dialect = table.dialect;
  const Text& text = table.text;
  const std::span<int32_t> starts = int32sOf(call.output(0)), summary = int32sOf(call.output(1));
  require(summary.size() == 3, "expected room for a summary");
  const Index most = std::ssize(starts);
  const bool isLast = call.flag(Table::kParameters);
  const auto isFiller = [&](Byte c) { return dialect.isBlank(c) || c == dialect.delimiter; };
  Finder feeds('\n', text), returns('\r', text), quotes(dialect.quote, text);
  const Byte *start = text.begin, *substance = text.begin;
  Index rows = 0, lines = 0;
  while (start < text.end && rows < most) {
    const Byte* end = std::min(feeds.from(start), returns.from(start));
    const Byte* first = std::find_if_not(start, end, isFiller);
    const Index leading =
        dialect.delimiter == ' ' ? 0 : std::count(start, first, dialect.delimiter);
    bool isRow = first < end && (leading > 0 || !isComment(table, first, end));
    // Bare delimiters are a row of missing values, except at the end, where spreadsheets leave
    // them.
    if (first == end && leading > 0 && leading + 1 >= table.width()) {
      if (substance <= end)
        substance =
            std::find_if(end, text.end, [&](Byte c) { return !isFiller(c) && !isLineEnd(c); });
      isRow = substance < text.end;
      if (!isRow && !isLast) break;
    }
    Index inside = 0;
    if (isRow && quotes.from(start) < end) {
      Cells cells(dialect, start, text.end);
      while (!cells.done()) cells.next();
      inside = countLineEnds(end, cells.place());
      end = cells.place();
    }
    if (!isComplete(end, text.end, isLast)) break;
    if (isRow) starts[rows++] = text.offsetOf(start);
    lines += 1 + inside;
    start = pastLineEnd(end, text.end);
  }
  summary[0] = static_cast<int32_t>(rows);
  summary[1] = text.offsetOf(start);
  summary[2] = static_cast<int32_t>(lines);
}

}  // namespace ndlane
