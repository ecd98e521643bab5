// The processor's rounding and its treatment of subnormals, which each thread has for itself.
#pragma once

#include <cstdint>

#include "base/compiler.h"

#ifdef NDLANE_X64
#include <xmmintrin.h>
#endif

namespace ndlane {

// While it lives, this thread computes as IEEE 754 says, whatever another addon has set, such as
// one that was built with fast-math. The pool's threads start in that mode, and run nothing else.
class StandardFloatMode {
 public:
  StandardFloatMode() : before_(read()) {
    if (before_ & kDepartures) [[unlikely]]
      write(before_ & ~kDepartures);
  }
  ~StandardFloatMode() {
    if (before_ & kDepartures) [[unlikely]]
      write(before_);
  }
  StandardFloatMode(const StandardFloatMode&) = delete;
  StandardFloatMode& operator=(const StandardFloatMode&) = delete;

 private:
#if defined(NDLANE_X64)
  // Flush to zero, the rounding, and denormals are zero.
  static constexpr uint64_t kDepartures = 0x8000 | 0x6000 | 0x40;
  static uint64_t read() { return _mm_getcsr(); }
  static void write(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(NDLANE_ARM64) && !defined(_MSC_VER)
  // Flush to zero, the rounding, and flush to zero in half precision.
  static constexpr uint64_t kDepartures = 1 << 24 | 3 << 22 | 1 << 19;
  static uint64_t read() {
    uint64_t mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  static void write(uint64_t mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#else
  static constexpr uint64_t kDepartures = 0;
  static uint64_t read() { return 0; }
  static void write(uint64_t) {}
#endif

  const uint64_t before_;
};

}  // namespace ndlane
