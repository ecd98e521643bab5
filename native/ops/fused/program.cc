#include "ops/fused/program.h"

#include <algorithm>

#include "targets/active.h"

namespace ndlane {
namespace {

constexpr Index kInstructionWords = 7;

Index below(double word, Index limit) {
  require(word >= 0 && word < static_cast<double>(limit), "the program has a number out of range");
  return static_cast<Index>(word);
}

}  // namespace

Program::Program(const Call& call) : operandCount(call.outputCount + call.inputCount - 2) {
  require(call.inputCount >= 2, "the program is missing");
  const Strided& code = call.arrays[operandCount];
  require(code.dtype == DType::Float64 && code.isContiguous() && code.size() >= 2,
          "expected a program");
  const double *word = code.as<double>(), *end = word + code.size();
  domain = {nullptr,
            DType::Bool,
            static_cast<int>(below(*word++, std::min<Index>(kMaxRank + 1, code.size() - 1))),
            {},
            {}};
  double size = 1;
  for (int axis = 0; axis < domain.rank; ++axis)
    size *= static_cast<double>(domain.shape[axis] = below(*word++, Index{1} << 50));
  require(size > 0 && size < 0x1p50, "the domain is empty or too large");
  domain.setContiguousStrides();
  reducedAxes = below(*word++, Index{1} << domain.rank);
  instructions.reserve((end - word) / kInstructionWords);
  for (; end - word >= kInstructionWords; word += kInstructionWords) read(call, word);
  assignBuffers();
}

void Program::read(const Call& call, const double* words) {
  Instruction next{static_cast<Opcode>(below(words[0], static_cast<Index>(Opcode::Store) + 1)),
                   static_cast<DType>(below(words[1], kDTypeCount)),
                   static_cast<Level>(below(words[2], 2))};
  const double* arguments = words + 3;
  const auto source = [&](int k, Level level, bool maySkipRepeats = false) -> Instruction& {
    Instruction& found = instructions[next.sources[k] = static_cast<int>(
                                          below(arguments[k], std::ssize(instructions)))];
    require(found.opcode != Opcode::Store && found.level == level &&
                (maySkipRepeats || !found.maySkipRepeats),
            "a value does not fit its use");
    return found;
  };
  const auto expect = [](bool fits) {
    require(fits, "an instruction has the wrong dtype or level");
  };
  Index cost = 1;
  switch (next.opcode) {
    case Opcode::Load:
      next.operand = call.outputCount + static_cast<int>(below(arguments[0], call.inputCount - 2));
      next.maySkipRepeats = arguments[1] != 0;
      break;
    case Opcode::Literal: {
      const Strided& literals = call.arrays[operandCount + 1];
      require(literals.dtype == DType::Complex128 && literals.isContiguous(), "expected literals");
      next.literal = literals.data + below(arguments[0], literals.size()) * kLargestItem;
      next.maySkipRepeats = true;
      cost = 0;
      break;
    }
    case Opcode::Map: {
      const Instruction* last = nullptr;
      int arity = 0;
      for (; arity < kMaxArity && arguments[arity] >= 0; ++arity)
        last = &source(arity, next.level, true);
      expect(last != nullptr);
      next.map = &kernels().maps.get(below(arguments[3], 1 << 16), last->dtype);
      expect(next.map->arity == arity && next.map->outputType == next.dtype);
      for (int k = 0; k < arity; ++k)
        expect(instructions[next.sources[k]].dtype == next.map->inputTypes[k]);
      cost = next.map->cost;
      break;
    }
    case Opcode::Cast: source(0, next.level); break;
    case Opcode::Expand:
      expect(source(0, Level::Result).dtype == next.dtype && next.level == Level::Element);
      expands = true;
      break;
    case Opcode::Reduce: {
      const DType dtype = source(0, Level::Element).dtype;
      next.reduction = &kernels().reductions.get(below(arguments[1], 1 << 16), dtype);
      next.divisor = arguments[2];
      next.takesRoot = arguments[3] != 0;
      expect(!next.reduction->centred && next.level == Level::Result &&
             next.dtype == (next.reduction->locates ? DType::Int64 : dtype));
      reductions.push_back(static_cast<int>(instructions.size()));
      break;
    }
    case Opcode::Store: {
      Instruction& stored = source(0, next.level, true);
      next.operand = static_cast<int>(below(arguments[1], call.outputCount));
      expect(stored.dtype == next.dtype);
      if (stored.opcode == Opcode::Map) stored.operand = next.operand;
    }
  }
  widestItem = std::max(widestItem, itemSize(next.dtype));
  if (next.level == Level::Element) work += static_cast<double>(cost * itemSize(next.dtype));
  instructions.push_back(next);
}

// A buffer is free again after the last use of its value. A load keeps its own, in case the next
// tile needs the same elements.
void Program::assignBuffers() {
  const auto count = static_cast<int>(instructions.size());
  std::vector<int> lastUse(count), free;
  for (int number = 0; number < count; ++number) {
    for (const int source : instructions[number].sources) {
      if (source >= 0) lastUse[source] = number;
    }
  }
  for (int number = 0; number < count; ++number) {
    Instruction& each = instructions[number];
    if (each.opcode == Opcode::Load ||
        (free.empty() && each.opcode != Opcode::Literal && each.opcode != Opcode::Store)) {
      each.buffer = bufferCount++;
    } else if (each.opcode != Opcode::Literal && each.opcode != Opcode::Store) {
      each.buffer = free.back();
      free.pop_back();
    }
    for (const int source : each.sources) {
      if (source < 0 || lastUse[source] != number) continue;
      lastUse[source] = -1;
      if (instructions[source].opcode > Opcode::Literal)
        free.push_back(instructions[source].buffer);
    }
  }
}

}  // namespace ndlane
