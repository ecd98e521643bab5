#!/bin/sh
# From a clean clone, makes this platform's prebuild and runs the tests on it.
set -eu
npm ci --ignore-scripts
npm run build:lib
npm run prebuilds -- "$(node -p process.arch)"
npx vitest run
