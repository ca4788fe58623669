"""``hnb read``: one scanned letter."""

import argparse
from typing import Any

from hnb_viewer.cli.letter_options import add_image, add_priors
from hnb_viewer.cli.options import (
    add_search_options,
    numbers,
    run_and_report,
)


def add_commands(commands: Any) -> None:
    read = commands.add_parser("read", help="read one scanned letter")
    add_image(read)
    read.add_argument(
        "--box", type=numbers, metavar="T,L,B,R", help="where it is (default: the image's only one)"
    )
    add_priors(read)
    read.add_argument(
        "--angles", type=numbers, default=[0], help="rotations in degrees, as --angles=-10,0,10"
    )
    read.add_argument("--mask", metavar="OUT.png", help="write the segmentation, the letter white")
    add_search_options(read, save=True)
    read.set_defaults(handler=_read)


def _read(args: argparse.Namespace) -> None:
    from hnb_core import letter_problem
    from hnb_core.files.images import image_format, write_image

    if args.mask:
        image_format(args.mask)
    problem = letter_problem(
        args.image,
        args.box,
        args.alphabet,
        priors=args.priors,
        epsilon=args.epsilon,
        angles=args.angles,
        page=args.page,
    )
    result = run_and_report(problem, args)
    if args.mask:
        write_image(args.mask, problem.mask(result.solutions[0].index))
