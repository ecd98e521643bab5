// What the processor offers, and how much of it this process may use.
#pragma once

#include <cstddef>
#include <string>

namespace ndlane {

struct CpuFeatures {
  bool avx2 = false;    // with FMA and F16C
  bool avx512 = false;  // F, DQ, BW and VL
  bool neon = false;
  size_t level2Bytes = size_t{512} << 10;  // per core; this default is common among servers
};

const CpuFeatures& cpuFeatures();

// The cores that the affinity mask and any cgroup quota leave to this process. `root` is where
// /proc and /sys are mounted.
int availableCores(const std::string& root = "");

}  // namespace ndlane
