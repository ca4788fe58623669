"""``hnb locate``: find a shape, or every one, in a field of success rates or in a raw image."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from hnb_core.support.errors import InputError
from hnb_viewer.cli.options import (
    add_search_options,
    count,
    numbers,
    print_result,
    run_and_report,
    show_progress,
)

if TYPE_CHECKING:
    from hnb_core.problems.shapes import ShapeProblem
    from hnb_core.trace.result import Result
    from hnb_viewer.cli.locate_inputs import Inputs

_POSE_OPTIONS = ("sizes", "scales", "angles", "shears", "about", "spacing", "overhang")
_ONE_SEARCH_OPTIONS = ("bounds", "strategy", "m", "max_cycles", "save")
_ALL_OPTIONS = ("least_fit", "most")


def add_commands(commands: Any) -> None:
    """Add ``locate`` to the parser's commands."""
    parser = commands.add_parser(
        "locate",
        help="find a shape in a field or an image",
        description="Find which prior lies where. FIELD and each PRIOR are success rates: "
        "a .npy or .npz of floats in [0, 1], a mask, a TIFF stack, "
        "or a grey image in which white is 1. With --auto-field, FIELD is any image.",
    )
    parser.add_argument("field", metavar="FIELD")
    parser.add_argument(
        "priors",
        metavar="PRIOR",
        nargs="+",  # With "*", argparse would refuse a prior that follows an option.
        default=[],
        help="a file, or a folder of masks to average. With --at or --marks, none is needed",
    ).required = False
    _add_example_options(parser.add_argument_group("examples in FIELD, in place of priors"))
    _add_field_options(parser.add_argument_group("field"))
    about = (
        "A list may hold ranges first:last:step, ends included. By default the sizes, the angles "
        "and the overhang are those that the examples suggest."
    )
    _add_pose_options(parser.add_argument_group("poses", about))
    group = parser.add_argument_group("finding all")
    group.add_argument("--all", action="store_true", help="find every shape, not just the best")
    group.add_argument(
        "--least-fit", type=float, metavar="FIT", help="pass over poorer fits (default: 0.65)"
    )
    group.add_argument("--most", type=count, metavar="N", help="stop after finding N")
    group.add_argument("--out", metavar="DIR", help="write labels.tif and found.csv")
    add_search_options(parser, save=True)
    parser.set_defaults(handler=_locate)


def _add_example_options(group: Any) -> None:
    marks = group.add_mutually_exclusive_group()
    marks.add_argument(
        "--at", type=numbers, action="append", metavar="ROW,COLUMN", help="a point on an example"
    )
    marks.add_argument("--marks", metavar="FILE", help="a mask with a stroke on each example")
    group.add_argument("--classes", action="store_true", help="make each a class of its own")
    group.add_argument("--flat", action="store_true", help="in a stack, take each from one plane")


def _add_field_options(group: Any) -> None:
    group.add_argument(
        "--auto-field",
        action="store_true",
        help="estimate the lighting, contrast and polarity of FIELD, and make masks of grey crops",
    )
    group.add_argument(
        "--faint", action="store_true", help="the same, and allow shapes of much less contrast"
    )
    group.add_argument(
        "--scribbles", metavar="FILE", help="learn the field from 1 on the shape, 2 on its ground"
    )
    inversion = group.add_mutually_exclusive_group()
    inversion.add_argument(
        "--invert", action="store_true", help="take black for the shape, as in a scan of print"
    )
    inversion.add_argument(
        "--invert-only", choices=("field", "priors"), help="the same, for just one of the two"
    )
    inversion.add_argument(
        "--no-invert", action="store_true", help="with --auto-field, take the light for the shape"
    )


def _add_pose_options(group: Any) -> None:
    for name, about in (
        ("sizes", "factors for all axes alike, as in 0.8:1.4:0.1"),
        ("scales", "each axis takes each, as in 0.96,1,1.04"),
        ("angles", "degrees anticlockwise, as in --angles=-5,0,5"),
        ("shears", "columns to the right for each row up"),
        ("about", "the axes of a volume to rotate about, each by each angle (default: 0)"),
        ("spacing", "a voxel's length along each axis, as in 2,0.5,0.5"),
    ):
        group.add_argument(f"--{name}", type=numbers, help=about)
    group.add_argument(
        "--overhang",
        type=float,
        nargs="?",
        const=0.5,
        metavar="SHARE",
        help="the share of a prior that may lie beyond the field (0.5 if none is given)",
    )


def _locate(args: argparse.Namespace) -> None:
    from hnb_viewer.cli.locate_inputs import read_inputs

    _refuse_unused_options(args)
    inputs = read_inputs(args)
    problem = inputs.problem(args.epsilon, {name: getattr(args, name) for name in _POSE_OPTIONS})
    if args.all:
        _find_all(problem, args)
    else:
        run_and_report(problem, args, partial(_show_best, problem, inputs))


def _refuse_unused_options(args: argparse.Namespace) -> None:
    for name in _ONE_SEARCH_OPTIONS if args.all else _ALL_OPTIONS:
        if getattr(args, name) is not None:
            reason = "is for one search, not for --all" if args.all else "needs --all"
            raise InputError(f"--{name.replace('_', '-')} {reason}")
    if args.all and args.by == "pose":
        raise InputError("--all searches by class, not by pose")
    is_marked = bool(args.at or args.marks)
    if not (args.priors or is_marked):
        raise InputError("give a PRIOR, or mark examples in the field with --at or --marks")
    if (args.classes or args.flat) and not is_marked:
        raise InputError("--classes and --flat need --at or --marks")


def _show_best(
    problem: ShapeProblem, inputs: Inputs, result: Result, args: argparse.Namespace
) -> None:
    """Print a search's result, unless a tie fits better or there is a further caveat."""
    from hnb_core.finding.rounds import best_of

    found = best_of(problem, result)
    (hit,) = found.solutions
    if found.complete and (elsewhere := inputs.cut_elsewhere(hit)):
        hit = found.solutions[0] = replace(hit, caveat=f"{elsewhere} {hit.caveat}".strip())
    if not found.complete or hit.caveat == result.caveat:
        print_result(result, args)
    elif args.json:
        others = [one.as_dict() for one in result.solutions if one.index != hit.index]
        better = {"solutions": [hit.as_dict(), *others], "fit": hit.fit, "caveat": hit.caveat}
        print(json.dumps(result.as_dict() | better))
    else:
        print(found)
    if args.out:
        found.save(args.out)


def _find_all(problem: ShapeProblem, args: argparse.Namespace) -> None:
    from hnb_core.finding.rounds import find_all

    given = {name: value for name in _ALL_OPTIONS if (value := getattr(args, name)) is not None}
    found = find_all(problem, **given, progress=show_progress)
    if args.out:
        found.save(args.out)
    if args.json:
        print(json.dumps(found.as_dict()))
    else:
        for number, hit in enumerate(found.solutions, 1):
            name = problem.describe(hit.index)
            print(f"{number}: {name}: evidence {hit.evidence:,.0f}, fit {hit.fit:.2f}")
        print(found)
    if found.low_memory:  # an error, as it is for one search
        raise InputError(f"memory ran low, so there may be more shapes: {found.low_memory}")
