"""``hnb export``: a run as a web page, a movie, a picture or a table, or lessons as a web page."""

import argparse
from pathlib import Path
from typing import Any

from hnb_core.support.errors import InputError
from hnb_viewer.cli.console import tell
from hnb_viewer.cli.options import count, show_progress
from hnb_viewer.explorer.render.exports.formats import DEFAULT_FRAMES, FORMATS, Export, format_of


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "export", help="write the course, a lesson or a run as a web page, or a run in other forms"
    )
    parser.add_argument(
        "run",
        metavar="SOURCE",
        help="course, lesson-1, lesson-2, ..., a lesson's .toml file, a saved run, or a scene",
    )
    suffixes = dict.fromkeys(entry.suffix for entry in FORMATS)
    parser.add_argument("out", metavar="OUT", type=Path, help=f"ends in {', '.join(suffixes)}")
    parser.add_argument(
        "--cycle",
        type=count,
        metavar="N",
        help="of a picture or --table (default: where the run was left, or the last)",
    )
    about = "of a movie or a web page, at most (default: %(default)s)"
    parser.add_argument("--frames", type=count, default=DEFAULT_FRAMES, metavar="N", help=about)
    flags = parser.add_mutually_exclusive_group()
    for flag, title in ((entry.flag, entry.title) for entry in FORMATS if entry.flag):
        about = f"write {title[0].lower()}{title[1:]}"
        flags.add_argument(f"--{flag}", dest="flag", action="store_const", const=flag, help=about)
    parser.add_argument("--overlay", action="store_true", help="lay the partition over the input")
    parser.set_defaults(handler=_export, flag="")


def _export(args: argparse.Namespace) -> None:
    chosen = format_of(args.out, args.flag)
    if args.frames < 2:
        raise InputError("a movie or a web page needs at least 2 frames")
    if args.run == "course" and not Path(args.run).is_file():
        _export_lessons(None, args.out)
    elif (lesson := _lesson_file(args.run)) is not None:
        _export_lessons(lesson, args.out)
    else:
        chosen.write(Export(_moment(args), args.out, _show_share, args.frames))
    _show_share(1)
    tell(f"wrote {args.out}")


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


def _export_lessons(lesson: Path | None, out: Path) -> None:
    """Write the page of one lesson, or for None that of the whole course."""
    from hnb_viewer.explorer.render.exports.page import course_page, lesson_page, write_page
    from hnb_viewer.explorer.teaching.lessons import read_lesson

    if out.suffix.lower() != ".html":
        raise InputError(f"{out.name}: a lesson can only be written as a .html file")
    page = lesson_page(read_lesson(lesson), _show_share) if lesson else course_page(_show_share)
    write_page(out, page)


def _moment(args: argparse.Namespace) -> Any:
    """Return the moment to export. A scene is searched to its end first."""
    from hnb_viewer.explorer.model.moment import Look, Moment
    from hnb_viewer.explorer.model.run import adopt, load_run
    from hnb_viewer.explorer.model.scenes import SCENES

    if args.run in SCENES and not Path(args.run).exists():
        source = SCENES[args.run]
        search = source.search()
        search.run()
        run = adopt(search, source.title)
    else:
        run = load_run(args.run)
    look = Look(overlay=args.overlay)
    return Moment(
        run, run.cycle if args.cycle is None else args.cycle, picks=run.finding.picks, look=look
    )


def _show_share(share: float) -> None:
    show_progress(round(100 * share), 100)
