"""``hnb priors``: build a library of letter priors."""

import argparse
import sys
from pathlib import Path
from typing import Any

from hnb_core.errors import InputError
from hnb_viewer.cli.options import (
    show_progress,
)


def add_commands(commands: Any) -> None:
    priors = commands.add_parser("priors", help="build a library of letter priors")
    build = priors.add_subparsers(metavar="ACTION", required=True).add_parser(
        "build", help="build priors from fonts or labelled masks"
    )
    build.add_argument("sources", nargs="+", metavar="SOURCE", help="a font file or a folder")
    build.add_argument("--out", required=True, metavar="FILE", help="the library to write")
    build.add_argument("--characters", help="what to draw from fonts (default: A-Z, a-z, 0-9)")
    build.add_argument(
        "--per-class", type=int, default=6, metavar="K", help="priors for a class (default: 6)"
    )
    build.add_argument("--gallery", metavar="OUT.png", help="also draw the priors")
    build.set_defaults(handler=_build)


def _build(args: argparse.Namespace) -> None:
    from hnb_core.priors.classes import LATIN
    from hnb_core.priors.training import build_library

    if args.gallery and Path(args.gallery).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{args.gallery}: the gallery must be a .png, .svg or .pdf file")
    library = build_library(
        args.sources,
        characters=args.characters or LATIN,
        per_class=args.per_class,
        progress=show_progress,
    )
    library.save(args.out)
    if missing := [c for c in args.characters or "" if c.strip() and c not in library.labels]:
        print(f"hnb: no source has {' '.join(missing)}", file=sys.stderr)
    if args.gallery:
        from hnb_viewer.render.plots.letters import gallery_figure
        from hnb_viewer.render.plots.saving import save_figure

        save_figure(gallery_figure(library.priors), Path(args.gallery))
    print(f"Wrote {len(library.priors):,} priors of {len(library.labels):,} classes to {args.out}")
