#!/usr/bin/env bash
# Stand-ins for the platforms that cannot run here: Clang builds the addon with CMake, as for macOS,
# and MinGW compiles every unit for Windows. It needs Debian's clang-19 and g++-mingw-w64-x86-64-posix.
set -euo pipefail
cd "$(dirname "$0")/.."

npx cmake-js build --log-level error --out build-cmake/clang --cxx clang++-19 --parallel "$(nproc)" \
  --CDCMAKE_COMPILE_WARNING_AS_ERROR=ON --CDCMAKE_RULE_MESSAGES=OFF

xargs -P "$(nproc)" -n 1 x86_64-w64-mingw32-g++-posix -std=c++20 -fsyntax-only -Wall -Wextra -Werror \
  -DNAPI_VERSION=9 -DNAPI_CPP_EXCEPTIONS -Inative \
  -isystem node_modules/node-api-headers/include -isystem node_modules/node-addon-api <native/sources.txt
