// libFuzzer target: any bytes go through the routines that read delimited text, in any dialect.
#include <cstdlib>
#include <initializer_list>
#include <vector>

#include "ops/routines.h"
#include "ops/text/cells.h"

namespace {

using namespace ndlane;

template <class T>
Strided arrayOf(std::vector<T>& values, DType dtype, std::initializer_list<Index> shape = {}) {
  Strided array{};
  array.data = reinterpret_cast<std::byte*>(values.data());
  array.dtype = dtype;
  array.rank = shape.size() == 2 ? 2 : 1;
  array.shape[0] = array.rank == 2 ? shape.begin()[0] : std::ssize(values);
  array.strides[0] = array.shape[1] = array.rank == 2 ? shape.begin()[1] : 1;
  array.strides[1] = 1;
  return array;
}

void run(void (*routine)(const Call&), std::initializer_list<Strided> outputs,
         std::initializer_list<Strided> inputs, const std::vector<double>& parameters) {
  Call call{};
  call.outputCount = static_cast<int>(outputs.size());
  call.inputCount = static_cast<int>(inputs.size());
  call.parameterCount = static_cast<int>(parameters.size());
  std::copy(inputs.begin(), inputs.end(), std::copy(outputs.begin(), outputs.end(), call.arrays));
  std::copy(parameters.begin(), parameters.end(), call.parameters);
  routine(call);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr size_t kSettings = 13;
  constexpr Index kMost = 64;
  if (size < kSettings) return 0;
  const auto pick = [&](std::initializer_list<int> choices) {
    return static_cast<double>(choices.begin()[*data++ % choices.size()]);
  };
  const std::vector<double> dialect{pick({',', ';', '\t', ' ', '|'}),
                                    pick({'"', '\'', kNoCharacter}),
                                    pick({'#', '%', kNoCharacter}),
                                    pick({0, 1}),
                                    pick({'.', ','}),
                                    pick({kNoCharacter, ',', '.', ' ', '\''})};
  const double isLast = pick({1, 0}), leastCells = pick({5, 3, 1}), dateOrder = pick({0, 1, 2, 3});
  const auto withDialect = [&](std::initializer_list<double> more) {
    std::vector<double> parameters = dialect;
    parameters.insert(parameters.end(), more);
    return parameters;
  };
  const auto dtype = static_cast<DType>(*data++ % kDTypeCount);
  const bool masked = *data++ % 2 == 1;
  // The role and content of some of: a number, a number or a date, a text, a column that is
  // skipped, and a third number.
  std::vector<int32_t> roles{0, 0, 1, *data++ % 2, -2, 2, -1, 0, 2, 0};
  roles.resize(2 * (1 + *data++ % (roles.size() / 2)));
  if (isComplex(dtype)) return 0;

  // Each buffer is a block of its own, so that AddressSanitizer sees any step past its end.
  std::vector<Byte> bytes(data, data + size - kSettings), marks{'N', 'A', '\n', '-', '9', '\n'},
      letters{'p', 'e'};
  const Strided text = arrayOf(bytes, DType::UInt8), columns = arrayOf(roles, DType::Int32),
                missing = arrayOf(marks, DType::UInt8), flags = arrayOf(letters, DType::UInt8);
  const auto checkOffsets = [&](const std::vector<int32_t>& offsets) {
    for (const int32_t offset : offsets)
      if (offset < 0 || offset > std::ssize(bytes)) std::abort();
  };

  std::vector<int32_t> cells(3 * kMost), ends(3 * kMost), counts(2), starts(kMost), summary(3),
      report(5);
  run(runTextSample,
      {arrayOf(cells, DType::Int32), arrayOf(ends, DType::Int32), arrayOf(counts, DType::Int32)},
      {text, missing, flags}, withDialect({isLast}));
  for (Index k = 0; k < kMost; ++k) checkOffsets({cells[3 * k], cells[3 * k + 1], ends[3 * k + 1]});
  run(runTextRows, {arrayOf(starts, DType::Int32), arrayOf(summary, DType::Int32)},
      {text, missing, flags, columns}, withDialect({leastCells, dateOrder, isLast}));
  checkOffsets(starts);

  const Index rows = summary[0];
  starts.resize(rows);
  std::vector<Byte> numbers(rows * 3 * itemSize(dtype)), gaps(masked ? rows * 3 : 0);
  std::vector<int32_t> spans(rows * 2);
  run(runTextParse,
      {arrayOf(numbers, dtype, {rows, 3}), arrayOf(gaps, DType::Bool, {masked ? rows : 0, 3}),
       arrayOf(spans, DType::Int32, {rows, 2}), arrayOf(report, DType::Int32)},
      {text, missing, flags, columns, arrayOf(starts, DType::Int32)},
      withDialect({leastCells, dateOrder}));
  checkOffsets(spans);
  checkOffsets({report[3], report[4]});
  return 0;
}
