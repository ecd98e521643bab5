// Every routine that JavaScript can call. Its number is its place here, found by name at load.
#pragma once

#include "linalg/routines.h"
#include "ops/routines.h"

namespace ndlane {

inline constexpr Routine kRoutines[] = {
    {"map", runMap, true}, {"copy", runCopy, true}, {"ramp", runRamp},
    {"reduce", runReduce}, {"matmul", runMatmul},
};

}  // namespace ndlane
