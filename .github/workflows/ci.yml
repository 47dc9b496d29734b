name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      # The minimum version, so that the promise is tested and new lints do not arrive unasked.
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      - run: rustup target add wasm32-unknown-unknown aarch64-unknown-linux-gnu
      - run: .ci/run
