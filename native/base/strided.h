// Views of memory that the caller owns. Strides count elements.
#pragma once

#include <algorithm>
#include <cstddef>

#include "base/dtype.h"

namespace ndlane {

inline constexpr int kMaxRank = 32;

struct Strided {
  std::byte* data;  // the first element
  DType dtype;
  int rank;
  Index shape[kMaxRank];
  Index strides[kMaxRank];

  Index size() const {
    Index count = 1;
    for (int axis = 0; axis < rank; ++axis) count *= shape[axis];
    return count;
  }

  bool isContiguous() const {
    Index expected = 1;
    for (int axis = rank - 1; axis >= 0; --axis) {
      if (shape[axis] != 1 && strides[axis] != expected) return size() == 0;
      expected *= shape[axis];
    }
    return true;
  }

  bool hasShapeOf(const Strided& other) const {
    bool same = rank == other.rank;
    for (int axis = 0; same && axis < rank; ++axis) same = shape[axis] == other.shape[axis];
    return same;
  }

  void setContiguousStrides() {
    Index stride = 1;
    for (int axis = rank - 1; axis >= 0; --axis) {
      strides[axis] = stride;
      stride *= shape[axis];
    }
  }

  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(data);
  }
};

// A two-dimensional piece of an array of any dtype. Its extent is kept by whoever holds it.
struct Tile {
  std::byte* data;
  DType dtype;
  Index rowStride;
  Index columnStride;

  Tile from(Index row, Index column) const {
    return {data + (row * rowStride + column * columnStride) * itemSize(dtype), dtype, rowStride,
            columnStride};
  }
  Tile transposed() const { return {data, dtype, columnStride, rowStride}; }

  // Whether the elements follow one another in memory, row after row.
  bool isFlat(Index rows, Index columns) const {
    return (columnStride == 1 || columns == 1) && (rowStride == columns || rows == 1);
  }
};

}  // namespace ndlane
