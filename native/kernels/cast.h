// Casts between contiguous runs.
#pragma once

#include "kernels/table.h"
#include "simd/vector.h"

namespace ndlane::NDLANE_TARGET {

template <class T, class... Listed>
inline constexpr bool kIsOneOf = (std::is_same_v<T, Listed> || ...);

// The pairs that loadAs() and storeAs() convert. The compiler vectorises most of the others.
template <class From, class To>
inline constexpr bool kLoadConverts =
    (kIsSingle<To> && kIsOneOf<From, Float16, BFloat16, int8_t, uint8_t, int16_t, int32_t>) ||
    (kIsDouble<To> && kIsOneOf<From, float, int32_t>);
template <class From, class To>
inline constexpr bool kStoreConverts = (kIsSingle<From> &&
                                        kIsOneOf<To, Float16, BFloat16, int32_t>) ||
                                       (kIsDouble<From> && kIsOneOf<To, float, int32_t>);

template <class From, class To>
NDLANE_NOINLINE void castRun(const std::byte* source, std::byte* target, Index count) {
  const From* __restrict from = reinterpret_cast<const From*>(source);
  To* __restrict to = reinterpret_cast<To*>(target);
  Index i = 0;
  if constexpr (kLoadConverts<From, To>) {
    for (; i + kLanes<To> <= count; i += kLanes<To>) store(to + i, loadAs<To>(from + i));
  } else if constexpr (kStoreConverts<From, To>) {
    for (; i + kLanes<From> <= count; i += kLanes<From>) storeAs(to + i, load(from + i));
  }
  for (; i < count; ++i) to[i] = convert<To>(from[i]);
}

template <class From>
NDLANE_NOINLINE void narrowRun(const From* __restrict from, float* __restrict to, Index count) {
  for (Index i = 0; i < count; ++i) to[i] = narrowToOdd(convert<double>(from[i]));
}

// A cast in two steps, each of which has vector code.
template <class From, class Middle, class To>
void castThrough(const std::byte* from, std::byte* to, Index count) {
  constexpr Index kPiece = 512;
  Middle middle[kPiece];
  for (Index done = 0; done < count; done += kPiece) {
    const Index length = std::min(kPiece, count - done);
    if constexpr (kIsHalf<To> && !kIsHalf<From>) {
      narrowRun(reinterpret_cast<const From*>(from) + done, middle, length);
    } else {
      castRun<From, Middle>(from + done * sizeof(From), reinterpret_cast<std::byte*>(middle),
                            length);
    }
    castRun<Middle, To>(reinterpret_cast<const std::byte*>(middle), to + done * sizeof(To), length);
  }
}

template <class From, class To>
constexpr CastKernel castKernel() {
  if constexpr ((kIsHalf<From> && !kIsSingle<To>) || (kIsHalf<To> && !kIsSingle<From>)) {
    // A 16-bit float has fast conversions to and from float32 only.
    return &castThrough<From, float, To>;
  } else if constexpr (std::is_same_v<From, Bool> && kIsFloat<Real<To>>) {
    return &castThrough<Bool, uint8_t, To>;
  } else if constexpr (std::is_integral_v<From> && std::is_integral_v<To>) {
    // The sign of the target makes no difference to the bits, nor does that of a narrowed source.
    return &castRun<std::conditional_t<sizeof(From) >= sizeof(To), BitsOf<From>, From>, BitsOf<To>>;
  } else {
    return &castRun<From, To>;
  }
}

inline void addCasts(KernelTable& table) {
  forEachType(AllTypes{}, [&]<class From>() {
    forEachType(AllTypes{}, [&]<class To>() {
      table.casts[code(kDTypeOf<From>)][code(kDTypeOf<To>)] = castKernel<From, To>();
    });
  });
}

}  // namespace ndlane::NDLANE_TARGET
