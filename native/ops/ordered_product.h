// Products of floats, taken again in order where the lanes of the fast kernel left the range.
#pragma once

#include "base/strided.h"
#include "kernels/signatures.h"

namespace ndlane {

// `products` has `count` results in `dtype`. The elements of the first start `offset` elements into
// the input, and those of each next one `stride` further on. A product that is zero or not finite
// is replaced by that of its elements in C order.
void redoProducts(const Strided& input, uint64_t reducedAxes, Index offset, Index stride,
                  Factors factors, DType dtype, std::byte* products, Index count);

}  // namespace ndlane
