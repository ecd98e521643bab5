// The form of the kernel of sparse products.
#pragma once

#include "base/dtype.h"

namespace ndlane {

// The entries of one row. Their indices are not checked yet, and `following` more come after them.
template <class T>
struct SparseRow {
  const int32_t* indices;
  const T* values;
  Index count, following;
};

template <class T>
struct SparseKernels {
  // out = row · dense, which is contiguous. False if an index is not one of its rows.
  bool (*timesDense)(const SparseRow<T>& row, const T* dense, Index rows, Index columns, T* out);
};

}  // namespace ndlane
