// The distance of every pair.
#include "linalg/distance/blocks.h"
#include "linalg/routines.h"
#include "ops/reduce.h"

namespace ndlane {
namespace {

// An estimate below this share of the points' sizes has lost four bits or more, and is redone.
constexpr double kDoubtful = 1.0 / 16;

template <class T>
void fillBlock(Comparison<T>& comparison, Metric metric, Index rows, MatrixView<T> out) {
  const Index count = out.columns;
  T sizes[kQueryBlock], bounds[kQueryBlock];
  for (Index j = 0; j < count; ++j) {
    sizes[j] = comparison.isEuclidean() ? comparison.querySize(j) : 0;
    bounds[j] = -sizes[j] * T{1 - kDoubtful};
    const T* distances = comparison.isDirect() ? comparison.direct(0, rows, j) : nullptr;
    for (Index i = 0; distances && i < rows; ++i) out(i, j) = distances[i];
  }
  const auto findWithin = kernels().distances.of<T>().findWithin;
  for (Index i = 0; i < rows; ++i) {
    T* line = &out(i, 0);
    if (!comparison.isDirect()) {
      const auto [products, scale, offset] = comparison.estimates(i);
      for (Index j = 0; j < count; ++j) line[j] = offset + sizes[j] + scale * products[j];
      for (Index j = 0; metric == Metric::Cosine && j < count; ++j)
        line[j] = std::min<T>(line[j], 2);
      for (Index j = 0;
           metric != Metric::Dot && (j += findWithin(products + j, bounds + j, count - j, scale,
                                                     offset * T{1 - kDoubtful})) < count;
           ++j) {
        line[j] = *comparison.direct(i, 1, j);
      }
    }
    if (metric == Metric::Euclidean)
      finishTotals(reinterpret_cast<std::byte*>(line), kDTypeOf<T>, count, 1, true);
  }
}

// The first points play the corpus, as a row of products is then a piece of a row of the result.
template <class T>
void fillDistances(Metric metric, const Points& corpus, const Points& queries, MatrixView<T> out) {
  const Index groups = ceilDiv(queries.count, kQueryBlock),
              widest = std::min(queries.count, kQueryBlock);
  const Index stretch = 4 * Comparison<T>::blockFor(corpus.length, widest),
              stretches = ceilDiv(corpus.count, stretch);
  parallelRanges(groups * stretches,
                 productWork<T>(std::min(stretch, corpus.count), widest, corpus.length + 100),
                 [&](Index begin, Index end) {
                   for (Index task = begin; task < end; ++task) {
                     const Index query = task % groups * kQueryBlock,
                                 count = std::min(kQueryBlock, queries.count - query),
                                 start = task / groups * stretch;
                     Points part = corpus;
                     part.count = std::min(start + stretch, corpus.count);
                     Comparison<T> comparison(metric, part, queries, query, count);
                     for (Index row = start; row < part.count; row += comparison.block()) {
                       const Index rows = comparison.moveTo(row);
                       fillBlock(comparison, metric, rows, out.block(row, query, rows, count));
                     }
                   }
                 });
}

}  // namespace

void runDistances(const Call& call) {
  requirePoints(call);
  const Strided& out = call.output();
  const Points first(call.input(0)), second(call.input(1));
  require(out.shape[1] == second.count, "the output has the wrong shape");
  if (out.size() == 0) return;
  withType(Floats{}, out.dtype, [&]<class T>() {
    const Metric metric = call.choice(0, Metric::Dot);
    // One row of results is also one column.
    if (first.count == 1)
      return fillDistances(metric, second, first, rowMajor(out.as<T>(), second.count, 1));
    fillDistances(metric, first, second, rowMajor(out.as<T>(), first.count, second.count));
  });
}

}  // namespace ndlane
