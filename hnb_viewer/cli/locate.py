"""``hnb locate``: find a shape in a field of success rates."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hnb_core.support.errors import InputError, note
from hnb_viewer.cli.options import add_search_options, numbers, run_and_report

if TYPE_CHECKING:
    from hnb_core.support.arrays import Array

_MIN_WHITE_SHARE = 0.75  # of an image or of its border, to take white for its background


def add_commands(commands: Any) -> None:
    """Add ``locate`` to the parser's commands."""
    parser = commands.add_parser(
        "locate",
        help="find a shape in a field",
        description="Find which prior lies where. FIELD and each PRIOR are success rates: "
        "a .npy or .npz of floats in [0, 1], a mask, a TIFF stack, "
        "or a grey image in which white is 1.",
    )
    parser.add_argument("field", metavar="FIELD")
    parser.add_argument("priors", metavar="PRIOR", nargs="+", help="labelled by its file's stem")
    parser.add_argument(
        "--scales", type=numbers, default=[1.0], help="each axis takes each, as in 0.96,1,1.04"
    )
    parser.add_argument(
        "--angles", type=numbers, default=[0.0], help="degrees anticlockwise, as in --angles=-5,0,5"
    )
    parser.add_argument(
        "--shears", type=numbers, default=[0.0], help="columns to the right for each row up"
    )
    inversion = parser.add_mutually_exclusive_group()
    inversion.add_argument(
        "--invert", action="store_true", help="take black for the shape, as in a scan of print"
    )
    inversion.add_argument(
        "--invert-only", choices=("field", "priors"), help="the same, for just one of the two"
    )
    add_search_options(parser, save=True, by=True)
    parser.set_defaults(handler=_locate)


def _locate(args: argparse.Namespace) -> None:
    from hnb_core.files.images import read_rates
    from hnb_core.problems.locate import pose_problem, require_shapes

    field, priors = read_rates(args.field), {}
    for path in map(Path, args.priors):
        if path.stem in priors:
            raise InputError(f"two priors would have the label {path.stem!r}: rename {path}")
        priors[path.stem] = read_rates(path)
    if args.invert or args.invert_only == "field":
        field = 1 - field
    if args.invert or args.invert_only == "priors":
        priors = {label: 1 - prior for label, prior in priors.items()}
    problem = pose_problem(
        field, priors, args.epsilon, scales=args.scales, angles=args.angles, shears=args.shears
    )
    require_shapes(problem)
    if not (args.invert or args.invert_only):
        _suggest_inverting(field, list(priors.values()))
    run_and_report(problem, args)


def _suggest_inverting(field: Array, priors: list[Array]) -> None:
    """Make a note if the field or the priors seem to be dark shapes on a white background."""
    light_field = (field > 0.5).mean() > _MIN_WHITE_SHARE
    light_priors = all(map(_has_white_margin, priors))
    if light_field and light_priors:
        subject, option = "the field and the priors look", "--invert"
    elif light_field:
        subject, option = "the field looks", "--invert or --invert-only field"
    elif light_priors:
        subject, option = "the priors look", "--invert-only priors"
    else:
        return
    note(f"white is the shape, but {subject} dark on light: if black is the shape, add {option}")


def _has_white_margin(prior: Array) -> bool:
    """Whether a prior is white all round, and is not just a solid block."""
    white = prior > 0.5
    sides = [white.take(end, axis) for axis in range(white.ndim) for end in (0, -1)]
    return not white.all() and all(side.mean() > _MIN_WHITE_SHARE for side in sides)
