# Builds the wheels, the source distribution, the binaries and the page, and keeps them as the run's artifacts.
# Publishes nothing.
name: Release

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
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    env:
      BINARY: target/${{ matrix.target }}/dist/psets${{ matrix.suffix }}
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      # The oldest Python that the wheel is for.
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - name: Install Rust
        run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable

      - name: Build and try the binary
        run: |
          cargo build --locked --profile dist --package psets-cli --target "$TARGET"
          "$BINARY" read examples/plant.ifc
      # An archive keeps the permission to execute, which an artifact loses.
      - name: Pack the binary
        run: |
          mkdir -p dist "psets-$TARGET"
          cp "$BINARY" README.md LICENSE-APACHE LICENSE-MIT "psets-$TARGET"
          tar -czf "dist/psets-$TARGET.tar.gz" "psets-$TARGET"

      # On Linux this builds in a manylinux container, which gets a target folder of its own.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          rust-toolchain: stable
          args: --locked --profile dist --target-dir target/wheel --out dist
      - name: Try the wheel
        run: |
          python -m pip install --no-index --find-links dist --only-binary :all: psets
          python -c "import psets; assert psets.open('examples/plant.ifc').elements('IfcWall')[0].psets()"
          psets read examples/plant.ifc

      - uses: actions/upload-artifact@v4
        with:
          name: psets-${{ matrix.target }}
          path: dist
          if-no-files-found: error

  page:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --target wasm32-unknown-unknown --no-self-update
          rustup default stable
      - name: Build the page, which may have 6 MB
        run: |
          cargo xtask page -o dist/psets.html
          test "$(wc -c < dist/psets.html)" -le 6000000
      - uses: actions/upload-artifact@v4
        with:
          name: psets-page
          path: dist
          if-no-files-found: error

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          rust-toolchain: stable
          args: --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: psets-source
          path: dist
          if-no-files-found: error
