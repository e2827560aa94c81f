# Builds and tests the command and the wheel on each system, and keeps them as the run's artifacts. It publishes nothing.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu, glibc: "2.17" }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, glibc: "2.17" }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
      GLIBC: ${{ matrix.glibc }}
      CARGO_PROFILE_RELEASE_STRIP: symbols
      # So that the command needs no runtime library from Visual Studio.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install the tools
        run: |
          rustup default 1.95
          pip install duckdb ipython maturin polars pytest pytest-timeout scipy
          [ -z "$GLIBC" ] || pip install cargo-zigbuild 'ziglang==0.15.*'
      - name: Run the tests, which hold the released bits
        run: cargo test --locked
      - name: Build the command and the wheel
        run: |
          wheel=(maturin build --locked --release --target "$TARGET" --manifest-path crates/gale-python/Cargo.toml --out dist)
          if [ -n "$GLIBC" ]; then
              cargo-zigbuild zigbuild --locked --release --package gale-cli --target "$TARGET.$GLIBC"
              "${wheel[@]}" --zig --compatibility "manylinux_${GLIBC/./_}"
          else
              cargo build --locked --release --package gale-cli --target "$TARGET"
              "${wheel[@]}"
          fi
      - name: Try the command, and pack it
        run: |
          command="$GITHUB_WORKSPACE/target/$TARGET/release/gale"
          [ "$RUNNER_OS" != Windows ] || command="$command.exe"
          python .ci/try_readme.py "$command"
          python .ci/bundle.py "$command" "dist/gale-$TARGET"
      - name: Try the wheel
        run: |
          pip install "$(echo dist/*.whl)[dask]"
          python .ci/try_readme.py gale
          pytest --quiet --timeout 240 crates/gale-python/tests
      - uses: actions/upload-artifact@v4
        with:
          name: gale-${{ matrix.target }}
          path: dist
          if-no-files-found: error
