"""The options and the report that the commands which search have in common."""

from __future__ import annotations

import argparse
import json
import sys
from typing import TYPE_CHECKING, Any

from hnb_core.errors import InputError
from hnb_viewer.model.typed import parse_numbers

if TYPE_CHECKING:
    from hnb_core.problems.base import Problem
    from hnb_core.search import Result


def add_search_options(
    parser: argparse.ArgumentParser, *, save: bool = False, paper: bool = False
) -> None:
    """Add the search's settings and ``--json``; with `save`, also ``--save``."""
    group = parser.add_argument_group("search")
    group.add_argument(
        "--bounds",
        choices=("paper", "tight"),
        default="paper" if paper else "tight",
        help="Theorems 1 and 2, or the tighter bounds (default: %(default)s)",
    )
    group.add_argument(
        "--strategy",
        choices=("potential", "upper", "margin", "round-robin"),
        default="potential" if paper else "upper",
        help="which hypothesis to refine next (default: %(default)s)",
    )
    group.add_argument(
        "--m", type=int, help="summaries have 2m+1 thresholds (default: 6 for paper, 2 for tight)"
    )
    group.add_argument(
        "--epsilon",
        type=float,
        default=0.01,
        help="success rates are clipped to [epsilon, 1-epsilon] (default: %(default)s)",
    )
    group.add_argument("--max-cycles", type=count, metavar="N", help="stop after N cycles")
    group.add_argument("--json", action="store_true", help="print JSON")
    if save:
        group.add_argument("--save", metavar="RUN.hnb", help="save the run")


def search_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `Search`."""
    return {"bounds": args.bounds, "strategy": args.strategy, "m": args.m}


def run_and_report(problem: Problem, args: argparse.Namespace) -> Result:
    """Search, print the verdict or the JSON, and save the run if asked to."""
    from hnb_core import Search

    search = Search(problem, **search_options(args))
    result = search.run(args.max_cycles)
    if args.save:
        search.save(args.save)
    print(json.dumps(result.as_dict()) if args.json else result)
    return result


def numbers(text: str) -> list[float]:
    try:
        return parse_numbers(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"\r{done:,} of {total:,}", end="\n" * (done == total), file=sys.stderr, flush=True)


def count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)
