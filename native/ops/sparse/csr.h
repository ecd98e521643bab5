// Compressed sparse rows. Users can edit the arrays, so every offset and index is checked as it is
// used.
#pragma once

#include <utility>

#include "kernels/sparse/signatures.h"
#include "ops/call.h"
#include "runtime/thread_pool.h"

namespace ndlane {

[[noreturn]] inline void failIndex() {
  fail(ErrorKind::Index, "a column in the matrix's indices is out of range");
}

// Calls `action.operator()<T>()` for the type of the values. Integers wrap, as unsigned ones.
template <class Action>
void withValueType(DType dtype, Action&& action) {
  withType(Inexacts::With<uint64_t>{}, dtype == DType::Int64 ? DType::UInt64 : dtype, action);
}

template <class T>
T* vectorOf(const Strided& array, DType dtype) {
  require(
      array.dtype == dtype && array.rank == 1 && array.isContiguous() && array.size() <= INT32_MAX,
      "expected a contiguous vector of another dtype");
  return array.as<T>();
}

// Where each row starts among `count` entries, and last where they end.
struct RowStarts {
  const int32_t* starts;
  Index rows, count;

  RowStarts(const Strided& array, Index entries)
      : starts(vectorOf<int32_t>(array, DType::Int32)), rows(array.size() - 1), count(entries) {
    require(rows >= 0, "indptr is empty");
    if (starts[0] != 0 || starts[rows] != count)
      fail(ErrorKind::Index, "the matrix's indptr must run from 0 to its nnz");
  }

  std::pair<Index, Index> span(Index row) const {
    const Index begin = starts[row], end = starts[row + 1];
    if (begin < 0 || begin > end || end > count) [[unlikely]]
      fail(ErrorKind::Index, "the matrix's indptr must never decrease");
    return {begin, end};
  }

  // Calls `body(begin, end)` on ranges of rows that have about as many entries each. A row counts
  // as one more.
  template <class Body>
  void inParallel(double workPerEntry, const Body& body) const {
    const auto rowAt = [this](Index place) {
      Index low = 0, high = rows;
      while (low < high) {
        const Index middle = (low + high) / 2;
        starts[middle] + middle < place ? low = middle + 1 : high = middle;
      }
      return low;
    };
    parallelRanges(count + rows, workPerEntry, [&](Index begin, Index end) {
      body(begin == 0 ? 0 : rowAt(begin), end == count + rows ? rows : rowAt(end));
    });
  }
};

// From three inputs in a row: indptr, indices and values.
template <class T>
struct Csr : RowStarts {
  const int32_t* indices;
  const T* values;
  Index columns;

  Csr(const Call& call, int first, Index columnCount)
      : RowStarts(call.input(first), call.input(first + 1).size()),
        indices(vectorOf<int32_t>(call.input(first + 1), DType::Int32)),
        values(vectorOf<T>(call.input(first + 2), call.input(2).dtype)),
        columns(columnCount) {
    require(call.input(first + 2).size() == count && columns <= INT32_MAX,
            "the arrays of a matrix do not match");
  }

  SparseRow<T> row(Index number) const {
    const auto [begin, end] = span(number);
    return {indices + begin, values + begin, end - begin, count - end};
  }

  int32_t checked(int32_t index) const {
    if (static_cast<uint32_t>(index) >= static_cast<uint32_t>(columns)) [[unlikely]]
      failIndex();
    return index;
  }
};

}  // namespace ndlane
