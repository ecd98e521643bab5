#include "linalg/stack.h"

namespace ndlane {

Stack::Stack(const Call& call, std::initializer_list<int> outputRanks,
             std::initializer_list<int> inputRanks)
    : call_(call) {
  require(call.outputCount <= std::ssize(outputRanks) && call.inputCount <= std::ssize(inputRanks),
          "there are too many operands");
  const int operands = call.outputCount + call.inputCount;
  std::copy_n(inputRanks.begin(), call.inputCount,
              std::copy_n(outputRanks.begin(), call.outputCount, ranks_));
  const Strided &first = call.output(), &matrix = call.input();
  const int depth = first.rank - ranks_[0];
  bool allEmpty = true;
  for (int k = 0; k < operands; ++k) {
    const Strided& array = call.arrays[k];
    const int own = array.rank - ranks_[k];
    require(own >= 0 && own <= depth, "an operand has the wrong number of axes");
    if (k >= call.outputCount) continue;
    require(own == depth && std::equal(first.shape, first.shape + depth, array.shape) &&
                array.isContiguous(),
            "the outputs must be contiguous stacks of one shape");
    allEmpty = allEmpty && array.size() == 0;
  }
  for (int axis = 0; axis < depth; ++axis) {
    Loop<kMostOperands>::Axis added{first.shape[axis], {}};
    for (int k = 0; k < operands; ++k)
      added.strides[k] = broadcastStride(call.arrays[k], depth - axis + ranks_[k], added.length);
    loop_.add(added);
  }
  if (allEmpty) (loop_ = {}).add({0, {}});
  loop_.merge();

  const auto rows = static_cast<double>(matrix.shape[matrix.rank - 2]),
             columns = static_cast<double>(matrix.shape[matrix.rank - 1]);
  const double elements =
      rows * columns +
      static_cast<double>(first.size()) / static_cast<double>(std::max<Index>(loop_.size(), 1));
  work_ = elements * (200 + 4 * std::min(rows, columns)) + 2000;
}

std::string Stack::nameOf(Index index) const {
  const Strided& first = call_.output();
  std::string place;
  for (int axis = first.rank - ranks_[0] - 1; axis >= 0; index /= first.shape[axis--]) {
    place = std::to_string(index % first.shape[axis]) + (place.empty() ? "" : ", ") + place;
  }
  return place.empty() ? "the matrix" : "matrix [" + place + "] of the stack";
}

}  // namespace ndlane
