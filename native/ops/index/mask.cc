// Finding, reading and writing the elements at which a mask is true.
#include <cstring>

#include "ops/index/carrier.h"
#include "ops/routines.h"
#include "runtime/scratch.h"
#include "runtime/thread_pool.h"
#include "targets/active.h"

namespace ndlane {
namespace {

// A mask as bits. It is read just once, so it does no harm if another thread changes it.
class TruePositions {
 public:
  explicit TruePositions(const Strided& mask)
      : size_(mask.size()),
        pieces_(ceilDiv(size_, kPiece)),
        words_(ceilDiv(size_, kWord)),
        starts_(pieces_ + 1) {
    require(mask.dtype == DType::Bool && mask.isContiguous(), "expected a contiguous mask");
    parallelRanges(pieces_, kStreamedByte * kPiece, [&](Index begin, Index end) {
      for (Index piece = begin; piece < end; ++piece) {
        const Index first = piece * kPiece;
        starts_[piece + 1] = kernels().packMask(
            mask.as<Bool>() + first, std::min(kPiece, size_ - first), &words_[first / kWord]);
      }
    });
    starts_[0] = 0;
    for (Index piece = 0; piece < pieces_; ++piece) starts_[piece + 1] += starts_[piece];
  }

  Index count() const { return starts_[pieces_]; }

  // Calls `visit(rank, position, length)` for runs of true elements. `rank` counts those before.
  template <class Visit>
  void forEach(Index workPerElement, const Visit& visit) const {
    if (count() == 0) return;
    const double work = static_cast<double>(count()) * static_cast<double>(workPerElement);
    parallelRanges(pieces_, kStreamedByte * (work / static_cast<double>(pieces_) + kPiece),
                   [&](Index begin, Index end) {
                     for (Index piece = begin; piece < end; ++piece) visitPiece(piece, visit);
                   });
  }

 private:
  static constexpr Index kWord = 64, kPiece = 64 * kWord;

  // The empty words are found first and without a branch, which a sparse mask would mispredict.
  template <class Visit>
  NDLANE_INLINE void visitPiece(Index piece, const Visit& visit) const {
    const Index first = piece * kPiece;
    const uint64_t* words = &words_[first / kWord];
    uint64_t occupied = 0;
    for (Index k = ceilDiv(std::min(kPiece, size_ - first), kWord); k-- > 0;)
      occupied = 2 * occupied + (words[k] != 0);
    for (Index rank = starts_[piece]; occupied != 0; occupied &= occupied - 1) {
      const int k = std::countr_zero(occupied);
      rank = visitWord(words[k], rank, first + k * kWord, visit);
    }
  }

  static uint64_t withoutFirstRun(uint64_t bits) { return bits & (bits + (bits & (0 - bits))); }

  // Short runs of changing lengths cost more in mispredicted branches than single elements do.
  template <class Visit>
  static NDLANE_INLINE Index visitWord(uint64_t bits, Index rank, Index first, const Visit& visit) {
    const bool hasLongRuns = (bits & bits >> 1) != 0 && withoutFirstRun(withoutFirstRun(bits)) == 0;
    for (; hasLongRuns && bits != 0; bits = withoutFirstRun(bits)) {
      const int start = std::countr_zero(bits), length = std::countr_one(bits >> start);
      visit(rank, first + start, Index{length});
      rank += length;
    }
    for (; bits != 0; bits &= bits - 1) visit(rank++, first + std::countr_zero(bits), Index{1});
    return rank;
  }

  Index size_, pieces_;
  Scratch<uint64_t> words_;
  Scratch<Index> starts_;
};

// `whole` as a row for each element of the mask.
struct Rows {
  Rows(const Strided& whole, const Strided& mask) {
    require(mask.rank <= whole.rank && std::equal(mask.shape, mask.shape + mask.rank, whole.shape),
            "the mask does not match the first axes");
    require(whole.isContiguous() || (whole.rank == 1 && mask.rank == 1),
            "expected a vector or a contiguous array");
    for (int axis = mask.rank; axis < whole.rank; ++axis) width *= whole.shape[axis];
    stride = whole.isContiguous() ? width : whole.strides[0];
  }

  Index width = 1, stride;
};

// Copies `count` rows of `width` elements. One side has gaps only if the width is 1.
template <class T>
NDLANE_INLINE void copyRows(const T* from, Index fromStride, T* to, Index toStride, Index count,
                            Index width) {
  if (count == 1 && width == 1) {
    *to = *from;
  } else if (fromStride == width && toStride == width) {
    std::memcpy(to, from, count * width * sizeof(T));
  } else {
    for (Index i = 0; i < count; ++i) to[i * toStride] = from[i * fromStride];
  }
}

// Finding an element and missing the cache for it takes about as long as moving these bytes.
constexpr Index kWorkToFind = 48;

void requireCount(const Strided& rows, Index size) {
  require(rows.isContiguous() && rows.size() == size, "the mask has changed since it was counted");
}

}  // namespace

void runCountTrue(const Call& call) {
  require(call.output().dtype == DType::Float64 && call.output().size() == 1,
          "expected room for a count");
  *call.output().as<double>() = static_cast<double>(TruePositions(call.input()).count());
}

void runNonzero(const Call& call) {
  const Strided& out = call.output();
  const TruePositions positions(call.input());
  requireCount(out, positions.count());
  withType(Types<int32_t, int64_t>{}, out.dtype, [&]<class T>() {
    positions.forEach(kWorkToFind, [to = out.as<T>()](Index rank, Index position, Index length) {
      for (Index i = 0; i < length; ++i) to[rank + i] = static_cast<T>(position + i);
    });
  });
}

void runCompress(const Call& call) {
  const Strided &picked = call.output(), &whole = call.input(0), &mask = call.input(1);
  require(picked.dtype == whole.dtype, "the dtypes differ");
  const auto [width, stride] = Rows(whole, mask);
  const TruePositions positions(mask);
  requireCount(picked, positions.count() * width);
  if (width == 0) return;
  withCarrier(whole.dtype, [&, width = width, stride = stride]<class T>() {
    positions.forEach(
        kWorkToFind + 2 * width * Index{sizeof(T)},
        [=, from = whole.as<T>(), to = picked.as<T>()](Index rank, Index position, Index length) {
          copyRows(from + position * stride, stride, to + rank * width, width, length, width);
        });
  });
}

void runExpand(const Call& call) {
  const Strided &whole = call.output(), &values = call.input(0), &mask = call.input(1);
  require(values.dtype == whole.dtype, "the dtypes differ");
  const auto [width, stride] = Rows(whole, mask);
  const TruePositions positions(mask);
  const bool fills = values.size() == 1;
  if (!fills) requireCount(values, positions.count() * width);
  if (width == 0) return;
  withCarrier(whole.dtype, [&, width = width, stride = stride]<class T>() {
    const Index work = kWorkToFind + 2 * width * Index{sizeof(T)};
    const T* from = values.as<T>();
    T* to = whole.as<T>();
    if (fills) {
      const Index step = width == 1 ? stride : 1;
      positions.forEach(work, [=, value = *from](Index, Index position, Index length) {
        if (step == 1) return void(std::fill_n(to + position * stride, length * width, value));
        for (Index i = 0; i < length; ++i) to[(position + i) * step] = value;
      });
    } else {
      positions.forEach(work, [=](Index rank, Index position, Index length) {
        copyRows(from + rank * width, width, to + position * stride, stride, length, width);
      });
    }
  });
}

}  // namespace ndlane
