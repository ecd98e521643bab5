// Between compressed rows and triplets of row, column and value.
#include "ops/routines.h"
#include "ops/sparse/csr.h"
#include "ops/sparse/entries.h"
#include "runtime/scratch.h"

namespace ndlane {
namespace {

// Fewer entries are placed sooner than another thread starts.
constexpr Index kLeastShare = 16384;

// A stable counting sort by row. Each thread counts a share of the entries, and then places those.
template <class Place>
void distribute(const int32_t* keys, Index count, int32_t* starts, Index rows, const Place& place) {
  const Index shares = std::clamp<Index>(count / std::max(rows, kLeastShare), 1, usableThreads());
  const Scratch<int32_t> next(shares * rows);
  const auto forEachEntry = [&](const auto& visit) {
    parallelFor(shares, [&](Index share) {
      for (Index k = count * share / shares; k < count * (share + 1) / shares; ++k) {
        const Index row = keys[k];
        if (row < 0 || row >= rows) failIndex();
        visit(k, next[share * rows + row]);
      }
    });
  };
  std::fill_n(next.data(), shares * rows, 0);
  forEachEntry([](Index, int32_t& counted) { ++counted; });
  int32_t total = 0;
  for (Index row = 0; row < rows; ++row) {
    starts[row] = total;
    for (Index share = 0; share < shares; ++share)
      total += std::exchange(next[share * rows + row], total);
  }
  starts[rows] = total;
  forEachEntry([&](Index k, int32_t& position) {
    require(position < count, "the rows have changed since they were counted");
    place(k, position++);
  });
}

template <class T>
void compress(const Call& call) {
  const DType dtype = call.input(2).dtype;
  const int32_t *rowOf = vectorOf<int32_t>(call.input(0), DType::Int32),
                *columnOf = vectorOf<int32_t>(call.input(1), DType::Int32);
  const T* given = vectorOf<T>(call.input(2), dtype);
  int32_t *starts = vectorOf<int32_t>(call.output(0), DType::Int32),
          *indices = vectorOf<int32_t>(call.output(1), DType::Int32);
  T* values = vectorOf<T>(call.output(2), dtype);
  const Index count = call.input(0).size(), rows = call.output(0).size() - 1,
              columns = call.whole(0);
  require(rows >= 0 && call.input(1).size() == count && call.input(2).size() == count &&
              call.output(1).size() == count && call.output(2).size() == count,
          "the arrays do not match");
  distribute(rowOf, count, starts, rows, [&](Index k, Index position) {
    const int32_t column = indices[position] = columnOf[k];
    if (column < 0 || column >= columns) failIndex();
    values[position] = given[k];
  });

  const RowStarts placed(call.output(0), count);
  const Scratch<int32_t> lengths(rows);
  placed.inParallel(200, [&](Index first, Index last) {
    std::vector<Entry<T>> entries;
    for (Index row = first; row < last; ++row) {
      const auto [begin, end] = placed.span(row);
      lengths[row] = static_cast<int32_t>(end - begin);
      if (std::adjacent_find(indices + begin, indices + end, std::greater_equal<>()) ==
          indices + end)
        continue;
      entries.clear();
      for (Index k = begin; k < end; ++k) entries.push_back({indices[k], values[k]});
      sortAndSum(entries);
      lengths[row] = static_cast<int32_t>(entries.size());
      for (Index k = 0; k < std::ssize(entries); ++k) {
        indices[begin + k] = entries[k].column;
        values[begin + k] = entries[k].value;
      }
    }
  });
  int32_t total = 0;
  for (Index row = 0; row < rows; total += lengths[row++]) {
    const Index begin = placed.span(row).first;
    starts[row] = total;
    if (begin <= total) continue;
    std::copy_n(indices + begin, lengths[row], indices + total);
    std::copy_n(values + begin, lengths[row], values + total);
  }
  starts[rows] = total;
}

}  // namespace

void runSparseCompress(const Call& call) {
  withValueType(call.input(2).dtype, [&]<class T>() { compress<T>(call); });
}

void runSparseRows(const Call& call) {
  int32_t* out = vectorOf<int32_t>(call.output(), DType::Int32);
  const RowStarts starts(call.input(), call.output().size());
  starts.inParallel(12, [&](Index first, Index last) {
    for (Index row = first; row < last; ++row) {
      const auto [begin, end] = starts.span(row);
      std::fill(out + begin, out + end, static_cast<int32_t>(row));
    }
  });
}

}  // namespace ndlane
