"""``hnb export``: a run as a web page, a movie, a picture or a table, or a lesson as a web page."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hnb_core.support.errors import InputError
from hnb_viewer.cli.options import count, show_progress

_SUFFIXES = (".html", ".gif", ".mp4", ".png", ".svg", ".csv")


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "export", help="write a run or a lesson as a web page, a movie, a picture or a table"
    )
    parser.add_argument(
        "run",
        metavar="SOURCE",
        help="a saved run, a scene's name, a lesson's .toml file, or lesson-1, lesson-2, ...",
    )
    parser.add_argument("out", metavar="OUT", help=f"ends in {', '.join(_SUFFIXES)}")
    parser.add_argument(
        "--cycle", type=count, metavar="N", help="of a picture or --table (default: the last)"
    )
    parser.add_argument(
        "--frames",
        type=count,
        default=60,
        metavar="N",
        help="of a movie or a web page, at most (default: 60)",
    )
    parser.add_argument("--table", action="store_true", help="as CSV: hypotheses, not the trace")
    parser.add_argument("--overlay", action="store_true", help="lay the partition over the input")
    parser.set_defaults(handler=_export)


def _export(args: argparse.Namespace) -> None:
    out = Path(args.out)
    suffix = out.suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{out.name}: the name must end in {', '.join(_SUFFIXES)}")
    if args.table and suffix != ".csv":
        raise InputError("--table writes a .csv file")
    if args.frames < 2:
        raise InputError("a movie or a web page needs at least 2 frames")

    if (lesson := _lesson_file(args.run)) is not None:
        _export_lesson(lesson, out)
    else:
        _export_run(args, out, suffix)
    print(f"hnb: wrote {out}", file=sys.stderr)


def _lesson_file(source: str) -> Path | None:
    """Return the file of the lesson that a source names, if it names one."""
    if source.lower().endswith(".toml"):
        return Path(source)
    if not source.startswith("lesson-") or Path(source).exists() or Path(source).suffix:
        return None
    from hnb_viewer.explorer.teaching.lessons import shipped_lessons

    shipped = {f"lesson-{count}": path for count, path in enumerate(shipped_lessons(), 1)}
    if source not in shipped:
        raise InputError(f"there is no {source}: choose from lesson-1 to lesson-{len(shipped)}")
    return shipped[source]


def _export_lesson(lesson: Path, out: Path) -> None:
    from hnb_viewer.explorer.render.exports.writers import write_lesson_page
    from hnb_viewer.explorer.teaching.lessons import read_lesson

    if out.suffix.lower() != ".html":
        raise InputError(f"{out.name}: a lesson can only be written as a .html file")
    write_lesson_page(read_lesson(lesson), out, _show_share)
    _show_share(1)


def _export_run(args: argparse.Namespace, out: Path, suffix: str) -> None:
    from hnb_viewer.explorer.model.adoption import adopt, load_run
    from hnb_viewer.explorer.model.moment import Look, Moment
    from hnb_viewer.explorer.model.scenes import SCENES
    from hnb_viewer.explorer.render.exports import writers

    if args.run in SCENES and not Path(args.run).exists():
        source = SCENES[args.run]
        search = source.search()
        search.run()
        run = adopt(search, source.title)
    else:
        run = load_run(args.run)
    look = Look(overlay=args.overlay)
    moment = Moment(run, run.cycle if args.cycle is None else args.cycle, look=look)
    if suffix in (".html", ".gif", ".mp4"):
        write = writers.write_page if suffix == ".html" else writers.write_movie
        write(moment, out, _show_share, args.frames)
        _show_share(1)
    elif suffix == ".csv":
        (writers.write_table if args.table else writers.write_trace)(moment, out, _show_share)
    else:
        writers.write_picture(moment, out, _show_share)


def _show_share(share: float) -> None:
    show_progress(round(100 * share), 100)
