// The routines of the Fourier transform, along the last axis.
#include <atomic>
#include <cmath>
#include <span>

#include "ops/fft/transform.h"
#include "ops/loop.h"
#include "ops/routines.h"

namespace ndlane {
namespace {

template <class T>
void transformComplex(const Strided& to, const Strided& from, bool inverse, double scale) {
  const int last = to.rank - 1;
  Loop<2> outer;
  for (int axis = 0; axis < last; ++axis)
    outer.add({to.shape[axis], {to.strides[axis], from.strides[axis]}});
  outer.merge();
  const auto across = outer.takeInnermostOrLongest(kernels().fouriers.of<T>().lanes);
  const Transform<T> transform{to.shape[last], inverse, static_cast<T>(scale)};
  transform.forEachRange(
      outer.size(), transform.work() * static_cast<double>(across.length),
      [&](Index begin, Index end) {
        for (Index plane = begin; plane < end; ++plane) {
          const auto offsets = outer.offsetsAt(plane);
          transform({from.as<Complex<T>>() + offsets[1], across.strides[1], from.strides[last]},
                    {to.as<Complex<T>>() + offsets[0], across.strides[0], to.strides[last]},
                    across.length);
        }
      });
}

// A real line of even length is transformed as half as many complex numbers.
template <class T>
class RealTransform {
 public:
  RealTransform(Index half, bool inverse, double scale)
      : half_(half),
        transform_{half, inverse, static_cast<T>(scale)},
        plan_(planFor<RealPlan<T>>(half)) {}

  // A few lines at a time, so that the second step finds them in the cache.
  void operator()(Complex<T>* pairs, Complex<T>* spectra, Index count) const {
    const Index together = std::min(count, half_ > 4096 ? 1 : roundUp(4096 / half_, 8));
    transform_.forEachRange(
        ceilDiv(count, together), transform_.work() * static_cast<double>(together),
        [&](Index begin, Index end) {
          const Scratch<Complex<T>> tangled(transform_.inverse ? together * half_ : 0);
          for (Index line = begin * together; line < std::min(count, end * together);
               line += together) {
            const Lines<T> real{pairs + line * half_, half_, 1},
                spectrum{spectra + line * (half_ + 1), half_ + 1, 1};
            const Index lines = std::min(together, count - line);
            transform_.inverse ? backward(spectrum, {tangled.data(), half_, 1}, real, lines)
                               : forward(real, spectrum, lines);
          }
        });
  }

 private:
  void forward(Lines<T> real, Lines<T> spectrum, Index lines) const {
    transform_(real, spectrum, lines);
    for (Index line = 0; line < lines; ++line) {
      Complex<T>* z = spectrum.from(line).data;
      untangle(z, z);
      z[half_] = {z[0].re - z[0].im, 0};
      z[0] = {z[0].re + z[0].im, 0};
    }
  }

  void backward(Lines<T> spectrum, Lines<T> tangled, Lines<T> real, Index lines) const {
    for (Index line = 0; line < lines; ++line) {
      const Complex<T>* z = spectrum.from(line).data;
      untangle(z, tangled.from(line).data);
      *tangled.from(line).data = {z[0].re + z[half_].re, z[0].re - z[half_].re};
    }
    transform_(tangled, real, lines);
  }

  void untangle(const Complex<T>* from, Complex<T>* to) const {
    parallelRanges(half_ / 2, 12 * sizeof(T), [&](Index begin, Index end) {
      kernels().fouriers.of<T>().untangle(from, to, plan_->turns.data(), half_, begin + 1, end + 1,
                                          transform_.inverse);
    });
  }

  const Index half_;
  const Transform<T> transform_;
  const std::shared_ptr<const RealPlan<T>> plan_;
};

// The real numbers in an array that has no gaps, in any order of axes.
template <class T>
std::span<T> partsOf(const Strided& array) {
  return {array.as<T>(), static_cast<size_t>(array.size() * itemSize(array.dtype)) / sizeof(T)};
}

template <class T>
bool areFinite(std::span<T> parts) {
  std::atomic<bool> finite{true};
  parallelRanges(std::ssize(parts), kStreamedByte * sizeof(T), [&](Index begin, Index end) {
    if (!std::isfinite(kernels().realDense.of<T>().magnitude(parts.data() + begin, end - begin)))
      finite = false;
  });
  return finite;
}

// Calls `transform(input)`. Its sums can overflow where the result fits, so if that is not finite,
// it is taken again from a smaller input. Powers of two change no other digit.
template <class T, class Run>
void transformInRange(const Call& call, const Run& transform) {
  const Strided &to = call.output(), &from = call.input();
  const std::span<T> result = partsOf<T>(to);
  const Extent& extent = call.extents[0];
  require(extent.begin == reinterpret_cast<uintptr_t>(to.data) &&
              extent.end - extent.begin == result.size_bytes(),
          "expected a result without gaps");
  transform(from);
  if (areFinite(result)) return;
  const int headroom = 2 * bitWidth(to.shape[to.rank - 1]) + 4;
  ScratchBlock memory;
  const Strided smaller = temporaryLike(from, from.dtype, memory);
  copyArray(from, smaller);
  const auto scale = kernels().realDense.of<T>().scale;
  scale(smaller.as<T>(), std::ssize(partsOf<T>(smaller)), std::ldexp(T{1}, -headroom));
  transform(smaller);
  scale(result.data(), std::ssize(result), std::ldexp(T{1}, headroom));
}

}  // namespace

void runFft(const Call& call) {
  const Strided &to = call.output(), &from = call.input();
  require(to.rank > 0 && to.hasShapeOf(from) && to.dtype == from.dtype, "the result does not fit");
  if (to.size() == 0) return;
  withType(Complexes{}, to.dtype, [&]<class Z>() {
    transformInRange<Real<Z>>(call, [&](const Strided& input) {
      transformComplex<Real<Z>>(to, input, call.flag(0), call.number(1));
    });
  });
}

void runRealFft(const Call& call) {
  const bool inverse = isComplex(call.input().dtype);
  const Strided &real = inverse ? call.output() : call.input(),
                &spectrum = inverse ? call.input() : call.output();
  if (call.output().size() == 0) return;
  require(real.rank > 0 && real.isContiguous() && spectrum.isContiguous(),
          "expected contiguous lines");
  const Index length = real.shape[real.rank - 1], half = length / 2;
  require(half > 0 && length % 2 == 0 && spectrum.size() == real.size() / length * (half + 1),
          "the lengths do not fit");
  withType(Floats{}, real.dtype, [&]<class T>() {
    require(spectrum.dtype == kDTypeOf<Complex<T>>, "the dtypes do not fit");
    const RealTransform<T> transform(half, inverse, call.number(0));
    transformInRange<T>(call, [&](const Strided& input) {
      transform((inverse ? real : input).as<Complex<T>>(),
                (inverse ? input : spectrum).as<Complex<T>>(), real.size() / length);
    });
  });
}

}  // namespace ndlane
