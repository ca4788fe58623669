"""``hnb read``: one scanned letter."""

import argparse
from typing import Any

from hnb_viewer.cli.letter_options import add_priors
from hnb_viewer.cli.options import add_search_options, numbers, run_and_report


def add_commands(commands: Any) -> None:
    """Add the command to those of ``hnb``."""
    read = commands.add_parser("read", help="read one scanned letter")
    read.add_argument("image", metavar="IMAGE", help="a scan")
    read.add_argument("--page", type=int, metavar="N", help="of a TIFF or PDF file, from 0")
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
    from hnb_core.files.sources import list_pages

    if args.mask:
        image_format(args.mask)
    problem = letter_problem(
        args.image,
        args.box,
        args.alphabet,
        priors=args.priors,
        typeface=args.typeface,
        epsilon=args.epsilon,
        angles=args.angles,
        page=list_pages(args.image, args.page)[0].number,
    )
    result = run_and_report(problem, args)
    if not args.json:
        print(_in_words(problem.details(result.best.index)))
    if args.mask:
        write_image(args.mask, problem.mask(result.best.index))


def _in_words(details: dict[str, Any]) -> str:
    typeface = f", typeface {details['typeface']}" if details["typeface"] else ""
    mask = "The mask is the ink of the scan, unchanged."
    if details["added"] or details["removed"]:
        added, removed = details["added"], details["removed"]
        mask = f"The mask adds {added:,} pixels to the ink, and removes {removed:,}."
    return f"Fit {details['fit']:.2f}, doubt {details['doubt']:.2f}{typeface}. {mask}"
