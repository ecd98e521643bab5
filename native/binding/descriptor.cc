#include "binding/descriptor.h"

#include <cstdint>

#include "base/compiler.h"
#include "binding/routine_list.h"

namespace ndlane {
namespace {

// Every length, stride, offset and size is at most this, so sums of a few cannot overflow.
constexpr Index kLargest = Index{1} << 50;

class Reader {
 public:
  explicit Reader(std::span<std::byte> bytes)
      : next_(reinterpret_cast<const uint32_t*>(bytes.data())),
        end_(next_ + bytes.size() / sizeof(uint32_t)) {
    require(reinterpret_cast<uintptr_t>(next_) % alignof(double) == 0,
            "the descriptor is misaligned");
  }

  void expect(Index words) const { require(end_ - next_ >= words, "the descriptor is too short"); }

  int upTo(Index most) {
    const uint32_t value = *next_++;
    require(value <= most, "the descriptor has a number out of range");
    return static_cast<int>(value);
  }

  double number() {
    next_ += 2;
    return reinterpret_cast<const double*>(next_)[-1];
  }

  // Most numbers take one word, which is what keeps a small call fast.
  Index between(Index least, Index most) {
    Index value = static_cast<int32_t>(*next_++);
    if (value == INT32_MIN) [[unlikely]] {
      require(end_ - next_ >= 2 + 2 * kMaxRank + 2, "the descriptor is too short");
      value = static_cast<Index>(uint64_t{next_[1]} << 32 | next_[0]);
      next_ += 2;
    }
    require(value >= least && value <= most, "an array is too large to describe");
    return value;
  }

 private:
  const uint32_t *next_, *end_;
};

// The product, or something above kLargest that is still safe to add up.
Index boundedProduct(Index a, Index b) {
  if ((a | b) >> 26 == 0) [[likely]]
    return a * b;
  return static_cast<double>(a) * static_cast<double>(b) > 0x1p52 ? kLargest + 1 : a * b;
}

NDLANE_INLINE void readOperand(Reader& reader, std::span<std::byte> memory, Strided& array,
                               Extent& extent) {
  reader.expect(3);
  const DType dtype = array.dtype = static_cast<DType>(reader.upTo(kDTypeCount - 1));
  const Index offset = reader.between(0, kLargest);
  const int rank = array.rank = reader.upTo(kMaxRank);
  reader.expect(Index{2} * rank);

  Index size = 1, below = 0, above = 0;
  bool empty = false, contiguous = true;
  for (int axis = rank - 1; axis >= 0; --axis) {
    const Index length = array.shape[axis] = reader.between(0, kLargest);
    const Index stride = array.strides[axis] = reader.between(-kLargest, kLargest);
    if (length <= 1) {
      empty = empty || length == 0;
      continue;
    }
    contiguous = contiguous && stride == size;
    size = boundedProduct(size, length);
    if (stride < 0) {
      below += boundedProduct(length - 1, -stride);
    } else {
      above += boundedProduct(length - 1, stride);
    }
  }
  require(size <= kLargest, "an array has too many elements");
  if (empty) [[unlikely]] {
    array.data = memory.data();
    std::fill_n(array.strides, rank, 0);
    extent = {};
    return;
  }
  const Index item = itemSize(dtype);
  require((below | above) < kLargest && below * item <= offset &&
              offset + (above + 1) * item <= static_cast<Index>(memory.size()),
          "an array reaches outside its buffer, which may have been detached or shrunk");
  array.data = memory.data() + offset;
  const auto address = reinterpret_cast<uintptr_t>(array.data);
  require((address & ((item >> isComplex(dtype)) - 1)) == 0, "an array is misaligned");
  extent = {address - below * item, address + (above + 1) * item, size, contiguous};
}

size_t elementSize(napi_typedarray_type type) {
  switch (type) {
    case napi_int16_array:
    case napi_uint16_array: return 2;
    case napi_int32_array:
    case napi_uint32_array:
    case napi_float32_array: return 4;
    case napi_float64_array:
    case napi_bigint64_array:
    case napi_biguint64_array: return 8;
    default: return 1;
  }
}

}  // namespace

std::span<std::byte> bytesOf(napi_env env, napi_value value) {
  void* data = nullptr;
  size_t length = 0;
  if (napi_get_arraybuffer_info(env, value, &data, &length) != napi_ok) {
    napi_typedarray_type type = napi_uint8_array;
    require(
        napi_get_typedarray_info(env, value, &type, &length, &data, nullptr, nullptr) == napi_ok,
        "expected an ArrayBuffer or a typed array");
    length *= elementSize(type);
  }
  return {static_cast<std::byte*>(data), data ? length : 0};
}

const Routine& readCall(napi_env env, std::span<const napi_value> arguments, Call& call) {
  require(!arguments.empty(), "the descriptor is missing");
  Reader reader(bytesOf(env, arguments[0]));
  reader.expect(4);
  const Routine& routine = kRoutines[reader.upTo(std::ssize(kRoutines) - 1)];
  const Index available = std::ssize(arguments) - 1;
  call.outputCount = reader.upTo(available);
  call.inputCount = reader.upTo(available - call.outputCount);
  call.parameterCount = reader.upTo(kMaxParameters);
  reader.expect(Index{2} * call.parameterCount);
  for (int k = 0; k < call.parameterCount; ++k) call.parameters[k] = reader.number();
  for (int k = 0; k < call.outputCount + call.inputCount; ++k) {
    readOperand(reader, bytesOf(env, arguments[k + 1]), call.arrays[k], call.extents[k]);
  }
  return routine;
}

}  // namespace ndlane
