# The checks of .ci/run that are quick enough for every commit. They use the tools of the active
# environment, so their versions are the same as in CI. Turn them on with `pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, pyi, jupyter]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(hnb_core|hnb_viewer|benchmarks)/.*\.pyi?$
        pass_filenames: false
