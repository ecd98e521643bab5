// Spellings that differ between compilers.
#pragma once

#if defined(_MSC_VER) && !defined(__clang__)
#define NDLANE_INLINE __forceinline
#define NDLANE_NOINLINE __declspec(noinline)
#define NDLANE_FLATTEN
#define NDLANE_UNROLL
#else
#define NDLANE_INLINE inline __attribute__((always_inline))
#define NDLANE_NOINLINE __attribute__((noinline))
#define NDLANE_FLATTEN __attribute__((flatten))
// Loops over arrays of vectors must unroll in full, or the arrays live in memory.
#define NDLANE_UNROLL _Pragma("GCC unroll 32")
#endif

#if defined(__x86_64__) || defined(_M_X64)
#define NDLANE_X64 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define NDLANE_ARM64 1
#endif
