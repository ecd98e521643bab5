// Convolution as products with a matrix whose rows overlap in memory.
#include "linalg/gemm.h"
#include "linalg/routines.h"
#include "runtime/thread_pool.h"

namespace ndlane {
namespace {

template <class T>
void convolve(T* out, Index first, Index count, const T* signal, Index length, const T* reversed,
              Index taps) {
  // Where the two overlap only in part, each result has a sum of its own length. Padding with zeros
  // instead would spread an infinite tap as NaN.
  const auto ragged = [&](Index begin, Index end) {
    parallelRanges(std::max<Index>(end - begin, 0), productWork<T>(1, 1, taps),
                   [&](Index from, Index to) {
                     for (Index k = begin + from; k < begin + to; ++k) {
                       const Index start = std::max<Index>(k - taps + 1, 0),
                                   depth = std::min(k + 1, length) - start;
                       gemm(rowMajor(out + k - first, 1, 1), rowMajor(signal + start, 1, depth),
                            rowMajor(reversed + taps - 1 - k + start, depth, 1));
                     }
                   });
  };
  const Index end = first + count;
  const Index wholeBegin = std::clamp(taps - 1, first, end),
              wholeEnd = std::clamp(length, wholeBegin, end);
  ragged(first, wholeBegin);
  if (wholeEnd > wholeBegin) {
    gemm(rowMajor(out + wholeBegin - first, 1, wholeEnd - wholeBegin), rowMajor(reversed, 1, taps),
         {signal + wholeBegin - taps + 1, taps, wholeEnd - wholeBegin, 1, 1});
  }
  ragged(wholeEnd, end);
}

}  // namespace

void runConvolve(const Call& call) {
  const Strided &out = call.output(), &signal = call.input(0), &reversed = call.input(1);
  const Index first = call.whole(0), length = signal.size(), taps = reversed.size();
  for (const Strided* array : {&out, &signal, &reversed}) {
    require(array->dtype == out.dtype && array->isContiguous(),
            "expected contiguous arrays of one dtype");
  }
  require(taps > 0 && taps <= length && first + out.size() < length + taps,
          "the lengths do not fit");
  withType(ProductTypes{}, out.dtype, [&]<class T>() {
    convolve<T>(out.as<T>(), first, out.size(), signal.as<T>(), length, reversed.as<T>(), taps);
  });
}

}  // namespace ndlane
