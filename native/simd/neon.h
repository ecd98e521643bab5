// The vector interface on NEON, which every arm64 processor has. scalar.h says what each operation
// means.
#pragma once

#include <arm_neon.h>

#include "simd/prelude.h"

#define NDLANE_TARGET neon
#define NDLANE_TARGET_END

#include "simd/neon/arithmetic.h"
#include "simd/neon/lanes.h"
#include "simd/neon/memory.h"
