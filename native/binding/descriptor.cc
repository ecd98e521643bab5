#include "binding/descriptor.h"

#include <cstdlib>

#include "binding/routine_list.h"

namespace ndlane {
namespace {

// Every length, stride and offset is at most this, so sums of a few cannot overflow.
constexpr Index kLargest = Index{1} << 53;

class Reader {
 public:
  explicit Reader(std::span<std::byte> bytes)
      : next_(reinterpret_cast<const double*>(bytes.data())),
        end_(next_ + bytes.size() / sizeof(double)) {
    require(reinterpret_cast<uintptr_t>(next_) % alignof(double) == 0,
            "the descriptor is misaligned");
  }

  void expect(Index count) const { require(end_ - next_ >= count, "the descriptor is too short"); }

  double number() { return *next_++; }

  Index between(Index least, Index most) {
    const double value = number();
    require(value >= static_cast<double>(least) && value <= static_cast<double>(most),
            "the descriptor has a number out of range");
    return static_cast<Index>(value);
  }

 private:
  const double *next_, *end_;
};

// The product, or kLargest + 1 for anything greater.
Index boundedProduct(Index a, Index b) {
  return static_cast<double>(a) * static_cast<double>(b) > 0x1p54 ? kLargest + 1
                                                                  : std::min(a * b, kLargest + 1);
}

void readOperand(Reader& reader, std::span<std::byte> memory, Strided& array) {
  reader.expect(3);
  array.dtype = static_cast<DType>(reader.between(0, kDTypeCount - 1));
  const Index offset = reader.between(0, kLargest);
  array.rank = static_cast<int>(reader.between(0, kMaxRank));
  reader.expect(Index{2} * array.rank);

  Index size = 1, below = 0, above = 0;
  bool empty = false;
  for (int axis = 0; axis < array.rank; ++axis) {
    const Index length = array.shape[axis] = reader.between(0, kLargest);
    const Index stride = array.strides[axis] = reader.between(-kLargest, kLargest);
    empty = empty || length == 0;
    if (length <= 1) continue;
    size = boundedProduct(size, length);
    (stride < 0 ? below : above) += boundedProduct(length - 1, std::abs(stride));
  }
  require(size <= kLargest, "an array has too many elements");
  if (empty) {
    array.data = memory.data();
    std::fill_n(array.strides, array.rank, 0);
    return;
  }
  const Index item = itemSize(array.dtype);
  require(below <= kLargest && above <= kLargest && below * item <= offset &&
              offset + (above + 1) * item <= static_cast<Index>(memory.size()),
          "an array reaches outside its buffer, which may have been detached or shrunk");
  array.data = memory.data() + offset;
  const auto alignment = static_cast<uintptr_t>(isComplex(array.dtype) ? item / 2 : item);
  require((reinterpret_cast<uintptr_t>(array.data) & (alignment - 1)) == 0,
          "an array is misaligned");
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
  const Routine& routine = kRoutines[reader.between(0, std::ssize(kRoutines) - 1)];
  const Index available = std::ssize(arguments) - 1;
  call.outputCount = static_cast<int>(reader.between(0, available));
  call.inputCount = static_cast<int>(reader.between(0, available - call.outputCount));
  call.parameterCount = static_cast<int>(reader.between(0, kMaxParameters));
  reader.expect(call.parameterCount);
  for (int k = 0; k < call.parameterCount; ++k) call.parameters[k] = reader.number();
  for (int k = 0; k < call.outputCount + call.inputCount; ++k) {
    readOperand(reader, bytesOf(env, arguments[k + 1]), call.arrays[k]);
  }
  return routine;
}

}  // namespace ndlane
