# Runs the README's test command on each system that users have.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, windows-2025, macos-15]
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust
        shell: bash
        run: rustup toolchain install stable --profile minimal --no-self-update && rustup default stable
      - run: cargo test --workspace --all-features --locked
