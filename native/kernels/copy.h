// Copies between strided tiles. This is where the two loop levels of every elementwise op are.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

// to(i, j) = from(j, i) for `to` of rows × columns, both with contiguous rows.
template <class T>
void transposeTile(const T* from, Index fromStride, T* to, Index toStride, Index rows,
                   Index columns) {
  Index wholeRows = 0, wholeColumns = 0;
  if constexpr (kIsFloat<T>) {
    constexpr int kSide = kLanes<T>;
    wholeRows = rows / kSide * kSide;
    wholeColumns = columns / kSide * kSide;
    for (Index i = 0; i < wholeRows; i += kSide) {
      for (Index j = 0; j < wholeColumns; j += kSide) {
        Vec<T> square[kSide];
        NDLANE_UNROLL
        for (int k = 0; k < kSide; ++k) square[k] = load(from + (j + k) * fromStride + i);
        transpose(square);
        NDLANE_UNROLL
        for (int k = 0; k < kSide; ++k) store(to + (i + k) * toStride + j, square[k]);
      }
    }
  }
  for (Index j = wholeColumns; j < columns && wholeColumns > 0; ++j) {
    for (Index i = 0; i < wholeRows; ++i) to[i * toStride + j] = from[j * fromStride + i];
  }
  for (Index i = wholeColumns > 0 ? wholeRows : 0; i < rows; ++i) {
    for (Index j = 0; j < columns; ++j) to[i * toStride + j] = from[j * fromStride + i];
  }
}

template <class T>
void copyRow(const T* __restrict from, Index fromStep, T* __restrict to, Index toStep,
             Index count) {
  // The fixed steps are apart so that each is vectorised.
  if (toStep == 1 && fromStep == 1) {
    std::memcpy(to, from, count * sizeof(T));
  } else if (toStep == 1 && fromStep == 0) {
    const T value = *from;
    for (Index i = 0; i < count; ++i) to[i] = value;
  } else if (toStep == 1 && fromStep == -1) {
    for (Index i = 0; i < count; ++i) to[i] = from[-i];
  } else if (toStep == 1 && fromStep == 2) {
    for (Index i = 0; i < count; ++i) to[i] = from[2 * i];
  } else {
    for (Index i = 0; i < count; ++i) to[i * toStep] = from[i * fromStep];
  }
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
  if (crosses && rows > 1 && columns >= kShortRow) {
    return transposeTile(from, copy.fromColumnStride, to, copy.toRowStride, rows, columns);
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
