#!/usr/bin/env bash
# Node with the runtime of a sanitizer, whose path is in NDLANE_SANITIZER.
LD_PRELOAD=$NDLANE_SANITIZER exec node "$@"
