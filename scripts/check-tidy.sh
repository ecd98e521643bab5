#!/usr/bin/env bash
# clang-tidy on every unit, with the flags of the CMake build. It needs Debian's clang-tidy-19.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake -S . -B build-cmake/tidy -DCMAKE_CXX_COMPILER=clang++-19 >/dev/null
xargs -P "$(nproc)" -n 1 clang-tidy-19 --quiet --extra-arg=-fno-caret-diagnostics -p build-cmake/tidy <native/sources.txt
