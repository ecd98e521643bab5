// Copies between strided tiles.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

// For a short run, calling memcpy takes longer than the copy.
template <class T>
NDLANE_INLINE void copyRun(const T* from, T* to, Index count) {
  constexpr Index kWidth = kLanes<uint8_t>, kLongBytes = 16 * kWidth;
  const Index bytes = count * Index{sizeof(T)};
  if (bytes < kWidth || bytes > kLongBytes) return void(std::memmove(to, from, bytes));
  for (Index done = 0; done < bytes; done += kWidth) {
    const Index at = std::min(done, bytes - kWidth);
    store(reinterpret_cast<uint8_t*>(to) + at, load(reinterpret_cast<const uint8_t*>(from) + at));
  }
}

template <class T>
NDLANE_INLINE void copyRow(const T* __restrict from, Index fromStep, T* __restrict to, Index toStep,
                           Index count) {
  // The fixed steps are apart so that each is vectorised.
  if (toStep == 1 && fromStep == 1) {
    copyRun(from, to, count);
  } else if (toStep == 1 && fromStep == 0) {
    const T value = *from;
    for (Index i = 0; i < count; ++i) to[i] = value;
  } else if (toStep == 1 && fromStep == -1) {
    for (Index i = 0; i < count; ++i) to[i] = from[-i];
  } else if (toStep == 1 && fromStep == 2) {
    for (Index i = 0; i < count; ++i) to[i] = from[2 * i];
  } else if (toStep == 1 && fromStep == 3) {
    for (Index i = 0; i < count; ++i) to[i] = from[3 * i];
  } else {
    Index i = 0;
    for (; i + 4 <= count; i += 4) {
      NDLANE_UNROLL
      for (Index k = i; k < i + 4; ++k) to[k * toStep] = from[k * fromStep];
    }
    for (; i < count; ++i) to[i * toStep] = from[i * fromStep];
  }
}

// Transposes a vector's width of rows of `from`, of which `count` elements each are wanted.
template <class T>
NDLANE_INLINE void transposeSquare(const T* from, Index fromStride, T* to, Index toStride,
                                   Index count) {
  Vec<T> square[kLanes<T>];
  NDLANE_UNROLL
  for (int k = 0; k < kLanes<T>; ++k) square[k] = loadUpTo(from + k * fromStride, count);
  transpose(square);
  NDLANE_UNROLL
  for (int k = 0; k < kLanes<T>; ++k) {
    if (k < count) store(to + k * toStride, square[k]);
  }
}

// to(i, j) = from(j, i) for `to` of rows × columns, both with contiguous rows. `to` is at least a
// vector wide. At a ragged edge, the last square overlaps the one before.
template <class T>
void transposeBlock(const T* from, Index fromStride, T* to, Index toStride, Index rows,
                    Index columns) {
  constexpr Index kSide = kLanes<T>;
  for (Index row = 0; row < rows; row += kSide) {
    for (Index column = 0; column < columns; column += kSide) {
      const Index i = std::min(row, rows - kSide), j = std::min(column, columns - kSide);
      i >= 0 ? transposeSquare(from + j * fromStride + i, fromStride, to + i * toStride + j,
                               toStride, kSide)
             : transposeSquare(from + j * fromStride, fromStride, to + j, toStride, rows);
    }
  }
}

// The same for a `from` whose rows all fall in the same few sets of the cache, and would evict each
// other. They are read just once, into a buffer.
template <class T, Index kMostColumns>
void transposeStaged(const T* from, Index fromStride, T* to, Index toStride, Index rows,
                     Index columns) {
  constexpr Index kHeight = 256 / sizeof(T);
  alignas(64) T staged[kMostColumns * kHeight];
  for (Index row = 0; row < rows; row += kHeight) {
    const Index height = std::min(kHeight, rows - row), stride = roundUp(height, kLanes<T>);
    for (Index j = 0; j < columns; ++j) {
      for (Index i = 0; i < height; i += kLanes<T>)
        store(staged + j * stride + i, loadUpTo(from + j * fromStride + row + i, height - i));
    }
    transposeBlock(staged, stride, to + row * toStride, toStride, height, columns);
  }
}

template <class T>
void transposeTile(const T* from, Index fromStride, T* to, Index toStride, Index rows,
                   Index columns) {
  // So many lines of `from` stay in the cache while their elements are used.
  constexpr Index kBand = 128;
  // Rows that are a multiple of this apart have at most two sets of the first-level cache.
  constexpr Index kCollidingBytes = 2048;
  const bool collides =
      fromStride * Index{sizeof(T)} % kCollidingBytes == 0 && rows >= 2 * kLanes<T>;
  const auto transposeBand = collides ? &transposeStaged<T, kBand> : &transposeBlock<T>;
  for (Index band = 0; band < columns; band += kBand) {
    const Index first = std::min(band, columns - kLanes<T>);
    transposeBand(from + first * fromStride, fromStride, to + first, toStride, rows,
                  std::min(kBand, columns - first));
  }
}

template <int kColumns, class T>
void spreadNarrowly(const T* __restrict from, T* __restrict to, Index rows) {
  for (Index i = 0; i < rows; ++i) {
    NDLANE_UNROLL
    for (int j = 0; j < kColumns; ++j) to[i * kColumns + j] = from[i];
  }
}

// Fills each row of a flat tile with one element. A row's last vector spills into the rows after
// it.
template <class T>
void spreadColumn(const T* from, Index step, T* to, Index rows, Index columns) {
  // The fixed widths are apart so that each is vectorised.
  if (step == 1 && columns == 2) return spreadNarrowly<2>(from, to, rows);
  if (step == 1 && columns == 3) return spreadNarrowly<3>(from, to, rows);
  if (step == 1 && columns == 4) return spreadNarrowly<4>(from, to, rows);
  const Index spilling = rows - ceilDiv(kLanes<T>, columns);
  for (Index i = 0; i < spilling; ++i) {
    const Vec<T> value = splat(from[i * step]);
    for (Index j = 0; j < columns; j += kLanes<T>) store(to + i * columns + j, value);
  }
  for (Index i = std::max<Index>(spilling, 0); i < rows; ++i)
    std::fill_n(to + i * columns, columns, from[i * step]);
}

template <class T>
void copyTile(const TileCopy& copy) {
  // Rows shorter than this cost more in loop overhead than a strided walk down the columns does.
  constexpr Index kShortRow = 8;
  const T* from = reinterpret_cast<const T*>(copy.from);
  T* to = reinterpret_cast<T*>(copy.to);
  const Index rows = copy.rows, columns = copy.columns;
  const bool crosses =
      copy.fromRowStride == 1 && copy.toColumnStride == 1 && std::abs(copy.fromColumnStride) > 1;
  if constexpr (kIsFloat<T>) {
    // Up to three interleaved rows come apart faster by the fixed steps of copyRow.
    if (crosses && rows > 1 && columns >= kShortRow && std::abs(copy.fromColumnStride) > 3)
      return transposeTile(from, copy.fromColumnStride, to, copy.toRowStride, rows, columns);
    if (copy.fromColumnStride == 0 && copy.toColumnStride == 1 && copy.toRowStride == columns &&
        columns > 1 && rows > columns)
      return spreadColumn(from, copy.fromRowStride, to, rows, columns);
  }
  if (columns < kShortRow && rows > columns) {
    for (Index j = 0; j < columns; ++j) {
      copyRow(from + j * copy.fromColumnStride, copy.fromRowStride, to + j * copy.toColumnStride,
              copy.toRowStride, rows);
    }
  } else {
    for (Index i = 0; i < rows; ++i) {
      copyRow(from + i * copy.fromRowStride, copy.fromColumnStride, to + i * copy.toRowStride,
              copy.toColumnStride, columns);
    }
  }
}

// Moving a float changes no bit, not even of a signalling NaN, so floats carry every wide dtype.
inline void addCopies(KernelTable& table) {
  forEachType(Types<uint8_t, uint16_t, float, double, Complex<double>>{},
              [&]<class T>() { table.copies[sizeof(T)] = &copyTile<T>; });
}

}  // namespace ndlane::NDLANE_TARGET
