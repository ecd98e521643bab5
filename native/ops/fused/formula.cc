// Runs a few elementwise steps as one pass. lib/ops/base/pending/formula.ts packs each into a
// parameter.
//
// From the lowest bit up, a step has its dtype (4 bits), the dtype to compute in (4), one more than
// its kernel or 0 for a cast (8), and a source for each input (6 each). A source below 32 is an
// input of the call, and any other is 32 more than the number of an earlier step.
#include <array>
#include <memory>
#include <utility>

#include "ops/fused/pass.h"
#include "ops/routines.h"
#include "targets/active.h"

namespace ndlane {
namespace {

constexpr uint32_t kFirstStep = 32;
constexpr int kKeptFormulaBits = 8;

// All that a program depends on: the steps, and of each operand its dtype and whether it is single.
struct FormulaKey {
  std::array<uint64_t, kMaxParameters> steps{};
  std::array<uint8_t, kMaxOperands> operands{};
  int stepCount = 0, inputCount = 0;

  FormulaKey() = default;
  explicit FormulaKey(const Call& call)
      : stepCount(call.parameterCount), inputCount(call.inputCount) {
    for (int k = 0; k < stepCount; ++k) steps[k] = call.whole(k);
    for (int k = 0; k <= inputCount; ++k)
      operands[k] = 2 * code(call.arrays[k].dtype) + (call.extents[k].size == 1);
  }

  bool operator==(const FormulaKey&) const = default;

  size_t place() const {
    constexpr uint64_t kGolden = 0x9e3779b97f4a7c15;
    uint64_t hash = 0;
    for (int k = 0; k <= inputCount; ++k) hash = 31 * hash + operands[k];
    for (int k = 0; k < stepCount; ++k) hash = (hash + steps[k]) * kGolden;
    return hash >> (64 - kKeptFormulaBits);
  }
};

// Each input is listed both as an array and as a single, and is read as the one that it is.
Program programOf(const FormulaKey& key) {
  const auto inputs = static_cast<uint32_t>(key.inputCount);
  const auto dtypeOf = [&](uint32_t operand) -> uint32_t { return key.operands[operand] / 2; };
  std::vector<uint32_t> words = {1, inputs, inputs, 0};
  for (uint32_t k = 0; k <= 2 * inputs; ++k) words.push_back(dtypeOf(k > inputs ? k - inputs : k));
  const auto add = [&](Opcode opcode, uint32_t dtype, const std::vector<uint32_t>& fields) {
    words.insert(words.end(), {static_cast<uint32_t>(opcode), 0, dtype});
    words.insert(words.end(), fields.begin(), fields.end());
    return words[3]++;
  };
  std::vector<uint32_t> values;
  const auto valueOf = [&](uint32_t source) {
    require(source < inputs || source - kFirstStep < values.size(), "a step has no such source");
    if (source >= kFirstStep) return values[source - kFirstStep];
    return key.operands[source + 1] % 2 ? add(Opcode::Single, dtypeOf(source + 1), {source})
                                        : add(Opcode::Load, dtypeOf(source + 1), {source + 1});
  };
  for (int k = 0; k < key.stepCount; ++k) {
    uint64_t rest = key.steps[k];
    const auto take = [&](int bits) {
      return static_cast<uint32_t>(std::exchange(rest, rest >> bits) & ((1u << bits) - 1));
    };
    const uint32_t dtype = take(4), computed = take(4), kernel = take(8);
    if (kernel == 0) {
      values.push_back(add(Opcode::Cast, dtype, {valueOf(take(6))}));
      continue;
    }
    require(computed < kDTypeCount, "there is no such dtype");
    const int arity =
        kernels().maps.get(kernel - 1, computeType(static_cast<DType>(computed))).arity;
    std::vector<uint32_t> fields = {kernel - 1, computed};
    for (int input = 0; input < arity; ++input) fields.push_back(valueOf(take(6)));
    values.push_back(add(Opcode::Map, dtype, fields));
  }
  add(Opcode::Store, dtypeOf(0), {values.back(), 0});
  WordReader reader(std::as_bytes(std::span(words)));
  return Program(reader);
}

// Making a program takes longer than a pass over thousands of elements, so each thread keeps some.
const Program& keptProgram(const FormulaKey& key) {
  struct Kept {
    FormulaKey key;
    std::unique_ptr<const Program> program;
  };
  thread_local std::vector<Kept> kept(size_t{1} << kKeptFormulaBits);
  Kept& found = kept[key.place()];
  if (found.key != key) found = {key, std::make_unique<const Program>(programOf(key))};
  return *found.program;
}

}  // namespace

void runFormula(const Call& call) {
  require(call.outputCount == 1 && call.parameterCount > 0, "expected one output and a step");
  if (call.extents[0].size == 0) return;
  std::byte* singles[kMaxOperands];
  for (int k = 0; k < call.inputCount; ++k) {
    require(call.extents[k + 1].size > 0, "an empty input cannot fill an output");
    singles[k] = call.input(k).data;
  }
  runPass({keptProgram(FormulaKey(call)), call.output(), 0, call.arrays, singles});
}

}  // namespace ndlane
