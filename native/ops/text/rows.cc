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

Index countLineEnds(const Byte* place, const Byte* end) {
  Index count = 0;
  for (; (place = std::find_if(place, end, isLineEnd)) < end; place = pastLineEnd(place, end))
    ++count;
  return count;
}

// Unless the dialect is sure, a line such as `#ff0000,1,2` is a row if it can be one.
bool isComment(const Table& table, const Byte* first, const Byte* lineEnd) {
  const Dialect& dialect = table.dialect;
  if (*first != dialect.comment) return false;
  if (dialect.commentsAreSure) return true;
  const bool isSpaced = first + 1 == lineEnd || dialect.isBlank(first[1]) || first[1] == *first;
  Cells cells(dialect, first, lineEnd);
  std::string digits;
  int numbers = 0;
  for (size_t column = 0; column < table.roles.size(); ++column) {
    if (cells.done()) return true;
    const Cell cell = cells.next();
    if (table.roles[column] < 0 || table.isMissing(cell)) continue;
    if (readNumeral(cell.text(), dialect, digits)) {
      ++numbers;
    } else if (column > 0 || isSpaced) {
      return true;
    }
  }
  while (!cells.done())
    if (!cells.next().text().empty()) return true;
  return isSpaced && (numbers == 0 || dialect.delimiter == ' ');
}

int32_t* int32sOf(const Strided& array) {
  require(array.dtype == DType::Int32 && array.isContiguous(), "expected contiguous int32");
  return array.as<int32_t>();
}

}  // namespace

void runTextRows(const Call& call) {
  const Table table(call);
  const Dialect& dialect = table.dialect;
  const Text& text = table.text;
  int32_t *starts = int32sOf(call.output(0)), *summary = int32sOf(call.output(1));
  require(call.output(1).size() == 3, "expected room for a summary");
  const Index most = call.output(0).size();
  const bool isLast = call.flag(Dialect::kParameters);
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
    if (first == end && leading > 0 && leading + 1 >= std::ssize(table.roles)) {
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

void runTextCells(const Call& call) {
  const Dialect dialect(call);
  const Text text(call.input());
  int32_t *found = int32sOf(call.output(0)), *summary = int32sOf(call.output(1));
  require(call.output(1).size() == 1, "expected room for a summary");
  const Index most = call.output(0).size() / 3, mostRows = call.whole(Dialect::kParameters + 1);
  const bool isLast = call.flag(Dialect::kParameters);
  Index count = 0;
  *summary = 0;
  const Byte* start = text.begin;
  for (Index row = 0; row < mostRows && start < text.end; ++row) {
    // A quote in a comment opens nothing.
    const Byte* limit =
        *start == dialect.comment ? std::find_if(start, text.end, isLineEnd) : text.end;
    Cells cells(dialect, start, limit);
    for (; !cells.done(); ++count) {
      if (count == most) return;
      const Cell cell = cells.next();
      found[3 * count] = text.offsetOf(start);
      found[3 * count + 1] = text.offsetOf(cell.begin) - cell.isQuoted;
      found[3 * count + 2] = text.offsetOf(cell.end);
    }
    if (!isComplete(cells.place(), text.end, isLast)) return;
    *summary = static_cast<int32_t>(count);
    start = pastLineEnd(cells.place(), text.end);
  }
}

}  // namespace ndlane
