// Chains: sequences of cheap elementwise steps (links), run on a few vectors at a time (a strip),
// which stay in registers from link to link.
#pragma once

#include <span>

#include "base/dtype.h"

namespace ndlane {

// What a link does to the strip. A "truth" is a bool held as 0 or 1 in the chain's element type.
enum class LinkOp : uint8_t {
  Load,
  LoadTruth,  // from bool
  Store,
  StoreTruth,
  Select,  // the first operand where the strip is not zero, and else the second
  // strip = op(strip, operand)
  Add,
  Subtract,
  Multiply,
  Divide,
  Minimum,
  Maximum,
  Less,
  LessOrEqual,
  Equal,
  Unequal,
  And,
  Or,
  Xor,
  // strip = op(operand, strip)
  SubtractFrom,
  DivideInto,
  MinimumAfter,
  MaximumAfter,
  Greater,
  GreaterOrEqual,
  // strip = op(strip)
  Negate,
  Absolute,
  Square,
  Root,
  Rectify,
  IsZero,
  IsNonzero,
  IsNan,
  IsFinite,
};

struct Link {
  LinkOp op;
  uint16_t operand = 0, second = 0;
};

// The most bytes of a strip, on any instruction set.
inline constexpr Index kStripBytes = 1024;

struct ChainOperand {
  std::byte* data;
  Index rowBytes;
  // ANDed with the column: all ones for an array, zero for a one-strip temporary and for `repeats`.
  Index columnMask;
  // Whether one element stands for each whole row.
  bool repeats;
};

// Each strip is loaded before it is stored, so an operand may be both read and written. Long rows
// are cut so that the stores to `aligned` lie on cache lines.
using ChainKernel = void (*)(std::span<const Link> links, const ChainOperand* operands, Index rows,
                             Index columns, const ChainOperand& aligned);

using ChainTypes = Types<float, double, int32_t, uint8_t>;

}  // namespace ndlane
