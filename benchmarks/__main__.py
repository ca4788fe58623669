"""Print the figures of docs/performance.md: ``python -m benchmarks [PART ...]``."""

import argparse
from importlib import import_module

from benchmarks.measure import HEADER, machine

# Each part is a module of this package with a function ``rows()``.
PARTS = ("speed", "scaling", "finding", "window", "start")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}: choose from {', '.join(PARTS)}")
    print(machine())
    for part in parts:
        print(f"\n## {part}\n\n{HEADER}", flush=True)
        for row in import_module(f"benchmarks.{part}").rows():
            print(row, flush=True)


if __name__ == "__main__":
    main()
