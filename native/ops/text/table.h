// What is known of a table before its rows are read: what each column holds, and where it goes.
#pragma once

#include <vector>

#include "ops/text/marks.h"

namespace ndlane {

// In the order of FAULTS and CONTENTS in lib/io/csv/window.ts.
enum class Fault { None, ShortRow, LongRow, Quote, Word, Range, Missing };
enum class Content : int32_t { Number, Date, Text };

// A role of 0 or more is a column of the numbers. Below kSkipped, -2 - role is one of the texts.
inline constexpr int32_t kSkipped = -1;

struct Column {
  int32_t role;
  Content content;
};

// From the text, the Marks and two int32 for each Column; the Dialect, the fewest cells that a row
// may have, and the DateOrder.
struct Table {
  static constexpr int kInputs = 4, kParameters = Dialect::kParameters + 2;

  const Dialect dialect;
  const Text text;
  const Marks marks;
  const Index leastCells;
  const DateOrder dateOrder;
  std::vector<Column> columns;

  explicit Table(const Call& call)
      : dialect(call),
        text(call.input(0)),
        marks(call, dialect.style),
        leastCells(call.whole(Dialect::kParameters)),
        dateOrder(call.choice(Dialect::kParameters + 1, DateOrder::Open)) {
    const std::span<int32_t> given = int32sOf(call.input(3));
    columns.resize(given.size() / 2);
    for (size_t k = 0; k < columns.size(); ++k)
      columns[k] = {given[2 * k], static_cast<Content>(given[2 * k + 1])};
  }

  Index width() const { return std::ssize(columns); }

  // The result may refer to `digits`.
  Value valueOf(std::string_view cell, Column column, std::string& digits) const {
    using Kind = Value::Kind;
    const Value value = marks.numberIn(cell, dialect.style, digits);
    if (column.content != Content::Date || value.kind == Kind::Missing) return value;
    if (const std::optional<Instant> instant = readDate(cell, dateOrder))
      return {Kind::Date, {}, *instant};
    return {value.numeral.kind == Numeral::Kind::NotANumber ? Kind::Missing : Kind::Word};
  }
};

}  // namespace ndlane
