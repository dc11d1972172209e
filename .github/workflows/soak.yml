name: Soak

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  soak:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y iverilog
      # Each run takes a thousand seeds that no earlier run has had.
      - run: make soak SEED=${{ github.run_number }}000 SEEDS=1000 SHARD=${{ matrix.shard }}/4
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: soak-${{ matrix.shard }}
          path: build/soak

  merge:
    needs: soak
    if: always()
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v8
        with:
          path: shards
      - run: make soak MERGE=shards
      - uses: actions/upload-artifact@v7
        with:
          name: soak
          path: shards/junit.xml
