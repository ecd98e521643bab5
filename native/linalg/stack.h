// The loop over a stack of matrices, which every factorisation shares.
#pragma once

#include <atomic>
#include <initializer_list>
#include <mutex>
#include <string>

#include "base/matrix_view.h"
#include "ops/call.h"
#include "ops/loop.h"
#include "runtime/thread_pool.h"

namespace ndlane {

// The last axes of each operand are its matrix, vector or number. The axes before them are those
// of the first output, to which the inputs broadcast.
class Stack {
  static constexpr int kMostOperands = 6;

 public:
  // One place in the stack. A vector comes as a column, and a number as 1 × 1.
  struct Member {
    const Stack& stack;
    Loop<kMostOperands>::Offsets offsets;

    template <class T>
    MatrixView<const T> input(int number = 0) const {
      require(number < stack.call_.inputCount, "an input is missing");
      return operand<T>(stack.call_.outputCount + number);
    }

    template <class T>
    MatrixView<const T> squareInput() const {
      const MatrixView<const T> a = input<T>();
      require(a.rows == a.columns, "expected a square matrix");
      return a;
    }

    // Its rows are contiguous.
    template <class T>
    MatrixView<T> output(int number, Index rows = 1, Index columns = 1) const {
      require(number < stack.call_.outputCount, "an output is missing");
      const MatrixView<T> view = operand<T>(number);
      require(view.rows == rows && view.columns == columns, "an output has the wrong shape");
      return rowMajor(view.data, rows, columns);
    }

    template <class T>
    MatrixView<T> operand(int number) const {
      const Strided& array = stack.call_.arrays[number];
      require(array.dtype == kDTypeOf<T>, "an operand has the wrong dtype");
      const int own = stack.ranks_[number], first = array.rank - own;
      return {array.as<T>() + offsets[number], own > 0 ? array.shape[first] : 1,
              own > 1 ? array.shape[first + 1] : 1, own > 0 ? array.strides[first] : 1,
              own > 1 ? array.strides[first + 1] : 1};
    }
  };

  // The lists give the axes that are each operand's own. Later operands may be absent.
  Stack(const Call& call, std::initializer_list<int> outputRanks,
        std::initializer_list<int> inputRanks = {2});

  // Calls `factor(member)` for each. A LinAlg error says what is wrong with a matrix, as in "is
  // singular"; that of the first such matrix is thrown, with its place.
  template <class Factor>
  void forEach(const Factor& factor) const {
    std::atomic<Index> firstBad{loop_.size()};
    std::mutex mutex;
    std::string fault;
    const auto factorRange = [&](Index begin, Index end) {
      for (Index index = begin; index < end && index < firstBad.load(std::memory_order_relaxed);
           ++index) {
        try {
          factor(Member{*this, loop_.offsetsAt(index)});
        } catch (const Error& error) {
          if (error.kind() != ErrorKind::LinAlg) throw;
          const std::lock_guard lock(mutex);
          if (index < firstBad) firstBad = index, fault = error.what();
        }
      }
    };
    // A few large matrices are better shared out from within.
    if (work_ > 256 * kTaskWork && loop_.size() < 2 * usableThreads())
      factorRange(0, loop_.size());
    else
      parallelRanges(loop_.size(), work_, factorRange);
    if (firstBad < loop_.size()) throw Error(ErrorKind::LinAlg, nameOf(firstBad) + " " + fault);
  }

 private:
  std::string nameOf(Index index) const;

  const Call& call_;
  int ranks_[kMostOperands] = {};
  Loop<kMostOperands> loop_;
  double work_;
};

}  // namespace ndlane
