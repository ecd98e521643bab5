// The chain kernel. It uses the same operations as the elementwise kernels, so results match bit
// for bit.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

// Loads and stores of whole vectors. Each kind of strip adds `at`, the offset of its nth vector.
template <class T, int kVectors>
struct WholeVectors {
  static constexpr int kCount = kVectors;

  NDLANE_INLINE static Vec<T> read(const T* from) { return load(from); }
  NDLANE_INLINE static void write(T* to, Vec<T> v) { store(to, v); }
  NDLANE_INLINE static Mask<T> readTruth(const Bool* from) { return loadMask<T>(from); }
  NDLANE_INLINE static void writeTruth(Bool* to, Mask<T> m) { storeMask(to, m); }
};

// The vectors in a strip: as many as leave a few registers free, of AVX-512's 32 or AVX2's 16.
// Finding the next link takes as long as a light op on eight vectors.
inline constexpr int kStripVectors = kLanes<uint8_t> == 64 ? 16 : 12;

template <class T>
struct FullStrip : WholeVectors<T, kStripVectors> {
  NDLANE_INLINE static Index at(int vector) { return vector * kLanes<T>; }
};

// A strip of between one and `kVectors` vectors. Those that would pass its end overlap its last
// elements instead.
template <class T, int kVectors>
struct ShortStrip : WholeVectors<T, kVectors> {
  Index last;

  NDLANE_INLINE Index at(int vector) const { return std::min<Index>(vector * kLanes<T>, last); }
};

// A strip of less than one vector.
template <class T>
struct PartialStrip {
  static constexpr int kCount = 1;
  Index length;

  NDLANE_INLINE static Index at(int /*vector*/) { return 0; }
  NDLANE_INLINE Vec<T> read(const T* from) const { return loadPartial(from, length); }
  NDLANE_INLINE void write(T* to, Vec<T> v) const { storePartial(to, v, length); }
  NDLANE_INLINE Mask<T> readTruth(const Bool* from) const {
    Bool lanes[kLanes<T>] = {};
    std::memcpy(lanes, from, length);
    return loadMask<T>(lanes);
  }
  NDLANE_INLINE void writeTruth(Bool* to, Mask<T> m) const {
    Bool lanes[kLanes<T>];
    storeMask(lanes, m);
    std::memcpy(to, lanes, length);
  }
};

// The vectors of one strip. Nothing here is called or indexed at run time, so they are registers.
template <class T, class Strip>
class StripRegisters {
 public:
  NDLANE_INLINE StripRegisters(Strip strip, Index row, Index column)
      : strip_(strip), row_(row), column_(column) {
    each([](Vec<T>& v, int) { v = zeros<T>(); });
  }

  NDLANE_INLINE void run(const Link& link, const ChainOperand* operands) {
    using V = Vec<T>;
    const ChainOperand& other = operands[link.operand];
    switch (link.op) {
      case LinkOp::Load: return combine(other, [](V, V b) { return b; });
      case LinkOp::LoadTruth: return loadTruth(other);
      case LinkOp::Store: {
        T* to = start<T>(other);
        return each([&](V& v, int k) { strip_.write(to + strip_.at(k), v); });
      }
      case LinkOp::StoreTruth: {
        Bool* to = start<Bool>(other);
        return each([&](V& v, int k) { strip_.writeTruth(to + strip_.at(k), !(v == 0)); });
      }
      case LinkOp::Select: return choose(other, operands[link.second]);
      case LinkOp::Add: return combine(other, [](V a, V b) { return a + b; });
      case LinkOp::Subtract: return combine(other, [](V a, V b) { return a - b; });
      case LinkOp::SubtractFrom: return combine(other, [](V a, V b) { return b - a; });
      case LinkOp::Multiply: return combine(other, [](V a, V b) { return a * b; });
      case LinkOp::Minimum: return combine(other, [](V a, V b) { return minimum(a, b); });
      case LinkOp::MinimumAfter: return combine(other, [](V a, V b) { return minimum(b, a); });
      case LinkOp::Maximum: return combine(other, [](V a, V b) { return maximum(a, b); });
      case LinkOp::MaximumAfter: return combine(other, [](V a, V b) { return maximum(b, a); });
      case LinkOp::Less: return combine(other, [](V a, V b) { return truth(a < b); });
      case LinkOp::Greater: return combine(other, [](V a, V b) { return truth(b < a); });
      case LinkOp::LessOrEqual: return combine(other, [](V a, V b) { return truth(a <= b); });
      case LinkOp::GreaterOrEqual: return combine(other, [](V a, V b) { return truth(b <= a); });
      case LinkOp::Equal: return combine(other, [](V a, V b) { return truth(a == b); });
      case LinkOp::Unequal: return combine(other, [](V a, V b) { return truth(!(a == b)); });
      case LinkOp::And: return combine(other, [](V a, V b) { return a & b; });
      case LinkOp::Or: return combine(other, [](V a, V b) { return a | b; });
      case LinkOp::Xor: return combine(other, [](V a, V b) { return a ^ b; });
      case LinkOp::Negate: return each([](V& v, int) { v = -v; });
      case LinkOp::Absolute: return each([](V& v, int) { v = abs(v); });
      case LinkOp::Square: return each([](V& v, int) { v = v * v; });
      case LinkOp::IsZero: return each([](V& v, int) { v = truth(v == 0); });
      case LinkOp::IsNonzero: return each([](V& v, int) { v = truth(!(v == 0)); });
      default: break;
    }
    if constexpr (kIsFloat<T>) {
      switch (link.op) {
        case LinkOp::Divide: return combine(other, [](V a, V b) { return a / b; });
        case LinkOp::DivideInto: return combine(other, [](V a, V b) { return b / a; });
        case LinkOp::Root: return each([](V& v, int) { v = sqrt(v); });
        case LinkOp::Rectify: return each([](V& v, int) { v = select(v < 0, zeros<T>(), v); });
        case LinkOp::IsNan: return each([](V& v, int) { v = truth(isNan(v)); });
        case LinkOp::IsFinite: return each([](V& v, int) { v = truth(isFinite(v)); });
        default: break;
      }
    }
  }

 private:
  NDLANE_INLINE static Vec<T> truth(Mask<T> m) { return select(m, splat(T{1}), zeros<T>()); }

  template <class Element>
  NDLANE_INLINE Element* start(const ChainOperand& operand) const {
    return reinterpret_cast<Element*>(operand.data + row_ * operand.rowBytes) +
           (column_ & operand.columnMask);
  }

  template <class Action>
  NDLANE_INLINE void each(Action action) {
    NDLANE_UNROLL
    for (int k = 0; k < Strip::kCount; ++k) action(vectors_[k], k);
  }

  template <class Function>
  NDLANE_INLINE void combine(const ChainOperand& operand, Function function) {
    const T* from = start<T>(operand);
    if (!operand.repeats)
      return each([&](Vec<T>& v, int k) { v = function(v, strip_.read(from + strip_.at(k))); });
    const Vec<T> repeated = splat(*from);
    each([&](Vec<T>& v, int) { v = function(v, repeated); });
  }

  NDLANE_INLINE void loadTruth(const ChainOperand& operand) {
    const Bool* from = start<Bool>(operand);
    if (!operand.repeats)
      return each([&](Vec<T>& v, int k) { v = truth(strip_.readTruth(from + strip_.at(k))); });
    const Vec<T> repeated = splat(static_cast<T>(*from != Bool{}));
    each([&](Vec<T>& v, int) { v = repeated; });
  }

  NDLANE_INLINE void choose(const ChainOperand& ifTrue, const ChainOperand& ifFalse) {
    const T *a = start<T>(ifTrue), *b = start<T>(ifFalse);
    each([&](Vec<T>& v, int k) {
      v = select(v == 0, ifFalse.repeats ? splat(*b) : strip_.read(b + strip_.at(k)),
                 ifTrue.repeats ? splat(*a) : strip_.read(a + strip_.at(k)));
    });
  }

  const Strip strip_;
  const Index row_, column_;
  Vec<T> vectors_[Strip::kCount];
};

template <class T, class Strip>
NDLANE_NOINLINE NDLANE_FLATTEN void runStrips(std::span<const Link> links,
                                              const ChainOperand* operands, Strip strip, Index row,
                                              Index column, Index end) {
  for (; column < end; column += Strip::kCount * kLanes<T>) {
    StripRegisters<T, Strip> registers(strip, row, column);
    for (const Link& link : links) registers.run(link, operands);
  }
}

// Runs the links over each row. Strips must not overlap each other, so a row is cut such that no
// strip is shorter than a vector, unless the whole row is.
template <class T>
void runChain(std::span<const Link> links, const ChainOperand* operands, Index rows, Index columns,
              const ChainOperand& aligned) {
  constexpr Index kWidth = kLanes<T>, kFull = FullStrip<T>::kCount * kWidth, kShort = kFull / 2,
                  kLongRow = 8 * kFull;
  static_assert(kFull * sizeof(T) <= kStripBytes);
  for (Index row = 0; row < rows; ++row) {
    if constexpr (kWidth > 1) {
      if (columns < kWidth) {
        runStrips<T>(links, operands, PartialStrip<T>{columns}, row, 0, 1);
        continue;
      }
    }
    Index column = 0;
    const auto runShort = [&](Index length) {
      const Index last = length - kWidth, end = column + 1;
      if (length > kFull / 4)
        runStrips<T>(links, operands, ShortStrip<T, kStripVectors / 2>{{}, last}, row, column, end);
      else
        runStrips<T>(links, operands, ShortStrip<T, kStripVectors / 4>{{}, last}, row, column, end);
      column += length;
    };
    const auto address = reinterpret_cast<uintptr_t>(aligned.data + row * aligned.rowBytes);
    const auto head = static_cast<Index>((0 - address) / sizeof(T) % kWidth);
    if (columns >= kLongRow && head > 0) runShort(kWidth + head);
    const Index left = columns - column;
    const Index full = (left % kFull == 0 ? left : left - kWidth) / kFull * kFull;
    if (full > 0) runStrips<T>(links, operands, FullStrip<T>{}, row, column, column + full);
    for (column += full; columns - column > kShort;)
      runShort(std::min(kShort, columns - column - kWidth));
    if (column < columns) runShort(columns - column);
  }
}

inline void addChains(KernelTable& table) {
  forEachType(ChainTypes{}, [&]<class T>() {
    if constexpr (kHasIntegers || kIsFloat<T>) table.chains[code(kDTypeOf<T>)] = &runChain<T>;
  });
}

}  // namespace ndlane::NDLANE_TARGET
