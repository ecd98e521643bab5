// Cutting delimited text into cells.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <string_view>

#include "ops/call.h"

namespace ndlane {

using Byte = unsigned char;

// In place of a character that the dialect does not have.
inline constexpr int kNoCharacter = 256;

struct NumberStyle {
  int decimal;
  int thousands;  // a space also stands for the no-break ones
};

// The first parameters of each routine that reads text, in this order.
struct Dialect {
  static constexpr int kParameters = 6;

  int delimiter;  // a space stands for any run of spaces and tabs
  int quote;
  int comment;
  bool commentsAreSure;  // or else a line that starts so may be a row
  NumberStyle style;

  explicit Dialect(const Call& call)
      : delimiter(character(call, 0)),
        quote(character(call, 1)),
        comment(character(call, 2)),
        commentsAreSure(call.flag(3)),
        style{character(call, 4), character(call, 5)} {
    for (const int stop :
         {int{'\n'}, int{'\r'}, delimiter, delimiter == ' ' ? int{'\t'} : delimiter})
      stops[stop] = true;
  }

  bool isBlank(Byte c) const { return c == ' ' || (c == '\t' && delimiter != '\t'); }

  std::array<bool, kNoCharacter + 1> stops{};

 private:
  static int character(const Call& call, int position) {
    require(call.whole(position) <= kNoCharacter, "a character is out of range");
    return static_cast<int>(call.whole(position));
  }
};

inline bool isLineEnd(Byte c) { return c == '\n' || c == '\r'; }

// A block of text, whose offsets fit int32.
struct Text {
  const Byte *begin, *end;

  explicit Text(const Strided& bytes) : begin(bytes.as<Byte>()), end(begin + bytes.size()) {
    require(bytes.dtype == DType::UInt8 && bytes.isContiguous() && bytes.size() < INT32_MAX,
            "expected contiguous bytes");
  }

  int32_t offsetOf(const Byte* place) const { return static_cast<int32_t>(place - begin); }
};

inline std::span<int32_t> int32sOf(const Strided& array) {
  require(array.dtype == DType::Int32 && array.isContiguous(), "expected contiguous int32");
  return {array.as<int32_t>(), static_cast<size_t>(array.size())};
}

inline std::string_view trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

// Without the blanks around it, or its quotes.
struct Cell {
  const Byte *begin, *end;
  bool isQuoted = false;
  bool isBroken = false;  // its quote is not closed, or more follows that

  std::string_view text() const {
    return {reinterpret_cast<const char*>(begin), static_cast<size_t>(end - begin)};
  }
};

// The cells of one row, in turn.
class Cells {
 public:
  Cells(const Dialect& dialect, const Byte* start, const Byte* end)
      : dialect_(dialect), next_(start), end_(end) {}

  bool done() const { return done_; }

  // Once the row is done, its line end.
  const Byte* place() const { return next_; }
  const Byte* end() const { return end_; }

  const Byte* skipBlanks() {
    while (next_ < end_ && dialect_.isBlank(*next_)) ++next_;
    return next_;
  }

  // Passes the rest of a cell, if it ends at `place`.
  bool endsAt(const Byte* place) {
    if (place < end_ && !dialect_.stops[*place]) return false;
    next_ = place;
    passDelimiter();
    return true;
  }

  Cell next() {
    Cell cell{skipBlanks(), nullptr};
    if (next_ < end_ && *next_ == dialect_.quote) return quoted();
    passPlain();
    for (cell.end = next_; cell.end > cell.begin && dialect_.isBlank(cell.end[-1]);) --cell.end;
    passDelimiter();
    return cell;
  }

 private:
  void passPlain() {
    while (next_ < end_ && !dialect_.stops[*next_]) ++next_;
  }

  void passDelimiter() {
    if (dialect_.delimiter == ' ') skipBlanks();
    done_ = next_ == end_ || isLineEnd(*next_);
    if (!done_ && dialect_.delimiter != ' ') ++next_;
  }

  Cell quoted() {
    Cell cell{++next_, end_, true, true};
    while (const auto* quote =
               static_cast<const Byte*>(std::memchr(next_, dialect_.quote, end_ - next_))) {
      next_ = quote + 1;
      if (next_ < end_ && *next_ == dialect_.quote) {
        ++next_;
        continue;
      }
      cell.end = quote;
      if (dialect_.delimiter != ' ') skipBlanks();
      cell.isBroken = next_ < end_ && !dialect_.stops[*next_];
      passPlain();
      passDelimiter();
      return cell;
    }
    next_ = end_;
    done_ = true;
    return cell;
  }

  const Dialect& dialect_;
  const Byte *next_, *end_;
  bool done_ = false;
};

// The start of the line after the line end at `place`.
inline const Byte* pastLineEnd(const Byte* place, const Byte* end) {
  return place == end ? end
                      : place + (*place == '\r' && end - place > 1 && place[1] == '\n' ? 2 : 1);
}

inline Index countLineEnds(const Byte* place, const Byte* end) {
  Index count = 0;
  for (; (place = std::find_if(place, end, isLineEnd)) < end; place = pastLineEnd(place, end))
    ++count;
  return count;
}

// Whether nothing more can come of a row that ends at `place`. A line feed may yet follow a return.
inline bool isComplete(const Byte* place, const Byte* end, bool isLastBlock) {
  return isLastBlock || (place < end && (*place == '\n' || end - place > 1));
}

}  // namespace ndlane
