#!/usr/bin/env bash
# The test suite under AddressSanitizer and UBSan, and what uses threads under ThreadSanitizer.
# Give `address` or `thread` to run one of them. It needs Debian's clang-19 and libclang-rt-19-dev.
set -euo pipefail
cd "$(dirname "$0")/.."

# Node itself is not instrumented, so the sanitizer's runtime is preloaded into the test processes.
run() {
  local sanitizers=$1 runtime=$2 out=build-cmake/$2
  shift 2
  npx cmake-js build --log-level error --out "$out" --cxx clang++-19 --parallel "$(nproc)" \
    --CDNDLANE_SANITIZE="$sanitizers" --CDCMAKE_RULE_MESSAGES=OFF
  NDLANE_SANITIZER=$(clang++-19 -print-file-name="libclang_rt.$runtime-$(uname -m).so") \
    NDLANE_ADDON=$PWD/$out/Release/ndlane.node NDLANE_TEST_NODE=$PWD/scripts/sanitized-node.sh \
    npx vitest run "$@"
}

if [ "${1:-address}" = address ]; then
  # Node frees little at exit, and some tests ask for more memory than there is.
  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=4:malloc_context_size=0 \
    UBSAN_OPTIONS=print_stacktrace=1 run address,undefined asan "${@:2}"
fi
if [ "${1:-thread}" = thread ]; then
  threaded=(threads planner matmul sorting fourier fusion fused-writes fuse-programs pending distances networks kernels/sparse async csv)
  [ $# -lt 2 ] || threaded=("${@:2}")
  TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1:allocator_may_return_null=1:report_thread_leaks=0:report_mutex_bugs=0:detect_deadlocks=0 \
    run thread tsan "${threaded[@]}"
fi
