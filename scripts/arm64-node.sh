#!/usr/bin/env bash
# Node for arm64, under Debian's qemu-user. ARM64_NODE is the binary that fetch-runtime.sh unpacked.
exec qemu-aarch64 -L /usr/aarch64-linux-gnu "$ARM64_NODE" "$@"
