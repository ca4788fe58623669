"""The options and the report that the commands which search have in common."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_core.support.errors import InputError
from hnb_core.support.ranges import parse_numbers
from hnb_viewer.cli.console import tell
from hnb_viewer.explorer.model.settings import SETTINGS, RunSettings

if TYPE_CHECKING:
    from hnb_core.problems.base import Problem
    from hnb_core.search import Result
    from hnb_core.search.search import Search


def add_setting(parser: Any, name: str, said_default: str = "", **options: Any) -> None:
    """Add the option for a setting of `model.settings`. Options go to `add_argument`."""
    setting = SETTINGS[name]
    options = {"default": getattr(RunSettings, name)} | options
    about = f"{setting.about} (default: {said_default or options['default']})"
    parser.add_argument(
        f"--{name}", type=setting.kind, choices=setting.choices, help=about, **options
    )


def add_search_options(
    parser: argparse.ArgumentParser, *, save: bool = False, paper: bool = False
) -> None:
    """Add the settings of a search, ``--json``, and ``--save`` if asked to.

    With `paper` the search is by pose, and the defaults are the paper's own bounds and strategy.
    """
    group = parser.add_argument_group("search")
    if paper:
        add_setting(group, "bounds", default="paper")
        add_setting(group, "strategy", default="potential")
    else:  # These default to None, so that `search_options` can tell which were given.
        rule = "class; pose if --bounds, --strategy, --m or --max-cycles is given"
        add_setting(group, "by", rule, default=None)
        add_setting(group, "bounds", str(RunSettings.bounds), default=None)
        add_setting(group, "strategy", "potential by class, upper by pose")
    add_setting(group, "m", ", ".join(f"{b.default_m} for {name}" for name, b in BOUNDS.items()))
    add_setting(group, "epsilon")
    group.add_argument("--max-cycles", type=count, metavar="N", help="stop after N cycles")
    group.add_argument("--json", action="store_true", help="print JSON")
    if save:
        group.add_argument("--save", metavar="RUN.hnb", help="save the run")


def search_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords for `Search`. Those that are left out take its defaults."""
    from hnb_core.search.ranking import default_by

    options = {name: getattr(args, name) for name in ("bounds", "strategy", "m")}
    given = {name: value for name, value in options.items() if value is not None}
    return given | {"by": getattr(args, "by", None) or default_by(vars(args))}


def print_result(result: Result, args: argparse.Namespace) -> None:
    """Print the verdict or the JSON."""
    print(json.dumps(result.as_dict()) if args.json else result)


def run_and_report(
    problem: Problem,
    args: argparse.Namespace,
    show: Callable[[Result, argparse.Namespace], None] = print_result,
) -> Result:
    """Search, show the result, and save the run if asked to.

    A search that memory cuts short is reported and saved as far as it came, and is an error.
    """
    from hnb_core import Search
    from hnb_core.support.memory import LowMemoryError

    search = Search(problem, **search_options(args))
    try:
        search.run(args.max_cycles)
    except LowMemoryError as error:
        result = _saved(search, args)
        try:
            show(result, args)
        except LowMemoryError:  # JSON lists every active hypothesis.
            tell(f"{result} The active hypotheses are too many to list.")
        kept = f"The run so far is saved in {args.save}" if args.save else "--save keeps such a run"
        raise InputError(f"{error}. {kept}") from error
    show(result := _saved(search, args), args)
    return result


def _saved(search: Search, args: argparse.Namespace) -> Result:
    result = search.run(search.cycles)
    if args.save:
        search.save(args.save)
    return result


def numbers(text: str) -> list[float]:
    """Parse an option that is a list of numbers."""
    try:
        return parse_numbers(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def show_progress(done: int, total: int) -> None:
    """Count on one line of standard error, if that is a terminal."""
    if sys.stderr.isatty():
        print(f"\r{done:,} of {total:,}", end="\n" * (done == total), file=sys.stderr, flush=True)


def count(text: str) -> int:
    """Parse an option that is a whole number of 0 or more."""
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)
