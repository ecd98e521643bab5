// Chooses the path for a product from its shape.
#include "linalg/gemm.h"

#include "linalg/gemm_blocked.h"
#include "ops/copy.h"
#include "ops/map.h"

namespace ndlane {
namespace {

// A product with a small result and a long depth is cut along the depth, which gives threads
// something to share and keeps long sums accurate.
constexpr Index kSmallResult = 128 * 128;
constexpr Index kLongDepth = 16384;
// So is a row by a large matrix, since threads then read whole rows of it, one after another. These
// are the bytes of a part, and of the longest row for which that was measured to pay.
constexpr Index kStreamedPart = 192 << 10, kLongestStreamedRow = 32 << 10;
// Up to this many rows, packing a transposed b costs more than the product itself.
constexpr Index kSkinnyRows = 32;
// A transposed a is packed again for each block of b's columns. From this many columns on it is
// cheaper to turn it once, if the copy is small enough to come from warm scratch memory.
constexpr Index kManyColumns = 640;
constexpr Index kTurnedBytes = 16 << 20;
// Up to this many rows and this depth, setting up the tiles costs more than they save.
constexpr Index kTiny = 5;

template <class T>
void combine(Update update, T* into, const T* operand, Index count) {
  static const size_t kAdd = kernels().maps.numberOf("add"),
                      kSubtract = kernels().maps.numberOf("sub");
  const MapInput inputs[] = {{reinterpret_cast<const std::byte*>(into), 1},
                             {reinterpret_cast<const std::byte*>(operand), 1}};
  applyKernel(kernels().maps.get(update == Update::Add ? kAdd : kSubtract, kDTypeOf<T>), inputs,
              reinterpret_cast<std::byte*>(into), count);
}

// Lets `work` update a row-major copy of c.
template <class T, class Work>
void inRowMajor(MatrixView<T> c, Update update, const Work& work) {
  const Scratch<T> memory(c.rows * c.columns);
  const MatrixView<T> copy = rowMajor(memory.data(), c.rows, c.columns);
  if (update != Update::Assign) copyArray(stridedOf(c), stridedOf(copy));
  work(copy);
  copyArray(stridedOf(copy), stridedOf(c));
}

template <class T>
NDLANE_NOINLINE void multiplyInParts(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b,
                                     Update update, Index mostParts) {
  const Index size = c.rows * c.columns, depth = a.columns;
  const auto parts = static_cast<Index>(std::bit_floor<uint64_t>(std::min<Index>(mostParts, 32)));
  const Scratch<T> sums(parts * size);
  parallelRanges(
      parts, productWork<T>(c.rows, c.columns, depth / parts), [&](Index begin, Index end) {
        for (Index part = begin; part < end; ++part) {
          const Index first = depth * part / parts, length = depth * (part + 1) / parts - first;
          gemm(rowMajor(&sums[part * size], c.rows, c.columns), a.block(0, first, a.rows, length),
               b.block(first, 0, length, b.columns));
        }
      });
  for (Index half = parts / 2; half > 0; half /= 2)
    combine(Update::Add, sums.data(), &sums[half * size], half * size);
  if (update == Update::Assign)
    return copyArray(stridedOf(rowMajor(sums.data(), c.rows, c.columns)), stridedOf(c));
  inRowMajor(c, update, [&](MatrixView<T> copy) { combine(update, copy.data, sums.data(), size); });
}

// The elements of a column, side by side.
template <class T>
const T* gathered(ConstMatrix<T> column, Scratch<T>& memory) {
  if (column.rowStride == 1) return column.data;
  const auto tileOf = [](const T* data, Index step) {
    return Tile{reinterpret_cast<std::byte*>(const_cast<T*>(data)), kDTypeOf<T>, 0, step};
  };
  copyTile(tileOf(column.data, column.rowStride), tileOf(memory.reserve(column.rows), 1), 1,
           column.rows);
  return memory.data();
}

// y updated by a·x, where a has one row or contiguous ones.
template <class T>
void multiplyVector(MatrixView<T> y, ConstMatrix<T> a, ConstMatrix<T> x, Update update) {
  const auto dotRows = kernels().products.of<T>().dotRows;
  Scratch<T> memory[2];
  x.data = gathered<T>(x, memory[0]);
  if (a.rows == 1) {
    a.data = gathered<T>(a.transposed(), memory[1]);
    return dotRows(a, x.data, y.data, 0, update);
  }
  parallelRanges(a.rows, static_cast<double>(a.columns * sizeof(T) + 64),
                 [&](Index begin, Index end) {
                   dotRows(a.block(begin, 0, end - begin, a.columns), x.data, &y(begin, 0),
                           y.rowStride, update);
                 });
}

template <class T>
NDLANE_NOINLINE void multiplyInTiles(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b,
                                     Update update) {
  if (c.columns == 1) c.columnStride = b.columnStride = 1;
  Scratch<T> turned;
  if (a.columnStride != 1 && c.columns >= kManyColumns &&
      a.rows * a.columns * Index{sizeof(T)} <= kTurnedBytes) {
    const MatrixView<T> copy = rowMajor(turned.reserve(a.rows * a.columns), a.rows, a.columns);
    copyArray(stridedOf(a), stridedOf(copy));
    a = copy;
  }
  if (c.columnStride == 1) return BlockedProduct<T>(c, a, b, update).run();
  inRowMajor(c, update, [&](MatrixView<T> copy) { BlockedProduct<T>(copy, a, b, update).run(); });
}

template <class T>
NDLANE_NOINLINE void multiplyByShape(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b,
                                     Update update) {
  const Index rows = c.rows, columns = c.columns, depth = a.columns;
  if (rows == 0 || columns == 0) return;
  if (depth == 0) return update == Update::Assign ? clearArray(stridedOf(c)) : void();
  if (depth >= kLongDepth && rows * columns <= kSmallResult)
    return multiplyInParts(c, a, b, update, depth / (kLongDepth / 2));
  if (rows == 1 && b.columnStride == 1 && columns * Index{sizeof(T)} <= kLongestStreamedRow) {
    const Index parts = std::min(depth * columns * Index{sizeof(T)} / kStreamedPart, depth / 32);
    if (parts >= 2) return multiplyInParts(c, a, b, update, parts);
  }

  // (a·b)ᵀ = bᵀ·aᵀ, so each path also serves the mirror image of its case.
  const auto ct = c.transposed();
  const auto at = a.transposed(), bt = b.transposed();
  const bool longSums = depth >= 8;
  if (columns == 1 && (a.columnStride == 1 || rows == 1) && longSums)
    return multiplyVector(c, a, b, update);
  if (rows == 1 && b.rowStride == 1 && longSums) return multiplyVector(ct, bt, at, update);
  const bool skinnyByTransposed = b.rowStride == 1 && b.columnStride != 1 && rows <= kSkinnyRows &&
                                  columns >= 4 * kSkinnyRows && depth >= 64;
  const bool transposedBySkinny =
      a.rowStride == 1 && a.columnStride != 1 && columns <= 8 && rows >= 4 * columns;
  // A column would fill one lane of each vector, where a row fills them all.
  const bool longColumn = columns == 1 && rows >= kSkinnyRows;
  if (skinnyByTransposed || transposedBySkinny || (longColumn && !longSums) ||
      (c.columnStride != 1 && c.rowStride == 1 && rows > 1)) {
    return multiplyInTiles(ct, bt, at, update);
  }
  multiplyInTiles(c, a, b, update);
}

}  // namespace

template <class T>
void gemm(MatrixView<T> c, ConstMatrix<T> a, ConstMatrix<T> b, Update update) {
  const ProductKernels<T>& products = kernels().products.of<T>();
  const bool tiny =
      c.rows <= kTiny && a.columns <= kTiny && c.columns > 1 && c.columns <= products.lanes;
  if (tiny && update == Update::Assign && b.columnStride == 1 && c.columnStride == 1)
    return products.multiplyNarrow(c, a, b);
  multiplyByShape(c, a, b, update);
}

#define NDLANE_INSTANTIATE(T) \
  template void gemm<T>(MatrixView<T>, ConstMatrix<T>, ConstMatrix<T>, Update)
NDLANE_INSTANTIATE(float);
NDLANE_INSTANTIATE(double);
NDLANE_INSTANTIATE(Complex<float>);
NDLANE_INSTANTIATE(Complex<double>);
NDLANE_INSTANTIATE(int32_t);
NDLANE_INSTANTIATE(int64_t);
#undef NDLANE_INSTANTIATE

}  // namespace ndlane
