"""``hnb view``: open the explorer, or without a window, run the same search and draw it."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hnb_core.errors import InputError
from hnb_viewer.cli.display import why_no_window
from hnb_viewer.cli.options import numbers

SUMMARY = "hnb-summary.png"


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("view", help="open the explorer")
    parser.add_argument("file", nargs="?", metavar="IMAGE|RUN.hnb", help="a scan, or a saved run")
    parser.add_argument(
        "--scene", metavar="NAME", help="a built-in scene (default: four-hypotheses)"
    )
    parser.add_argument("--page", type=int, metavar="N", help="of a TIFF file, from 0")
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
    if (reason := why_no_window()) is None:
        from hnb_viewer.launch import run_event_loop

        _open_window(args, is_run)
        run_event_loop()
    else:
        print(f"hnb: {reason}, so the search runs without a window", file=sys.stderr)
        _summarise(args, is_run)


def _open_window(args: argparse.Namespace, is_run: bool) -> None:
    from hnb_core import load
    from hnb_viewer.control.controller import Controller
    from hnb_viewer.model.adoption import adopt
    from hnb_viewer.model.scenes import FIRST_SCENE, scene
    from hnb_viewer.plugin.readers import read_scan

    # Bad input is refused before a window opens.
    source = scene(args.scene or FIRST_SCENE)
    search = load(args.file) if is_run else None
    scans = read_scan(args.file, args.page) if args.file and not is_run else []

    from hnb_viewer.launch import new_viewer
    from hnb_viewer.widgets.explorer import explorer_of

    controller = Controller()  # it prepares the search while the window is built
    if search is not None:
        controller.prepare(lambda job: adopt(search, Path(args.file).name))
    elif not scans:
        controller.start(source)
    viewer = new_viewer(lambda viewer: explorer_of(viewer, controller))
    images = [viewer.add_image(pixels, **properties) for pixels, properties, _ in scans]
    if args.box:
        controller.start(_letter_source(images[-1], args.box))
    elif scans and args.scene:
        controller.start(source)
    else:  # this never waits, but a search that is ready is in the very first paint
        controller.attempt(controller.tick)


def _letter_source(layer: Any, box: list[float]) -> Any:
    """Return the Explorer's source for the letter in a box of a scan's layer."""
    from hnb_core import letter_problem
    from hnb_viewer.model.scenes import LETTER_SETTINGS, Source
    from hnb_viewer.model.settings import Settings

    scan = layer.data
    return Source(
        f"{layer.name} at ({box[0]:.0f}, {box[1]:.0f})",
        lambda settings: letter_problem(scan, box, **settings.letter_options()),
        LETTER_SETTINGS,
        defaults=Settings(alphabet="upper"),
        layer=layer.unique_id,
    )


def _summarise(args: argparse.Namespace, is_run: bool) -> None:
    from hnb_core import Search, letter_problem, load
    from hnb_viewer.model.adoption import adopt
    from hnb_viewer.model.moment import Moment
    from hnb_viewer.model.scenes import FIRST_SCENE, scene
    from hnb_viewer.render.exports.writers import write_picture

    if is_run:
        search = load(args.file)
    elif args.file and not args.scene:
        search = Search(letter_problem(args.file, args.box, page=args.page or 0))
    else:
        source = scene(args.scene or FIRST_SCENE)
        search = source.search()
    print(search.run())
    write_picture(Moment(adopt(search, ""), search.cycles), Path(SUMMARY), lambda share: None)
    print(f"hnb: wrote {SUMMARY}", file=sys.stderr)
