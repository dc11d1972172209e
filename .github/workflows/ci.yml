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
    container: python:3.11-bookworm  # Debian 12, as Ubuntu has Chromium only as a snap.
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: results
          path: |
            build/*.*
            build/sim/*/junit.xml
