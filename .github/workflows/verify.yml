# The README's commands on each system. This workflow has not yet been run. .ci/run is the full check, on Debian.
name: verify

on: [push, pull_request]

permissions:
  contents: read

jobs:
  verify:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - run: mvn --batch-mode --no-transfer-progress verify
      - if: runner.os != 'Windows'
        run: tools/airoc bench --seconds 1
      - if: runner.os == 'Windows'
        shell: cmd
        run: tools\airoc.cmd bench --seconds 1
