"""``hnb locate``: find a shape in a field of success rates."""

import argparse
from pathlib import Path
from typing import Any

from hnb_core.errors import InputError
from hnb_viewer.cli.options import add_search_options, numbers, run_and_report


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "locate",
        help="find a shape in a field",
        description="Find which prior lies where. FIELD and each PRIOR are success rates: "
        "a .npy of floats in [0, 1], or a grey image in which white is 1.",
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
    add_search_options(parser, save=True)
    parser.set_defaults(handler=_locate)


def _locate(args: argparse.Namespace) -> None:
    from hnb_core.files.images import read_rates
    from hnb_core.problems.locate import pose_problem, require_shapes

    field, priors = read_rates(args.field), {}
    for path in map(Path, args.priors):
        if path.stem in priors:
            raise InputError(f"two priors would have the label {path.stem!r}: rename {path}")
        priors[path.stem] = read_rates(path)
    problem = pose_problem(
        field, priors, args.epsilon, scales=args.scales, angles=args.angles, shears=args.shears
    )
    require_shapes(problem)
    run_and_report(problem, args)
