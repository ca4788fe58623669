"""``hnb export``: a saved run as a movie, a picture or a table."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hnb_core.errors import InputError
from hnb_viewer.cli.options import count, show_progress

_SUFFIXES = (".gif", ".mp4", ".png", ".svg", ".csv")


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("export", help="write a run as a movie, a picture or a table")
    parser.add_argument("run", metavar="RUN.hnb", help="a saved run, or the name of a scene")
    parser.add_argument("out", metavar="OUT", help=f"ends in {', '.join(_SUFFIXES)}")
    parser.add_argument(
        "--cycle", type=count, metavar="N", help="of a picture or --table (default: the last)"
    )
    parser.add_argument(
        "--frames", type=count, default=60, metavar="N", help="of a movie, at most (default: 60)"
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
        raise InputError("a movie needs at least 2 frames")

    from hnb_viewer.model.adoption import adopt, load_run
    from hnb_viewer.model.moment import Look, Moment
    from hnb_viewer.model.scenes import SCENES
    from hnb_viewer.render.exports import writers

    if args.run in SCENES and not Path(args.run).exists():
        source = SCENES[args.run]
        search = source.search()
        search.run()
        run = adopt(search, source.title)
    else:
        run = load_run(args.run)
    look = Look(overlay=args.overlay)
    moment = Moment(run, run.cycle if args.cycle is None else args.cycle, look=look)

    def progress(share: float) -> None:
        show_progress(round(100 * share), 100)

    if suffix in (".gif", ".mp4"):
        writers.write_movie(moment, out, progress, args.frames)
        progress(1)
    elif suffix == ".csv":
        (writers.write_table if args.table else writers.write_trace)(moment, out, progress)
    else:
        writers.write_picture(moment, out, progress)
    print(f"hnb: wrote {out}", file=sys.stderr)
