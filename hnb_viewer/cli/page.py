"""``hnb page``: all letters of a page."""

import argparse
import json
from typing import Any

from hnb_core.files.folders import make_folder
from hnb_viewer.cli.letter_options import add_image, add_priors, add_scheduler, job_options
from hnb_viewer.cli.options import (
    add_search_options,
)


def add_commands(commands: Any) -> None:
    page = commands.add_parser("page", help="find and read all letters of a page")
    add_image(page)
    add_priors(page)
    page.add_argument("--out", metavar="DIR", help="write a table, PAGE XML and masks here")
    add_scheduler(page)
    add_search_options(page)
    page.set_defaults(handler=_page)


def _page(args: argparse.Namespace) -> None:
    from hnb_core.pages.lines import words_of
    from hnb_core.pages.page import read_page
    from hnb_core.pages.page_files import save_page, text_of

    if args.out:
        make_folder(args.out)
    page = read_page(args.image, args.alphabet, page=args.page, **job_options(args))
    if args.out:
        save_page(page, args.out, args.image)
    if args.json:
        keys = ("label", "box", "line", "evidence", "rival")
        letters = [
            {key: getattr(letter, key) for key in keys}
            | {"gap": letter.gap if letter.rival else None}
            for letter in page.letters
        ]
        print(json.dumps({"letters": letters}))
    else:
        for line in page.lines():
            print(" ".join(map(text_of, words_of(line))))
