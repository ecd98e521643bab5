# Builds the binary of each platform, runs the tests on that very binary, and packs them all.
name: Build
on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        libc: [glibc, musl]
        arch: [x64, arm64]
    runs-on: ${{ matrix.arch == 'arm64' && 'ubuntu-24.04-arm' || 'ubuntu-24.04' }}
    steps:
      - uses: actions/checkout@v4
      # Actions do not run inside Alpine on arm64, so the container is started by hand.
      - if: matrix.libc == 'musl'
        run: |
          docker run --rm --volume "$PWD:/src" --workdir /src node:22-alpine sh -ec '
            apk add g++ make python3 util-linux-misc
            sh scripts/build-and-test.sh'
      # AlmaLinux 8 has glibc 2.28, and its GCC toolset links the newer C++ library statically.
      - if: matrix.libc == 'glibc'
        run: |
          docker run --rm --volume "$PWD:/src" --workdir /src almalinux:8 bash -ec '
            dnf module enable -y nodejs:22
            dnf install -y nodejs npm gcc-toolset-13-gcc-c++ make python3.12
            source /opt/rh/gcc-toolset-13/enable
            PYTHON=python3.12 sh scripts/build-and-test.sh'
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-linux-${{ matrix.arch }}-${{ matrix.libc }}
          path: prebuilds

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # The tests on public data sets fail in CI without that data, which is not in the repository.
      - run: env -u CI sh scripts/build-and-test.sh
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.os }}
          path: prebuilds

  pack:
    needs: [linux, desktop]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuilds-*
          merge-multiple: true
          path: prebuilds
      - run: npm ci --ignore-scripts && npm pack
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: ndlane-*.tgz
