"""``hnb specimen``: a book's sorts in real impressions, or two books' side by side."""

import argparse
from pathlib import Path
from typing import Any

from hnb_core.support.errors import InputError
from hnb_core.support.remedies import naming_flags
from hnb_viewer.cli.options import show_progress


def add_commands(commands: Any) -> None:
    """Add the command to those of ``hnb``."""
    parser = commands.add_parser("specimen", help="show a book's type, or compare two books'")
    parser.add_argument(
        "results", metavar="RESULTS", help="a book's folder of results, or a page's"
    )
    parser.add_argument("other", nargs="?", metavar="OTHER_RESULTS", help="a book to compare with")
    parser.add_argument("--out", type=Path, metavar="FILE.html", help="the specimen to write")
    parser.add_argument(
        "--export",
        type=Path,
        metavar="DIR",
        help="write each impression of the first book as a crop and a mask, with an index",
    )
    parser.set_defaults(handler=_specimen)


@naming_flags({"results": "from hnb page --out"})
def _specimen(args: argparse.Namespace) -> None:
    from hnb_core.pages.books.book import open_book
    from hnb_core.pages.specimen.export import check_empty, export_impressions
    from hnb_core.pages.specimen.web_page import write_specimen

    if not (args.out or args.export):
        raise InputError("say what to write: --out specimen.html, --export DIR, or both")
    if args.other and not args.out:
        raise InputError("two books are compared only in a specimen: add --out specimen.html")
    if args.export:
        check_empty(args.export)
    book, other = open_book(args.results), open_book(args.other) if args.other else None
    written = []
    if args.out:
        write_specimen(book, args.out, other, progress=show_progress)
        written.append(f"the specimen to {args.out}")
    if args.export:
        count = export_impressions(book, args.export, progress=show_progress)
        written.append(f"{count:,} impressions to {args.export}")
    print(f"Wrote {' and '.join(written)}")
