// Distances between a block of queries and a block of a corpus.
//
// A matrix product gives them all quickly, but cancels where two points are close beside their
// size. So it serves as an estimate, and direct sums settle whatever it leaves in doubt.
#pragma once

#include <vector>

#include "linalg/dense/matrix.h"
#include "ops/call.h"

namespace ndlane {

enum class Metric { Euclidean, SquaredEuclidean, Cosine, Dot };

// The rows of a matrix of any dtype and strides.
struct Points {
  explicit Points(const Strided& array)
      : tile{array.data, array.dtype, array.strides[0], array.strides[1]},
        count(array.shape[0]),
        length(array.shape[1]) {}

  Tile tile;
  Index count, length;
};

// Up to this many queries, direct sums are as fast as a product.
inline constexpr Index kFewQueries = 3;
// For points up to this length, a matrix of products costs more to write than to compute.
inline constexpr Index kShortPoint = 8;

// Euclidean distances stay squared here.
template <class T>
class Comparison {
 public:
  // The rows of the corpus that are taken at a time: they and their products fit the second-level
  // cache.
  static Index blockFor(Index length, Index queries) {
    const Index bytes = queries <= kFewQueries ? 1 << 20 : 384 << 10;
    return std::clamp<Index>(bytes / ((length + queries) * Index{sizeof(T)}) / 24 * 24, 24, 1536);
  }

  Comparison(Metric metric, const Points& corpus, const Points& queries, Index first, Index count)
      : metric_(metric),
        corpus_(corpus),
        count_(count),
        length_(corpus.length),
        block_(blockFor(length_, count)),
        kernels_(kernels().distances.of<T>()),
        queries_(count, length_, Major::Row),
        turned_(isDirect() ? 0 : length_, count, Major::Row),
        products_(block_, count, Major::Row),
        querySizes_(count),
        sums_(block_),
        sizes_(block_) {
    if (length_ > 0) copyTile(queries.tile.from(first, 0), tileOf(queries_), count, length_);
    for (Index j = 0; j < count; ++j)
      measure(Measure::Product, tileOf(queries_).from(j, 0), 1, j, &querySizes_[j], nullptr);
    if (isDirect()) return;
    copy(queries_.transposed(), turned_);
    for (Index j = 0; j < count && metric == Metric::Cosine; ++j) {
      for (Index k = 0; k < length_; ++k) turned_(k, j) /= std::sqrt(querySizes_[j]);
    }
  }

  Index block() const { return block_; }
  bool isDirect() const { return count_ <= kFewQueries; }
  bool isEuclidean() const { return metric_ <= Metric::SquaredEuclidean; }
  T querySize(Index j) const { return querySizes_[j]; }

  // From now on the products of a row come from screen(), if that is faster.
  void screenRowByRow() { screens_ = count_ == kQueryBlock && length_ <= kShortPoint; }

  // Turns to the rows from `first` on, and returns how many. Unless it is direct or screens them,
  // it multiplies them.
  Index moveTo(Index first) {
    checkAbort();
    const Index rows = std::min(block_, corpus_.count - first);
    rows_ = corpus_.tile.from(first, 0);
    const bool readable =
        isDirect() ? kernels_.measure[code(rows_.dtype)][0] != nullptr : rows_.dtype == kDTypeOf<T>;
    if (!readable || rows_.columnStride != 1) {
      const Tile cast = tileOf(rowMajor(cast_.reserve(block_ * length_), rows, length_));
      if (length_ > 0) copyTile(rows_, cast, rows, length_);
      rows_ = cast;
    }
    if (isDirect()) return rows;
    if (!screens_)
      gemm(products_.block(0, 0, rows, count_),
           {reinterpret_cast<const T*>(rows_.data), rows, length_, rows_.rowStride, 1}, turned_);
    if (metric_ != Metric::Dot)
      measure(Measure::ProductAndSize, rows_, rows, 0, sums_.data(), sizes_.data());
    return rows;
  }

  // For a row of the block, a distance is about offset + scale·product, plus the query's size if
  // it is Euclidean.
  struct Estimates {
    const T* products;
    T scale, offset;
  };
  Estimates estimates(Index row) const {
    const T* products = &products_(screens_ ? 0 : row, 0);
    if (metric_ == Metric::Dot) return {products, -1, 0};
    return {products, isEuclidean() ? -2 : -1 / std::sqrt(sizes_[row]),
            isEuclidean() ? sizes_[row] : 1};
  }

  // False if the row is sure to be beyond the bound of every query.
  bool screen(Index row, const T* bounds, T scale, T offset) const {
    return !screens_ ||
           kernels_.isAnyWithin({turned_.data, turned_.rowStride, length_, bounds, products_.data},
                                reinterpret_cast<const T*>(rows_.data) + row * rows_.rowStride,
                                scale, offset);
  }

  // The distances of some rows of the block from query j, by direct sums. Valid until the next
  // call.
  const T* direct(Index row, Index rows, Index j) const {
    T *sums = &sums_[row], *sizes = &sizes_[row];
    measure(isEuclidean()            ? Measure::Difference
            : metric_ == Metric::Dot ? Measure::Product
                                     : Measure::ProductAndSize,
            rows_.from(row, 0), rows, j, sums, sizes);
    for (Index i = 0; i < rows && metric_ == Metric::Dot; ++i) sums[i] = -sums[i];
    for (Index i = 0; i < rows && metric_ == Metric::Cosine; ++i) {
      const double squares = double{sizes[i]} * querySizes_[j];
      const double size = std::isnormal(squares)
                              ? std::sqrt(squares)
                              : std::sqrt(double{sizes[i]}) * std::sqrt(double{querySizes_[j]});
      sums[i] = static_cast<T>(std::clamp(1 - sums[i] / size, 0.0, 2.0));
    }
    return sums;
  }

 private:
  static Tile tileOf(MatrixView<T> a) {
    return {reinterpret_cast<std::byte*>(a.data), kDTypeOf<T>, a.rowStride, 1};
  }

  void measure(Measure what, const Tile& rows, Index count, Index j, T* sums, T* sizes) const {
    kernels_.measure[code(rows.dtype)][static_cast<int>(what)](
        {rows.data, count, rows.rowStride, length_, &queries_(j, 0), sums, sizes});
  }

  const Metric metric_;
  const Points& corpus_;
  const Index count_, length_, block_;
  const DistanceKernels<T>& kernels_;
  const Matrix<T> queries_, turned_, products_;
  const Buffer<T> querySizes_, sums_, sizes_;
  Scratch<T> cast_;
  Tile rows_{};
  bool screens_ = false;
};

inline void requirePoints(const Call& call) {
  require(call.input(0).rank == 2 && call.input(1).rank == 2 &&
              call.input(0).shape[1] == call.input(1).shape[1],
          "expected two matrices of one width");
  for (int k = 0; k < call.outputCount; ++k) {
    require(call.output(k).rank == 2 && call.output(k).isContiguous() &&
                call.output(k).shape[0] == call.input(0).shape[0],
            "an output has the wrong shape");
  }
}

}  // namespace ndlane
