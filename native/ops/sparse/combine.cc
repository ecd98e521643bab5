// Sums and products of two sparse matrices. Each is run twice: to count the entries of each row,
// and then to write them. Entries that come out as 0 are left out, as in SciPy.
#include "ops/routines.h"
#include "ops/sparse/csr.h"
#include "ops/sparse/entries.h"

namespace ndlane {
namespace {

enum class Combination { Add, Subtract, Multiply, Product };

template <class T>
using Entries = std::vector<Entry<T>>;

template <class T>
void mergeRows(const Csr<T>& a, const Csr<T>& b, Index number, Combination how,
               Entries<T>& entries) {
  const SparseRow<T> left = a.row(number), right = b.row(number);
  for (Index i = 0, j = 0; i < left.count || j < right.count;) {
    const int32_t own = i < left.count ? a.checked(left.indices[i]) : INT32_MAX;
    const int32_t other = j < right.count ? b.checked(right.indices[j]) : INT32_MAX;
    const T x = own <= other ? left.values[i++] : T{}, y = other <= own ? right.values[j++] : T{};
    entries.push_back({std::min(own, other), how == Combination::Add        ? x + y
                                             : how == Combination::Subtract ? x - y
                                                                            : x * y});
  }
}

// Gustavson's product, row by row. Terms are sorted and summed until there have been enough of them
// to pay for a table of all the columns, so that the time never grows with the columns alone.
// Both ways add in the same order.
template <class T>
class RowMultiplier {
 public:
  RowMultiplier(const Csr<T>& a, const Csr<T>& b, bool needsOrder)
      : a_(a), b_(b), needsOrder_(needsOrder) {}

  void multiply(Index number, Entries<T>& entries) {
    const SparseRow<T> row = a_.row(number);
    for (Index k = 0; k < row.count; ++k) terms_ += b_.row(a_.checked(row.indices[k])).count;
    if (places_.empty() && 4 * terms_ > b_.columns) places_.assign(b_.columns, -1);
    for (Index k = 0; k < row.count; ++k) {
      const SparseRow<T> other = b_.row(a_.checked(row.indices[k]));
      for (Index j = 0; j < other.count; ++j)
        add({b_.checked(other.indices[j]), row.values[k] * other.values[j]}, entries);
    }
    if (!places_.empty())
      for (const Entry<T>& entry : entries) places_[entry.column] = -1;
    if (places_.empty() || needsOrder_) sortAndSum(entries);
  }

 private:
  void add(const Entry<T>& term, Entries<T>& entries) {
    if (!places_.empty()) {
      int32_t& place = places_[term.column];
      if (place >= 0) return void(entries[place].value = entries[place].value + term.value);
      place = static_cast<int32_t>(entries.size());
    }
    entries.push_back(term);
  }

  const Csr<T>&a_, &b_;
  const bool needsOrder_;
  Index terms_ = 0;
  std::vector<int32_t> places_;
};

template <class T>
void combine(const Call& call, Combination how) {
  const bool isProduct = how == Combination::Product, writes = call.outputCount > 1;
  const Csr<T> b(call, 3, call.whole(1));
  const Csr<T> a(call, 0, isProduct ? b.rows : b.columns);
  int32_t* starts = vectorOf<int32_t>(call.output(0), DType::Int32);
  require(call.output(0).size() == a.rows + 1 && (isProduct || a.rows == b.rows),
          "the shapes do not align");
  int32_t* indices = writes ? vectorOf<int32_t>(call.output(1), DType::Int32) : nullptr;
  T* values = writes ? vectorOf<T>(call.output(2), call.input(2).dtype) : nullptr;
  const Index room = writes ? std::min(call.output(1).size(), call.output(2).size()) : 0;

  const double perRowOfB = static_cast<double>(b.count) /
                           static_cast<double>(isProduct ? b.rows + 1 : a.count + a.rows + 1);
  a.inParallel(150 * (1 + perRowOfB), [&](Index begin, Index end) {
    Entries<T> entries;
    RowMultiplier<T> multiplier(a, b, writes);
    for (Index row = begin; row < end; ++row) {
      entries.clear();
      isProduct ? multiplier.multiply(row, entries) : mergeRows(a, b, row, how, entries);
      std::erase_if(entries, [](const Entry<T>& entry) { return entry.value == T{}; });
      if (!writes) {
        starts[row + 1] = static_cast<int32_t>(entries.size());
        continue;
      }
      Index place = starts[row];
      require(place >= 0 && place + std::ssize(entries) == starts[row + 1] &&
                  place + std::ssize(entries) <= room,
              "a matrix has changed since it was counted");
      for (const Entry<T>& entry : entries) {
        indices[place] = entry.column;
        values[place++] = entry.value;
      }
    }
  });
  if (writes) return;
  starts[0] = 0;
  for (Index row = 0, total = 0; row < a.rows; ++row) {
    total += starts[row + 1];
    if (total > INT32_MAX)
      fail(ErrorKind::Memory, "the result would have more than 2147483647 entries");
    starts[row + 1] = static_cast<int32_t>(total);
  }
}

}  // namespace

void runSparseCombine(const Call& call) {
  withValueType(call.input(2).dtype,
                [&]<class T>() { combine<T>(call, call.choice(0, Combination::Product)); });
}

}  // namespace ndlane
