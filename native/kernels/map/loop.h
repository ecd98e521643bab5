// Turns a function of vectors, or of single elements, into a MapKernel.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

// Booleans compute as bytes of 0 and 1.
template <class T>
using LaneType = std::conditional_t<std::is_same_v<T, Bool>, uint8_t, T>;

template <class T>
NDLANE_INLINE auto loadLanes(const T* from) {
  if constexpr (std::is_same_v<T, Bool>)
    return minimum(load(reinterpret_cast<const uint8_t*>(from)), splat(uint8_t{1}));
  else
    return load(from);
}

template <class Out, class T>
NDLANE_INLINE void storeResult(Out* to, Vec<T> v) {
  store(reinterpret_cast<T*>(to), v);
}
template <class T>
NDLANE_INLINE void storeResult(Bool* to, Mask<T> m) {
  storeMask(to, m);
}

// Where an input's next vector is.
template <class T>
class Cursor {
 public:
  NDLANE_INLINE Cursor(const MapInput& input, int width)
      : position_(reinterpret_cast<const T*>(input.data)), step_(input.step * width) {}

  NDLANE_INLINE const T* next() {
    const T* current = position_;
    position_ += step_;
    return current;
  }

 private:
  const T* position_;
  Index step_;
};

template <class Function, int kArity, class In, class Out>
NDLANE_FLATTEN void vectorLoop(const MapInput* inputs, std::byte* output, Index count) {
  constexpr int kWidth = kLanes<In>;
  Cursor<In> a(inputs[0], kWidth), b(inputs[kArity > 1], kWidth), c(inputs[kArity - 1], kWidth);
  for (Out *to = reinterpret_cast<Out*>(output), *end = to + count; to < end; to += kWidth) {
    if constexpr (kArity == 1)
      storeResult(to, Function{}(loadLanes(a.next())));
    else if constexpr (kArity == 2)
      storeResult(to, Function{}(loadLanes(a.next()), loadLanes(b.next())));
    else
      storeResult(to, Function{}(loadLanes(a.next()), loadLanes(b.next()), loadLanes(c.next())));
  }
}

// The fixed inner loop is what lets the compiler vectorise a function of elements, where it can.
template <class Function, int kArity, class T, int kWidth>
void elementLoop(const MapInput* inputs, std::byte* output, Index count) {
  Cursor<T> first(inputs[0], kWidth), last(inputs[kArity - 1], kWidth);
  for (Index done = 0; done < count; done += kWidth) {
    const T *a = first.next(), *b = last.next();
    T results[kWidth];
    for (int lane = 0; lane < kWidth; ++lane) {
      if constexpr (kArity == 1)
        results[lane] = Function{}(a[lane]);
      else
        results[lane] = Function{}(a[lane], b[lane]);
    }
    std::memcpy(output + done * sizeof(T), results, sizeof results);
  }
}

// The element type of a kernel's result, given that of its inputs.
template <class T>
using Same = T;
template <class T>
using Truth = Bool;

// Rough costs, for the decision to use threads. See MapKernel::cost.
enum Cost { kLight = 1, kDividing = 2, kHeavy = 4, kVeryHeavy = 12, kLibraryCall = 50 };

// Enters `function` of kArity vectors under `name`, for each listed type.
template <int kArity, template <class> class Result = Same, class... T, class Function>
void addMap(KernelTable& table, const char* name, Types<T...>, Function, Cost cost = kLight) {
  (table.maps.set(name, kDTypeOf<T>,
                  {&vectorLoop<Function, kArity, T, Result<T>>,
                   kLanes<T>,
                   kArity,
                   {kDTypeOf<T>, kDTypeOf<T>, kDTypeOf<T>},
                   kDTypeOf<Result<T>>,
                   cost}),
   ...);
}

// Likewise for a function of single elements, kWidth of them to a step.
template <int kArity, int kWidth, class... T, class Function>
void addElementMap(KernelTable& table, const char* name, Types<T...>, Function, Cost cost) {
  static_assert(((kWidth * sizeof(T) <= kMaxStepBytes) && ...));
  (table.maps.set(name, kDTypeOf<T>,
                  {&elementLoop<Function, kArity, T, kWidth>,
                   kWidth,
                   kArity,
                   {kDTypeOf<T>, kDTypeOf<T>},
                   kDTypeOf<T>,
                   cost}),
   ...);
}

}  // namespace ndlane::NDLANE_TARGET
