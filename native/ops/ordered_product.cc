#include "ops/ordered_product.h"

#include <cmath>
#include <functional>
#include <numeric>

#include "ops/copy.h"
#include "ops/loop.h"
#include "runtime/abort.h"

namespace ndlane {
namespace {

// So many products advance side by side, through a buffer of so many elements.
constexpr Index kGroup = 32, kBuffered = 1024;

template <class T>
bool isInRange(T x) {
  if constexpr (kIsComplex<T>)
    return std::isfinite(x.re) && std::isfinite(x.im) && (x.re != 0 || x.im != 0);
  else
    return std::isfinite(x) && x != 0;
}

// The rows of `first` are the steps of the innermost reduced axis, and its columns the products.
template <class T>
void multiplyInOrder(const Tile& first, Loop<1> axes, bool skipsNan, T* products, Index count) {
  const auto [length, strides] = axes.takeInnermost();
  T totals[kGroup], buffer[kBuffered];
  std::fill_n(totals, count, constant<T>(1));
  for (Index line = 0; line < axes.size(); ++line) {
    const Tile tile{first.data + axes.offsetsAt(line)[0] * itemSize(first.dtype), first.dtype,
                    strides[0], first.columnStride};
    for (Index start = 0; start < length; start += kBuffered / count) {
      checkAbort();
      const Index rows = std::min(kBuffered / count, length - start);
      copyTile(tile.from(start, 0), {reinterpret_cast<std::byte*>(buffer), kDTypeOf<T>, count, 1},
               rows, count);
      for (Index i = 0; i < rows * count && skipsNan; ++i)
        buffer[i] = buffer[i] == buffer[i] ? buffer[i] : constant<T>(1);
      if (count == 1) {
        totals[0] = std::accumulate(buffer, buffer + rows, totals[0], std::multiplies{});
        continue;
      }
      for (Index row = 0; row < rows; ++row) {
        for (Index j = 0; j < count; ++j) totals[j] = totals[j] * buffer[row * count + j];
      }
    }
  }
  for (Index j = 0; j < count; ++j) {
    if (!isInRange(products[j])) products[j] = totals[j];
  }
}

}  // namespace

void redoProducts(const Strided& input, uint64_t reducedAxes, Index offset, Index stride,
                  Factors factors, DType dtype, std::byte* products, Index count) {
  withType(Inexacts{}, dtype, [&]<class T>() {
    T* values = reinterpret_cast<T*>(products);
    if (std::all_of(values, values + count, isInRange<T>)) return;
    Loop<1> axes;
    for (int axis = 0; axis < input.rank; ++axis) {
      if (reducedAxes >> axis & 1) axes.add({input.shape[axis], {input.strides[axis]}});
    }
    axes.merge();
    const Tile all{input.data + offset * itemSize(input.dtype), input.dtype, 0, stride};
    for (Index first = 0; first < count; first += kGroup) {
      const Index group = std::min(kGroup, count - first);
      if (std::all_of(values + first, values + first + group, isInRange<T>)) continue;
      multiplyInOrder(all.from(0, first), axes, factors == Factors::Numbers, values + first, group);
    }
  });
}

}  // namespace ndlane
