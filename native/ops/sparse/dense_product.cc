// A sparse matrix times a dense vector or matrix.
#include "ops/routines.h"
#include "ops/sparse/csr.h"
#include "targets/active.h"

namespace ndlane {
namespace {

// Gathering is what takes the time, and vector gathers are no faster at it than these loads.
template <class T>
void timesVector(const Csr<T>& a, const T* x, T* out, Index begin, Index end) {
  for (Index number = begin; number < end; ++number) {
    const SparseRow<T> row = a.row(number);
    const auto term = [&](Index k) { return row.values[k] * x[a.checked(row.indices[k])]; };
    T even{}, odd{};
    Index k = 0;
    for (; k + 2 <= row.count; k += 2) {
      even = even + term(k);
      odd = odd + term(k + 1);
    }
    out[number] = (k < row.count ? even + term(k) : even) + odd;
  }
}

template <class T>
void timesMatrix(const Csr<T>& a, const T* dense, Index columns, T* out, Index begin, Index end) {
  for (Index number = begin; number < end; ++number) {
    const SparseRow<T> row = a.row(number);
    T* sums = out + number * columns;
    if constexpr (std::is_integral_v<T>) {
      std::fill_n(sums, columns, T{});
      for (Index k = 0; k < row.count; ++k) {
        const T factor = row.values[k], *from = dense + a.checked(row.indices[k]) * columns;
        for (Index j = 0; j < columns; ++j) sums[j] += factor * from[j];
      }
    } else if (!kernels().sparse.of<T>().timesDense(row, dense, a.columns, columns, sums)) {
      failIndex();
    }
  }
}

}  // namespace

void runSparseTimesDense(const Call& call) {
  const Strided &dense = call.input(3), &out = call.output();
  const DType dtype = call.input(2).dtype;
  require(dense.rank == 2 && out.rank == 2 && dense.isContiguous() && out.isContiguous() &&
              dense.dtype == dtype && out.dtype == dtype,
          "expected contiguous matrices of one dtype");
  withValueType(dtype, [&]<class T>() {
    const Csr<T> a(call, 0, dense.shape[0]);
    const Index columns = dense.shape[1];
    require(out.shape[0] == a.rows && out.shape[1] == columns, "the shapes do not align");
    a.inParallel(40.0 + static_cast<double>(columns * sizeof(T)), [&](Index begin, Index end) {
      columns == 1 ? timesVector(a, dense.as<T>(), out.as<T>(), begin, end)
                   : timesMatrix(a, dense.as<T>(), columns, out.as<T>(), begin, end);
    });
  });
}

}  // namespace ndlane
