"""``hnb view``: open the Explorer or the Page inspector, or do without a window."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hnb_core.support.errors import InputError
from hnb_viewer.cli.console import tell
from hnb_viewer.cli.display import why_no_window
from hnb_viewer.cli.options import numbers

if TYPE_CHECKING:
    from hnb_viewer.explorer.model.scenes import Source
    from hnb_viewer.inspector.book import OpenBook

SUMMARY = "hnb-summary.png"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("view", help="open the Explorer, or a scan in the Page inspector")
    parser.add_argument(
        "file",
        nargs="?",
        metavar="IMAGE|DIR|PAGE.xml|RUN.hnb",
        help="a scan or a PDF, a folder of scans or of results, a transcription, or a saved run",
    )
    parser.add_argument(
        "--scene", metavar="NAME", help="a built-in scene (default: four-hypotheses)"
    )
    parser.add_argument("--page", type=int, metavar="N", help="of a file or a folder, from 0")
    parser.add_argument("--box", type=numbers, metavar="T,L,B,R", help="a letter to search for")
    parser.set_defaults(handler=_view)


def _view(args: argparse.Namespace) -> None:
    is_run = args.file is not None and Path(args.file).suffix.lower() == ".hnb"
    if (args.box or args.page is not None) and (args.file is None or is_run):
        raise InputError("--box and --page need an image")
    if args.box is not None and len(args.box) != 4:
        raise InputError("--box takes four numbers: top, left, bottom, right")
    if args.file and args.scene and (is_run or args.box):
        raise InputError("give either a search to open or --scene, not both")
    if (reason := why_no_window()) is not None:
        _without_window(args, is_run, reason)
        return
    from hnb_viewer.common import background_compiler

    background_compiler.start()  # before the window is built, which takes seconds
    # Bad input is refused before a window opens.
    book = _book(args, resume=not args.box) if args.file and not is_run else None
    if book is not None and not (args.box or args.scene):
        _open_inspector(book)
    else:
        _open_explorer(args, is_run, book)
    from hnb_viewer.explorer.launch import run_event_loop

    run_event_loop()


def _book(args: argparse.Namespace, resume: bool) -> OpenBook:
    """Open the file at ``--page``, or else at its first page or where the user left off."""
    from hnb_viewer.inspector.book import open_source
    from hnb_viewer.inspector.preferences import Preferences

    source = Path(args.file)
    return open_source(
        source, args.page, Preferences.load().bookmark_in(source).page if resume else 0
    )


def _open_inspector(book: OpenBook) -> None:
    from hnb_viewer.common.workspace import workspace_of
    from hnb_viewer.explorer.launch import new_viewer
    from hnb_viewer.inspector.book import layer_properties
    from hnb_viewer.inspector.widget import PageInspector

    def dock(viewer: Any) -> PageInspector:
        viewer.add_image(book.scan.pixels, **layer_properties(book))
        inspector = workspace_of(viewer, PageInspector)
        inspector.take_whole_window()
        return inspector

    # napari gives its canvas the keyboard as it shows the window.
    workspace_of(new_viewer(dock), PageInspector).focus_label()


def _open_explorer(args: argparse.Namespace, is_run: bool, book: OpenBook | None) -> None:
    from hnb_core import load
    from hnb_viewer.explorer.control.controller import Controller
    from hnb_viewer.explorer.model.run import resume
    from hnb_viewer.explorer.model.scenes import FIRST_SCENE, scene

    source = scene(args.scene or FIRST_SCENE)
    search = load(args.file) if is_run else None

    from hnb_viewer.explorer.launch import new_viewer
    from hnb_viewer.explorer.widgets.explorer import explorer_of

    controller = Controller()  # it prepares the search while the window is built
    if search is not None:
        controller.prepare(lambda job: resume(search, args.file))
    elif book is None:
        controller.start(source)
    viewer = new_viewer(lambda viewer: explorer_of(viewer, controller))
    if book is None:  # This never waits, but a search that is ready is in the very first paint.
        controller.attempt(controller.tick)
        return
    from hnb_viewer.inspector.book import layer_properties

    layer = viewer.add_image(book.scan.pixels, **layer_properties(book))
    controller.start(_letter_source(layer, args.box) if args.box else source)


def _letter_source(layer: Any, box: list[float]) -> Source:
    """Return the Explorer's source for the letter in a box of a scan's layer."""
    from hnb_core import letter_problem
    from hnb_viewer.explorer.model.scenes import LETTER_SETTINGS, Source
    from hnb_viewer.explorer.model.settings import RunSettings

    scan = layer.data
    return Source(
        f"{layer.name} at ({box[0]:.0f}, {box[1]:.0f})",
        lambda settings: letter_problem(scan, box, **settings.letter_options()),
        LETTER_SETTINGS,
        defaults=RunSettings(by="class", alphabet="all"),
        layer=layer.unique_id,
    )


def _without_window(args: argparse.Namespace, is_run: bool, reason: str) -> None:
    """Print the text of a page's results. For all else, run the search and draw its end."""
    from hnb_core import Search, letter_problem, load
    from hnb_core.pages.books.opening import is_transcription, open_results
    from hnb_viewer.explorer.model.moment import Moment
    from hnb_viewer.explorer.model.run import resume
    from hnb_viewer.explorer.model.scenes import FIRST_SCENE, scene
    from hnb_viewer.explorer.render.exports.formats import Export, format_of

    book = _book(args, resume=False) if args.file and not (is_run or args.scene) else None
    if book and not args.box and (book.source.is_dir() or is_transcription(book.source)):
        tell(f"{reason}, so the page's text is printed")
        page = open_results(book.page.path, book.scan)
        if not page.letters:
            page.read()
        print(page.text())
        return
    tell(f"{reason}, so the search runs without a window")
    if is_run:
        search = load(args.file)
    elif book is not None:
        search = Search(letter_problem(book.scan.pixels, args.box), by="class")
    else:
        search = scene(args.scene or FIRST_SCENE).search()
    print(search.run())
    run = resume(search, "")
    if run.user_note:
        print(f"Note: {run.user_note}")
    moment = Moment(run, run.cycle, picks=run.finding.picks)
    format_of(Path(SUMMARY)).write(Export(moment, Path(SUMMARY)))
    tell(f"wrote {SUMMARY}")
