#include "ops/index/indices.h"

#include <cmath>
#include <cstdio>
#include <string>

#include "ops/copy.h"
#include "ops/routines.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

std::string written(double value) {
  if (!std::isfinite(value)) return value != value ? "NaN" : value > 0 ? "Infinity" : "-Infinity";
  char text[32];
  std::snprintf(text, sizeof text, "%.16g", value);
  return text;
}

[[noreturn]] void refuse(const std::string& index, const IndexRule& rule) {
  const std::string length = std::to_string(rule.length);
  throw Error(ErrorKind::Index,
              "index " + index + " is out of range for " +
                  (rule.axis < 0 ? length + " elements"
                                 : "axis " + written(rule.axis) + " of length " + length));
}

template <class T>
NDLANE_NOINLINE Index bringInside(T given, const IndexRule& rule) {
  if constexpr (std::is_floating_point_v<T>) {
    if (given != std::trunc(given)) {
      throw Error(ErrorKind::Index, "an index must be a whole number, got " + written(given));
    }
    if (!(std::fabs(given) < 0x1p63)) refuse(written(given), rule);
  } else if (std::is_unsigned_v<T> && static_cast<Index>(given) < 0) {
    refuse(std::to_string(given), rule);
  }
  const auto index = static_cast<Index>(given);
  const Index length = rule.length;
  if (length > 0 && rule.bounds == Bounds::Clip) return std::clamp<Index>(index, 0, length - 1);
  if (length > 0 && rule.bounds == Bounds::Wrap) return (index % length + length) % length;
  if (rule.bounds == Bounds::FromEnd && index < 0 && index >= -length) return index + length;
  refuse(std::to_string(index), rule);
}

// Replaces each T by an Index.
template <class T>
void checkRun(std::byte* data, Index count, const IndexRule& rule) {
  const auto length = static_cast<T>(rule.length);
  parallelRanges(count, 24, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const T given = reinterpret_cast<const T*>(data)[i];
      const bool inside =
          given >= 0 && given < length && static_cast<T>(static_cast<Index>(given)) == given;
      reinterpret_cast<Index*>(data)[i] =
          inside ? static_cast<Index>(given) : bringInside(given, rule);
    }
  });
}

}  // namespace

Strided checkedIndices(const Strided& given, const IndexRule& rule, ScratchBlock& memory) {
  const DType wide = given.dtype > DType::UInt64    ? DType::Float64
                     : given.dtype == DType::UInt64 ? DType::UInt64
                                                    : DType::Int64;
  Strided copy = compactCopy(given, wide, memory);
  withType(Types<int64_t, uint64_t, double>{}, wide,
           [&]<class T>() { checkRun<T>(copy.data, distinctCount(copy), rule); });
  copy.dtype = DType::Int64;
  return copy;
}

void runIndices(const Call& call) {
  ScratchBlock memory;
  const IndexRule rule{call.whole(0), call.choice(1, Bounds::Strict), call.number(2)};
  copyArray(checkedIndices(call.input(), rule, memory), call.output());
}

}  // namespace ndlane
