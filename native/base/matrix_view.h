// A typed matrix in memory that the caller owns. Transposing and taking blocks are free.
#pragma once

#include <type_traits>

#include "base/dtype.h"

namespace ndlane {

template <class T>
struct MatrixView {
  T* data;
  Index rows, columns;
  Index rowStride, columnStride;

  T& operator()(Index row, Index column) const {
    return data[row * rowStride + column * columnStride];
  }
  MatrixView block(Index row, Index column, Index blockRows, Index blockColumns) const {
    return {data + row * rowStride + column * columnStride, blockRows, blockColumns, rowStride,
            columnStride};
  }
  MatrixView transposed() const { return {data, columns, rows, columnStride, rowStride}; }

  operator MatrixView<const T>() const requires(!std::is_const_v<T>) {
    return {data, rows, columns, rowStride, columnStride};
  }
};

template <class T>
MatrixView<T> rowMajor(T* data, Index rows, Index columns) {
  return {data, rows, columns, columns, 1};
}

}  // namespace ndlane
