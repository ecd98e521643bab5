// Writing rows of numbers as text that reads back exactly.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "base/convert.h"
#include "ops/routines.h"
#include "ops/text/decimal.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

// With its delimiter. lib/io/csv/write.ts allows as much.
constexpr Index kCellBytes = 28;
constexpr int kIntegerBytes = 20;

char* put(char* to, std::string_view text) { return std::copy(text.begin(), text.end(), to); }

// As JavaScript does, but with an exponent wherever trailing zeros would claim too much.
char* writeDecimal(char* to, Decimal value, char point) {
  char buffer[kIntegerBytes] = {};
  const std::string_view digits(
      buffer, std::to_chars(buffer, buffer + kIntegerBytes, value.digits).ptr - buffer);
  const int before = static_cast<int>(digits.size()) + value.exponent;
  const bool isScientific = before > 16 || before < -4;
  if (!isScientific && value.exponent >= 0)
    return std::fill_n(put(to, digits), value.exponent, '0');
  const size_t lead = isScientific ? 1 : std::max(before, 0);
  to = put(to, lead > 0 ? digits.substr(0, lead) : "0");
  if (lead < digits.size()) *to++ = point;
  if (!isScientific) to = std::fill_n(to, std::max(-before, 0), '0');
  to = put(to, digits.substr(lead));
  if (!isScientific) return to;
  *to++ = 'e';
  return std::to_chars(to, to + 4, before - 1).ptr;
}

template <class T>
char* writeNumber(char* to, T value, char point) {
  if constexpr (std::is_same_v<T, Bool>) {
    return put(to, value == Bool{} ? "0" : "1");
  } else if constexpr (kIsHalf<T>) {
    return writeNumber(to, toFloat(value), point);
  } else if constexpr (std::is_integral_v<T>) {
    return std::to_chars(to, to + kIntegerBytes, value).ptr;
  } else {
    if (std::isnan(value)) return put(to, "NaN");
    if (std::signbit(value)) *to++ = '-';
    if (value == 0 || std::isinf(value)) return put(to, value == 0 ? "0" : "Infinity");
    return writeDecimal(to, toDecimal(std::abs(value)), point);
  }
}

}  // namespace

void runTextFormat(const Call& call) {
  const Strided &bytes = call.output(0), &ends = call.output(1), &values = call.input(0),
                &gaps = call.input(1);
  require(values.rank == 2 && values.shape[1] > 0 && gaps.hasShapeOf(values) &&
              gaps.dtype == DType::Bool,
          "expected a matrix and its mask");
  const Index rows = values.shape[0], columns = values.shape[1];
  require(bytes.dtype == DType::UInt8 && bytes.isContiguous() &&
              bytes.size() >= values.size() * kCellBytes && bytes.size() < INT32_MAX &&
              ends.dtype == DType::Int32 && ends.isContiguous() && ends.size() == rows,
          "the outputs do not fit the rows");
  const auto delimiter = static_cast<char>(call.whole(0)), point = static_cast<char>(call.whole(1));
  const auto slotOf = [&](Index row) { return bytes.as<char>() + row * columns * kCellBytes; };

  // Each row is written to a slot of its own, and then they are moved together.
  Scratch<Index> lengths(rows);
  withType(Reals::With<Bool, Float16, BFloat16>{}, values.dtype, [&]<class T>() {
    parallelRanges(rows, 1500.0 * static_cast<double>(columns), [&](Index begin, Index end) {
      for (Index row = begin; row < end; ++row) {
        char* to = slotOf(row);
        for (Index column = 0; column < columns; ++column) {
          const bool isGap =
              gaps.as<Bool>()[row * gaps.strides[0] + column * gaps.strides[1]] != Bool{};
          to = isGap ? put(to, "NA")
                     : writeNumber(
                           to, values.as<T>()[row * values.strides[0] + column * values.strides[1]],
                           point);
          *to++ = column + 1 < columns ? delimiter : '\n';
        }
        lengths[row] = to - slotOf(row);
      }
    });
  });
  for (Index row = 0, total = 0; row < rows; ++row) {
    std::memmove(bytes.as<char>() + total, slotOf(row), lengths[row]);
    total += lengths[row];
    ends.as<int32_t>()[row] = static_cast<int32_t>(total);
  }
}

}  // namespace ndlane
