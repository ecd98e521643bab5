// The nearest rows of a corpus, with a running top k.
//
// An estimate only rules a row out, with room for its worst error. The order is that of the direct
// distances and then of the positions, so it does not depend on how threads share the corpus.
#include "linalg/distance/blocks.h"
#include "linalg/routines.h"

namespace ndlane {
namespace {

template <class T>
struct Neighbour {
  T distance;
  Index position;

  // NaN comes last.
  bool operator<(const Neighbour& other) const {
    const bool known = distance == distance, otherKnown = other.distance == other.distance;
    if (known != otherKnown) return known;
    return known && distance != other.distance ? distance < other.distance
                                               : position < other.position;
  }
};

// The best k so far for each of some queries, as heaps with the worst on top.
template <class T>
class Shortlists {
 public:
  // Places that no row takes keep an entry that is worse than any.
  Shortlists(Neighbour<T>* entries, Index queries, Index k) : entries_(entries), k_(k) {
    std::fill_n(
        entries, queries * k,
        Neighbour<T>{std::numeric_limits<T>::quiet_NaN(), std::numeric_limits<Index>::max()});
  }

  T worst(Index query) const { return entries_[query * k_].distance; }

  void offer(Index query, Neighbour<T> found) const {
    Neighbour<T>* heap = entries_ + query * k_;
    if (!(found < heap[0])) return;
    std::pop_heap(heap, heap + k_);
    heap[k_ - 1] = found;
    std::push_heap(heap, heap + k_);
  }

 private:
  Neighbour<T>* entries_;
  Index k_;
};

template <class T>
class Search {
 public:
  explicit Search(const Call& call)
      : metric_(call.choice(0, Metric::Dot)),
        queries_(call.input(0)),
        corpus_(call.input(1)),
        k_(call.output().shape[1]),
        distances_(call.output(0).as<T>()),
        positions_(call.output(1).as<Index>()) {}

  void run() const {
    const Index groups = ceilDiv(queries_.count, kQueryBlock);
    const auto searchGroups = [&](Index begin, Index end) {
      for (Index group = begin; group < end; ++group)
        searchGroup(group * kQueryBlock,
                    std::min(kQueryBlock, queries_.count - group * kQueryBlock));
    };
    groups < 4 * usableThreads() ? searchGroups(0, groups)
                                 : parallelRanges(groups, workFor(kQueryBlock), searchGroups);
  }

 private:
  double workFor(Index count) const {
    return productWork<T>(corpus_.count, count, corpus_.length + 8);
  }

  void searchGroup(Index first, Index count) const {
    const Index blocks = ceilDiv(corpus_.count, Comparison<T>::blockFor(corpus_.length, count));
    // Each part fills shortlists of its own, which costs some k·log(rows) direct distances a query.
    const Index threads = usableThreads(),
                most = threads == 1 ? 1 : threads * (count <= kFewQueries ? 4 : 2);
    const Index parts = std::max<Index>(std::min({most, blocks, corpus_.count / (16 * k_),
                                                  static_cast<Index>(workFor(count) / kTaskWork)}),
                                        1);
    const Scratch<Neighbour<T>> entries(parts * count * k_), merged(parts * k_);
    parallelFor(parts, [&](Index part) {
      scan(first, count, blocks * part / parts, blocks * (part + 1) / parts,
           Shortlists<T>(&entries[part * count * k_], count, k_));
    });
    for (Index j = 0; j < count; ++j) {
      for (Index part = 0; part < parts; ++part)
        std::copy_n(&entries[(part * count + j) * k_], k_, &merged[part * k_]);
      std::sort(merged.data(), merged.data() + parts * k_);
      for (Index rank = 0; rank < k_; ++rank) {
        distances_[(first + j) * k_ + rank] =
            metric_ == Metric::Euclidean ? std::sqrt(merged[rank].distance) : merged[rank].distance;
        positions_[(first + j) * k_ + rank] = merged[rank].position;
      }
    }
  }

  void scan(Index first, Index count, Index beginBlock, Index endBlock,
            const Shortlists<T>& best) const {
    Comparison<T> comparison(metric_, corpus_, queries_, first, count);
    comparison.screenRowByRow();
    const auto findWithin = kernels().distances.of<T>().findWithin;
    const T trusted = 1 - 2 * static_cast<T>(corpus_.length + 8) * kEpsilon<T>;
    // NaN lets every row through.
    alignas(64) T bounds[kQueryBlock];
    std::fill_n(bounds, count, std::numeric_limits<T>::quiet_NaN());
    for (Index block = beginBlock; block < endBlock; ++block) {
      const Index start = block * comparison.block(), rows = comparison.moveTo(start);
      for (Index j = 0; j < count && comparison.isDirect(); ++j) {
        const T* distances = comparison.direct(0, rows, j);
        for (Index i = 0; i < rows; ++i) {
          if (!(distances[i] > best.worst(j))) best.offer(j, {distances[i], start + i});
        }
      }
      for (Index i = 0; i < rows && !comparison.isDirect(); ++i) {
        auto [products, scale, offset] = comparison.estimates(i);
        // A size that has overflowed says nothing of the distance.
        offset = std::isfinite(offset) ? offset * trusted : std::numeric_limits<T>::quiet_NaN();
        if (!comparison.screen(i, bounds, scale, offset)) continue;
        for (Index j = 0;
             (j += findWithin(products + j, bounds + j, count - j, scale, offset)) < count; ++j) {
          best.offer(
              j, {metric_ == Metric::Dot ? -products[j] : *comparison.direct(i, 1, j), start + i});
          const T size = comparison.isEuclidean() ? comparison.querySize(j) : 0;
          if (std::isfinite(size)) bounds[j] = best.worst(j) - size * trusted;
        }
      }
    }
  }

  const Metric metric_;
  const Points queries_, corpus_;
  const Index k_;
  T* const distances_;
  Index* const positions_;
};

}  // namespace

void runNearest(const Call& call) {
  requirePoints(call);
  const Strided &distances = call.output(0), &positions = call.output(1);
  require(positions.hasShapeOf(distances) && positions.dtype == DType::Int64 &&
              distances.shape[1] <= call.input(1).shape[0],
          "the outputs do not fit");
  if (distances.size() > 0)
    withType(Floats{}, distances.dtype, [&]<class T>() { Search<T>(call).run(); });
}

}  // namespace ndlane
