// A fused program, checked, and with its values given places in a few buffers.
//
// It works on a domain: a shape, of which some axes may be reduced. A value has either an element
// for each point of the domain, or one for each result of the reductions.
#pragma once

#include <vector>

#include "kernels/signatures.h"
#include "ops/call.h"

namespace ndlane {

// With their arguments. lib/fuse/program.ts writes these as float64 words: the opcode, the dtype
// and the level of the value, and four arguments. An instruction's value has that one's number.
enum class Opcode {
  Load,     // operand, whether a repeated element may stay single
  Literal,  // its place among the literals
  Map,      // up to three values, kernel
  Cast,     // value
  Expand,   // value: repeats each result along its row
  Reduce,   // value, kernel, divisor, whether to take the root
  Store,    // value, operand
};

enum class Level { Element, Result };

struct Instruction {
  Opcode opcode;
  DType dtype;
  Level level;
  int sources[kMaxArity] = {-1, -1, -1};
  // For a Map, the output that it may write to directly, if any.
  int operand = -1;
  bool maySkipRepeats = false;
  const std::byte* literal = nullptr;
  const MapKernel* map = nullptr;
  const ReduceKernel* reduction = nullptr;
  double divisor = 1;
  bool takesRoot = false;
  int buffer = -1;
};

struct Program {
  // The last two inputs are the words and the literals. The words start with the domain's rank, its
  // lengths and a bit for each reduced axis.
  explicit Program(const Call& call);

  Strided domain;
  uint64_t reducedAxes;
  int operandCount;
  std::vector<Instruction> instructions;
  std::vector<int> reductions;  // the numbers of those instructions
  int bufferCount = 0;
  Index widestItem = 4;
  // Whether elements depend on results, which needs whole rows in a tile.
  bool expands = false;
  // For one point of the domain, in the thread pool's units.
  double work = 0;

 private:
  void read(const Call& call, const double* words);
  void assignBuffers();
};

}  // namespace ndlane
