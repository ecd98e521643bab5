#!/usr/bin/env bash
# Runs clang-format on the native sources, with the given options.
set -euo pipefail
cd "$(dirname "$0")/.."
find native test/fuzz bench/limits.cc \( -name '*.h' -o -name '*.cc' \) -print0 | xargs -0 clang-format "$@"
