"""The options that the commands for scanned letters have in common."""

import argparse
from typing import Any

from hnb_viewer.cli.options import (
    search_options,
    show_progress,
)


def add_image(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a scan")
    parser.add_argument("--page", type=int, default=0, metavar="N", help="of a TIFF file, from 0")


def add_priors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--alphabet", choices=("upper", "lower", "digits", "all"), default="all")
    parser.add_argument("--priors", metavar="FILE", help="a library from `hnb priors build`")


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")


def job_options(args: argparse.Namespace) -> dict[str, Any]:
    names = ("priors", "epsilon", "max_cycles", "scheduler")
    return (
        {name: getattr(args, name) for name in names}
        | search_options(args)
        | {"progress": show_progress}
    )
