name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    name: .ci/run
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  lowest:
    name: The lowest version of each dependency
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - run: uv venv --seed && uv pip install --resolution lowest-direct -e ".[qt,dev]"
      - run: ./run-tests

  tests:
    name: ${{ matrix.system }}, ${{ matrix.binding }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        binding: [pyqt6, pyside6]
    env:
      QT_API: ${{ matrix.binding }}
      PYTEST_QT_API: ${{ matrix.binding }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - name: Provide a display with OpenGL
        uses: pyvista/setup-headless-display-action@v4
        with:
          qt: true
      - run: python -m pip install -e ".[dev]" "napari[${{ matrix.binding }}]"
      - run: python -m pip install --no-deps -r .ci/page-schema.txt
      # One process, because the tests of the window need the keyboard's focus.
      - run: python -m pytest
