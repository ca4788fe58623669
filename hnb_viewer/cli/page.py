"""``hnb page``: all letters of one page, or of many."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from hnb_core.support.errors import InputError, catch_notes, note
from hnb_viewer.cli.console import tell
from hnb_viewer.cli.letter_options import add_priors, add_scheduler, job_options
from hnb_viewer.cli.options import add_search_options, count

if TYPE_CHECKING:
    from hnb_core.files.sources import PageSource
    from hnb_core.pages.books.editable import EditablePage
    from hnb_core.pages.storage.scans import PageScan

_ADVICE = "choose another --out, or add --overwrite"


def add_commands(commands: Any) -> None:
    page = commands.add_parser("page", help="find and read all letters of pages")
    page.add_argument("sources", nargs="+", metavar="SOURCE", help="a scan, a PDF or a folder")
    page.add_argument(
        "--page", type=_page_number, metavar="N|all", help="of each file, from 0 (default: 0)"
    )
    page.add_argument(
        "--text",
        metavar="FILE",
        help="take the labels from PAGE, ALTO, hOCR or lines of plain text",
    )
    add_priors(page)
    page.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write a table, PAGE XML and masks here; with several pages, in a folder for each",
    )
    page.add_argument(
        "--overwrite",
        action="store_true",
        help="replace corrections, edited files or another page's results, without asking",
    )
    add_scheduler(page)
    add_search_options(page)
    page.set_defaults(handler=_page)


def _page_number(text: str) -> int | Literal["all"]:
    return "all" if text == "all" else count(text)


def _page(args: argparse.Namespace) -> int:
    from hnb_core.files.sources import list_pages
    from hnb_core.pages.transcriptions import read_transcription
    from hnb_core.priors.library import load_library

    if args.priors is not None:  # once, and so that a bad library is not blamed on each page
        args.priors = load_library(args.priors)
    failures: dict[str, str] = {}
    if len(args.sources) == 1 and not Path(args.sources[0]).is_dir():
        pages = list_pages(args.sources[0], args.page)
    else:
        pages = list(_listed(args, failures))
    if len(pages) == 1 and not failures:
        page = _read(pages[0], args)
        print(json.dumps({"letters": _letters(page)}) if args.json else page.text())
        return 0
    several_files = len({page.path for page in pages}) > 1
    if args.text and (several_files or read_transcription(args.text).page_count == 1):
        raise InputError(f"{args.text} does not hold the text of all these pages: choose one")
    total = len(pages) + len(failures)
    _read_batch(pages, args, failures)
    if failures:
        tell(f"{len(failures):,} of {total:,} failed: {', '.join(failures)}")
    return 2 if failures else 0


def _listed(args: argparse.Namespace, failures: dict[str, str]) -> Iterator[PageSource]:
    """Yield the pages of all sources, going on past those that cannot be opened."""
    from hnb_core.files.sources import list_files, list_pages

    seen = set()
    for source in args.sources:
        try:
            files = [file for file in list_files(source) if file.resolve() not in seen]
        except InputError as error:
            _fail(failures, source, error)
            continue
        seen |= {file.resolve() for file in files}
        for file in files:
            try:
                yield from list_pages(file, args.page)
            except InputError as error:
                _fail(failures, str(file), error)


def _read_batch(
    pages: Sequence[PageSource], args: argparse.Namespace, failures: dict[str, str]
) -> None:
    """Read and print each page in turn, keeping none, so that memory does not grow."""
    separator = ""
    if args.json:
        print('{"pages": [', end="")
    for done, (source, name) in enumerate(zip(pages, _folder_names(pages), strict=True)):
        title = f"{source.path}, page {source.number}" if source.count > 1 else str(source.path)
        tell(f"reading {title} ({done + 1:,} of {len(pages):,})")
        try:
            with catch_notes() as notes:
                page = _read(source, args, name)
        except InputError as error:
            _fail(failures, title, error)
            continue
        finally:
            for text in notes:
                note(f"{title}: {text}")
        if args.json:
            entry = {"file": str(source.path), "page": source.number, "letters": _letters(page)}
            print(separator + json.dumps(entry), end="", flush=True)
        else:
            print(f"{separator}==> {title} <==\n{page.text()}", flush=True)
        separator = ", " if args.json else "\n"
    if args.json:
        print(f'], "failed": {json.dumps(failures)}}}')


def _folder_names(pages: Sequence[PageSource]) -> list[str]:
    """Name a folder for each page. Files with the same stem are told apart by a number."""
    names: dict[str, str] = {}  # by their lower case, since file systems may ignore case
    for page in pages:
        name, number = page.name, 1
        while name.casefold() in names:
            number += 1
            name = f"{page.name}~{number}"
        names[name.casefold()] = name
    return list(names.values())


def _read(source: PageSource, args: argparse.Namespace, subfolder: str = "") -> EditablePage:
    """Read a page, and save it in ``--out``: in a `subfolder`, if it is one of several."""
    from hnb_core.pages.books.editable import EditablePage
    from hnb_core.pages.storage.folder_contents import WouldReplaceError, holds_page
    from hnb_core.pages.storage.scans import PageScan

    scan = PageScan(source.read(), source.path, source.number)
    folder = args.out
    # An earlier run with only this page saved it in --out itself, and it is not saved twice.
    if folder is not None and ((folder / subfolder).exists() or not holds_page(folder, scan)):
        folder /= subfolder
    overwrite = folder is not None and _check_folder(folder, scan, args.overwrite)
    page = EditablePage(scan)
    page.read(args.alphabet, typeface=args.typeface, text=args.text, **job_options(args))
    if folder is not None:
        try:
            page.save(folder, overwrite=overwrite)
        except WouldReplaceError as error:  # The folder changed while the page was being read.
            raise InputError(f"{error}: {_ADVICE}") from None
    return page


def _check_folder(folder: Path, scan: PageScan, overwrite: bool) -> bool:
    """Refuse a folder before the slow reading. Return whether its results may be replaced."""
    from hnb_core.pages.storage.folder_contents import (
        WouldReplaceError,
        check_replaceable,
        check_writable,
    )

    check_writable(folder)
    if overwrite:
        return True
    try:
        check_replaceable(folder, scan)
    except WouldReplaceError as error:
        if sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty():
            print(f"hnb: {error}. Replace them? [y/N] ", end="", file=sys.stderr, flush=True)
            if sys.stdin.readline().strip().lower() in ("y", "yes"):
                return True
        raise InputError(f"{error}: {_ADVICE}") from None
    return False


def _letters(page: EditablePage) -> list[dict[str, Any]]:
    keys = ("label", "box", "line", "evidence", "rival", "doubt")
    return [
        {key: getattr(letter, key) for key in keys} | {"gap": letter.gap if letter.rival else None}
        for letter in page.letters
    ]


def _fail(failures: dict[str, str], name: str, error: InputError) -> None:
    failures[name] = reason = " ".join(str(error).splitlines())
    tell(reason if reason.startswith(name) else f"{name}: {reason}")
