"""The options that the commands for scanned letters have in common."""

import argparse
from typing import Any

from hnb_viewer.cli.options import search_options, show_progress
from hnb_viewer.explorer.model.settings import SETTINGS


def add_priors(parser: argparse.ArgumentParser) -> None:
    """Add ``--alphabet``, ``--typeface`` and ``--priors``, which choose the priors."""
    parser.add_argument(
        "--alphabet",
        choices=SETTINGS["alphabet"].choices,
        default="all",
        help="the classes to consider (default: all)",
    )
    add_typeface(parser, "the shipped priors to use; auto goes by the evidence")
    parser.add_argument(
        "--priors", metavar="FILE", help="a library from `hnb priors build`, in their place"
    )


def add_typeface(parser: argparse.ArgumentParser, purpose: str) -> None:
    """Add ``--typeface``, with help that says what it chooses."""
    parser.add_argument(
        "--typeface",
        choices=SETTINGS["typeface"].choices,
        default="auto",
        help=f"{purpose} (default: auto)",
    )


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    """Add ``--scheduler``."""
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")


def job_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords that `evaluate` and `read_page` share."""
    names = ("priors", "epsilon", "max_cycles", "scheduler")
    given = {name: getattr(args, name) for name in names}
    return given | search_options(args) | {"progress": show_progress}
