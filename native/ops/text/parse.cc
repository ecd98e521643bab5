// Reading the cells of rows that have been found, on all threads.
#include <mutex>

#include "ops/routines.h"
#include "ops/text/table.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

struct Failure {
  Fault fault = Fault::None;
  Index row = 0, column = 0;
  Cell cell{};
};

// Where the cells of a row go.
template <class T>
struct Places {
  T* numbers;
  Bool* gaps;  // if the values are to be masked
  int32_t* spans;
};

template <class T>
class RowReader {
 public:
  explicit RowReader(const Table& table)
      : table_(table), isQuick_(table.dialect.style.decimal != table.dialect.delimiter) {}

  // False if it has filled in the failure.
  bool read(const Byte* start, Places<T> to, Failure& failure) {
    Cells cells(table_.dialect, start, table_.text.end);
    const Index width = table_.width();
    for (Index at = 0; at < width || !cells.done(); ++at) {
      const Column column = at < width ? table_.columns[at] : Column{kSkipped, Content::Text};
      if (!cells.done() && column.role >= 0 && column.content == Content::Number && isQuick_ &&
          readQuickly(cells, to, column.role))
        continue;
      const bool isAbsent = cells.done();
      const Cell cell = isAbsent ? Cell{cells.place(), cells.place()} : cells.next();
      const Fault fault = isAbsent && at < table_.leastCells      ? Fault::ShortRow
                          : cell.isBroken                         ? Fault::Quote
                          : at >= width && cell.begin != cell.end ? Fault::LongRow
                                                                  : store(cell, to, column);
      if (fault != Fault::None) return failure = {fault, 0, at, cell}, false;
    }
    return true;
  }

 private:
  NDLANE_INLINE bool readQuickly(Cells& cells, Places<T> to, int32_t role) const {
    Numeral numeral;
    const Byte* end =
        readShortNumeral(cells.skipBlanks(), cells.end(), table_.dialect.style.decimal, numeral);
    if (!end || table_.marks.has(numeral) || !storeNumeral(numeral, to.numbers[role])) return false;
    if (to.gaps) to.gaps[role] = Bool{};
    return cells.endsAt(end);
  }

  NDLANE_NOINLINE Fault store(const Cell& cell, Places<T> to, Column column) {
    const int32_t role = column.role;
    if (role < kSkipped) {
      int32_t* span = to.spans + 2 * (kSkipped - 1 - Index{role});
      span[0] = table_.text.offsetOf(cell.begin) - cell.isQuoted;
      span[1] = table_.text.offsetOf(cell.end);
    }
    if (role < 0) return Fault::None;
    using Kind = Value::Kind;
    const Value value = table_.valueOf(cell.text(), column, digits_);
    if (value.kind == Kind::Word) return Fault::Word;
    if (to.gaps) to.gaps[role] = static_cast<Bool>(value.kind == Kind::Missing);
    if (value.kind == Kind::Number)
      return storeNumeral(value.numeral, to.numbers[role]) ? Fault::None : Fault::Range;
    if (value.kind == Kind::Date)
      return storeInstant(value.instant, to.numbers[role]) ? Fault::None : Fault::Range;
    constexpr bool kHasNan = std::is_floating_point_v<T> || kIsHalf<T>;
    to.numbers[role] = convert<T>(kHasNan ? std::numeric_limits<float>::quiet_NaN() : 0.0f);
    return kHasNan || to.gaps ? Fault::None : Fault::Missing;
  }

  const Table& table_;
  const bool isQuick_;
  std::string digits_;
};

}  // namespace

void runTextParse(const Call& call) {
  const Table table(call);
  const Strided &numbers = call.output(0), &gaps = call.output(1), &spans = call.output(2),
                &report = call.output(3), &starts = call.input(Table::kInputs);
  const Index rows = starts.size();
  for (const Strided* each : {&numbers, &gaps, &spans, &report, &starts})
    require(each->isContiguous(), "expected contiguous arrays");
  require(numbers.rank == 2 && spans.rank == 2 && numbers.shape[0] == rows &&
              spans.shape[0] == rows && report.size() == 5 &&
              (gaps.size() == 0 || gaps.hasShapeOf(numbers)),
          "the outputs do not fit the rows");
  require(gaps.dtype == DType::Bool && spans.dtype == DType::Int32 &&
              report.dtype == DType::Int32 && starts.dtype == DType::Int32,
          "an operand has the wrong dtype");
  const Index columns = numbers.shape[1], spanWords = spans.shape[1],
              length = table.text.end - table.text.begin;
  for (const Column& column : table.columns)
    require(column.role < columns && 2 * (kSkipped - Index{column.role}) <= spanWords,
            "a role is out of range");

  Failure first{Fault::None, rows};
  std::mutex mutex;
  // A byte of text takes about as long as copying 40.
  const double work = 40.0 * static_cast<double>(length) / static_cast<double>(rows + 1);
  withType(Reals::With<Bool, Float16, BFloat16>{}, numbers.dtype, [&]<class T>() {
    parallelRanges(rows, work, [&](Index begin, Index end) {
      RowReader<T> reader(table);
      Failure failure;
      for (Index row = begin; row < end; ++row) {
        const Index start = starts.as<int32_t>()[row];
        require(start >= 0 && start <= length, "a row starts outside the text");
        const Places<T> to{numbers.as<T>() + row * columns,
                           gaps.size() > 0 ? gaps.as<Bool>() + row * columns : nullptr,
                           spans.as<int32_t>() + row * spanWords};
        if (reader.read(table.text.begin + start, to, failure)) continue;
        failure.row = row;
        const std::lock_guard lock(mutex);
        if (row < first.row) first = failure;
        return;
      }
    });
  });
  int32_t* told = report.as<int32_t>();
  told[0] = static_cast<int32_t>(first.fault);
  if (first.fault == Fault::None) return;
  told[1] = static_cast<int32_t>(first.row);
  told[2] = static_cast<int32_t>(first.column);
  told[3] = table.text.offsetOf(first.cell.begin);
  told[4] = table.text.offsetOf(first.cell.end);
}

}  // namespace ndlane
