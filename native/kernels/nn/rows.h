// Softmax, normalisation and rotary positions. After its first pass a row is in the cache.
#pragma once

#include "kernels/reduce/folds.h"
#include "kernels/reduce/values.h"
#include "kernels/table.h"
#include "simd/math/logarithm.h"

namespace ndlane::NDLANE_TARGET {

template <class F, class T>
NDLANE_INLINE T foldRow(const T* x, Index length, T center = 0) {
  return foldLanes(foldRun<F>(x, length, splat(center)), Merging<F>{});
}

// A row of up to kVectors vectors stays in registers, so that the next can start before it ends.
template <class T, int kVectors>
NDLANE_INLINE void softmaxShortRow(const T* x, T* to, Index length, bool takesLog) {
  constexpr int kLast = kVectors - 1;
  const Index ragged = length - kLast * kLanes<T>;
  const Mask<T> present = firstLanes<T>(ragged);
  Vec<T> values[kVectors], powers[kVectors];
  Vec<T> greatest = values[kLast] =
      select(present, loadUpTo(x + kLast * kLanes<T>, ragged), splat(x[0]));
  NDLANE_UNROLL
  for (int k = 0; k < kLast; ++k) greatest = maximum(greatest, values[k] = load(x + k * kLanes<T>));
  const T shift = foldLanes(greatest, Merging<Extreme<true>>{});
  Vec<T> sums = zeros<T>();
  NDLANE_UNROLL
  for (int k = 0; k < kVectors; ++k) {
    powers[k] = exp(values[k] - shift);
    sums = sums + (k < kLast ? powers[k] : select(present, powers[k], zeros<T>()));
  }
  const Vec<T> total = splat(sumLanes(sums)), logTotal = takesLog ? log(total) : total;
  NDLANE_UNROLL
  for (int k = 0; k < kVectors; ++k)
    storeUpTo(to + k * kLanes<T>, takesLog ? (values[k] - shift) - logTotal : powers[k] / total,
              k < kLast ? kLanes<T> : ragged);
}

template <class T>
NDLANE_FLATTEN void softmaxRow(const T* x, T* to, Index length, bool takesLog) {
  if (length <= kLanes<T>) return softmaxShortRow<T, 1>(x, to, length, takesLog);
  if (length <= 2 * kLanes<T>) return softmaxShortRow<T, 2>(x, to, length, takesLog);
  if (length <= 3 * kLanes<T>) return softmaxShortRow<T, 3>(x, to, length, takesLog);
  const T greatest = foldRow<Extreme<true>>(x, length);
  if (takesLog) {
    const Vec<T> logTotal = log(splat(foldRow<ShiftedExp>(x, length, greatest)));
    for (Index i = 0; i < length; i += kLanes<T>)
      storeUpTo(to + i, (loadUpTo(x + i, length - i) - greatest) - logTotal, length - i);
    return;
  }
  Index i = 0;
  for (; i + kLanes<T> <= length; i += kLanes<T>) store(to + i, exp(load(x + i) - greatest));
  if (i < length) storePartial(to + i, exp(loadPartial(x + i, length - i) - greatest), length - i);
  const Vec<T> total = splat(foldRow<Sum>(to, length));
  for (i = 0; i < length; i += kLanes<T>)
    storeUpTo(to + i, loadUpTo(to + i, length - i) / total, length - i);
}

template <class T>
void normaliseRow(const T* x, const T* weight, const T* bias, T* to, Index length, T eps,
                  bool centres) {
  const auto count = static_cast<T>(length);
  const T mean = centres ? foldRow<Sum>(x, length) / count : 0;
  const T factor = 1 / std::sqrt(foldRow<SquaredDeviation>(x, length, mean) / count + eps);
  for (Index i = 0; i < length; i += kLanes<T>) {
    const Index left = length - i;
    storeUpTo(to + i,
              mulAdd((loadUpTo(x + i, left) - mean) * factor, loadUpTo(weight + i, left),
                     loadUpTo(bias + i, left)),
              left);
  }
}

template <class T>
void turnPairs(const T* x, const T* cosines, const T* sines, T* to, Index pairs, bool interleaved) {
  for (Index i = 0; i < pairs; i += kLanes<T>) {
    const Index left = pairs - i;
    const ComplexVec<T> turn{loadUpTo(cosines + i, left), loadUpTo(sines + i, left)};
    if (interleaved) {
      storeUpTo(reinterpret_cast<Complex<T>*>(to) + i,
                loadUpTo(reinterpret_cast<const Complex<T>*>(x) + i, left) * turn, left);
    } else {
      const ComplexVec<T> turned =
          ComplexVec<T>{loadUpTo(x + i, left), loadUpTo(x + pairs + i, left)} * turn;
      storeUpTo(to + i, turned.re, left);
      storeUpTo(to + pairs + i, turned.im, left);
    }
  }
}

template <class... T>
void addRowKernels(KernelTable& table, Types<T...>) {
  ((table.rows.of<T>() = {&softmaxRow<T>, &softmaxRow<T>, &normaliseRow<T>, &turnPairs<T>}), ...);
}

}  // namespace ndlane::NDLANE_TARGET
