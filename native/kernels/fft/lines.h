// Moves lines into working form, transforms them and moves them back. Exchanging the real and
// imaginary parts on both ways turns the transform into its inverse.
#pragma once

#include "kernels/fft/passes.h"

namespace ndlane::NDLANE_TARGET {

template <class T>
class LineMover {
  static constexpr Index kWidth = kLanes<T>;

 public:
  explicit LineMover(const LineTransform<T>& job) : job_(job), length_(job.steps.length) {}

  void run() const {
    job_.from.stride == 1 ? loadColumns() : loadRows();
    for (Index line = 0; line < job_.count; line += kWidth) {
      runPasses(job_.steps, bundleOf(line), length_, job_.steps.radices);
    }
    job_.to.stride == 1 ? storeColumns() : storeRows();
  }

 private:
  // The extra element keeps the bundles out of each other's cache sets.
  NDLANE_INLINE Bundle<T> bundleOf(Index line) const {
    return {job_.work + 2 * line * (length_ + 1)};
  }

  NDLANE_INLINE ComplexVec<T> oriented(ComplexVec<T> z) const {
    return job_.inverse ? ComplexVec<T>{z.im, z.re} : z;
  }

  NDLANE_INLINE ComplexVec<T> result(Index line, Index k) const {
    const ComplexVec<T> z = bundleOf(line).get(job_.steps.places[k]);
    if (!job_.twists) return oriented({z.re * job_.scale, z.im * job_.scale});
    return oriented(rotated(z, Bundle<T>{const_cast<T*>(job_.twists) + 2 * line * length_}.get(k)));
  }

  // Lines that lie side by side are vectors already. Their elements are far apart, which the
  // prefetchers do not follow.
  static constexpr Index kAhead = 8;

  void loadColumns() const {
    for (Index j = 0; j < length_; ++j) {
      const Complex<T>* from = job_.from.data + j * job_.from.step;
      for (Index line = 0; line < job_.count; line += kWidth) {
        if (j + kAhead < length_) prefetch(from + kAhead * job_.from.step + line);
        bundleOf(line).set(j, oriented(loadUpTo(from + line, job_.count - line)));
      }
    }
  }

  void storeColumns() const {
    for (Index k = 0; k < length_; ++k) {
      Complex<T>* to = job_.to.data + k * job_.to.step;
      for (Index line = 0; line < job_.count; line += kWidth) {
        if (k + kAhead < length_) prefetch(to + kAhead * job_.to.step + line);
        storeUpTo(to + line, result(line, k), job_.count - line);
      }
    }
  }

  // Contiguous lines are transposed in squares; any others go element by element.
  void loadRows() const {
    for (Index line = 0; line < job_.count; line += kWidth) {
      const Lines<T> from = job_.from.from(line);
      const Index lines = std::min(kWidth, job_.count - line);
      Index j = 0;
      for (; from.step == 1 && j + kWidth <= length_; j += kWidth) {
        Vec<T> parts[2 * kWidth];
        NDLANE_UNROLL
        for (int i = 0; i < kWidth; ++i) {
          const T* row = &from.from(i < lines ? i : 0).data[j].re;
          parts[i] = load(row);
          parts[kWidth + i] = load(row + kWidth);
        }
        transpose(parts);
        transpose(parts + kWidth);
        NDLANE_UNROLL
        for (int i = 0; i < kWidth; ++i)
          bundleOf(line).set(j + i, oriented({parts[2 * i], parts[2 * i + 1]}));
      }
      for (; j < length_; ++j) {
        Complex<T> lanes[kWidth];
        for (Index i = 0; i < kWidth; ++i)
          lanes[i] = from.from(i < lines ? i : 0).data[j * from.step];
        bundleOf(line).set(j, oriented(load(lanes)));
      }
    }
  }

  void storeRows() const {
    for (Index line = 0; line < job_.count; line += kWidth) {
      const Lines<T> to = job_.to.from(line);
      const Index lines = std::min(kWidth, job_.count - line);
      Index k = 0;
      for (; to.step == 1 && k + kWidth <= length_; k += kWidth) {
        Vec<T> parts[2 * kWidth];
        NDLANE_UNROLL
        for (int i = 0; i < kWidth; ++i) {
          const ComplexVec<T> z = result(line, k + i);
          parts[2 * i] = z.re;
          parts[2 * i + 1] = z.im;
        }
        transpose(parts);
        transpose(parts + kWidth);
        NDLANE_UNROLL
        for (int i = 0; i < kWidth; ++i) {
          if (i >= lines) break;
          store(&to.from(i).data[k].re, parts[i]);
          store(&to.from(i).data[k].re + kWidth, parts[kWidth + i]);
        }
      }
      for (; k < length_; ++k) {
        Complex<T> lanes[kWidth];
        store(lanes, result(line, k));
        for (Index i = 0; i < lines; ++i) to.from(i).data[k * to.step] = lanes[i];
      }
    }
  }

  const LineTransform<T> job_;
  const Index length_;
};

template <class T>
NDLANE_FLATTEN void transformLines(const LineTransform<T>& job) {
  LineMover<T>(job).run();
}

}  // namespace ndlane::NDLANE_TARGET
