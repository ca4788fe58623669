"""``hnb priors``: build a library of letter priors."""

from __future__ import annotations

import argparse
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hnb_core.support.errors import InputError, note
from hnb_viewer.cli.letter_options import add_typeface
from hnb_viewer.cli.options import show_progress

if TYPE_CHECKING:
    from hnb_core.priors.library import Library


def add_commands(commands: Any) -> None:
    """Add the command to those of ``hnb``."""
    priors = commands.add_parser("priors", help="build a library of letter priors")
    build = priors.add_subparsers(metavar="ACTION", required=True).add_parser(
        "build", help="build priors from fonts, labelled masks or labelled pages"
    )
    build.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="a font, a PAGE XML file, or a folder"
    )
    build.add_argument("--out", required=True, metavar="FILE", help="the library to write")
    build.add_argument("--characters", help="what to draw from fonts (default: A-Z, a-z, 0-9)")
    build.add_argument(
        "--ligatures", default="", metavar="ch,ck", help="ligatures to draw from fonts as well"
    )
    add_typeface(build, "the shipped priors to keep beside those of labelled pages; auto keeps all")
    build.add_argument(
        "--per-class", type=int, default=6, metavar="K", help="priors for a class (default: 6)"
    )
    build.add_argument("--gallery", metavar="OUT.png", help="also draw the learned priors")
    build.set_defaults(handler=_build)


def _build(args: argparse.Namespace) -> None:
    from hnb_core.pages.labelled_pages import library_from_pages, page_files
    from hnb_core.priors.classes import LATIN, class_label, split_characters
    from hnb_core.priors.training import build_library

    if args.gallery and Path(args.gallery).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{args.gallery}: the gallery must be a .png, .svg or .pdf file")
    ligatures = [class_label(text) for text in args.ligatures.split(",") if text.strip()]
    wanted = split_characters(args.characters or "") + ligatures
    pages = {source: page_files(Path(source)) for source in args.sources}
    options = {"per_class": args.per_class, "progress": show_progress}

    library = None
    if others := [source for source, files in pages.items() if not files]:
        labels = wanted if args.characters else [*LATIN, *ligatures]
        library = build_library(others, characters=labels, **options)
    if page_paths := [file for files in pages.values() for file in files]:
        library = library_from_pages(page_paths, base=library, typeface=args.typeface, **options)
    assert library is not None  # There is at least one source.
    library.save(args.out)
    if missing := [label for label in wanted if label not in library.labels]:
        note(f"no source has {' '.join(missing)}")
    if args.gallery:
        from hnb_viewer.cli.letter_figures import gallery_figure
        from hnb_viewer.common.figures import save_figure

        learned = [prior for prior in library.priors if not prior.typeface]
        save_figure(gallery_figure(learned), Path(args.gallery))
    print(f"Wrote {len(library.priors):,} priors of {len(library.labels):,} classes to {args.out}")
    _list_classes(library)


def _list_classes(library: Library) -> None:
    """Print the classes, so that a slip in a label shows."""
    learned = dict.fromkeys(prior.label for prior in library.priors if not prior.typeface)
    shipped = [label for label in library.labels if label not in learned]
    for title, labels in (("Learned", list(learned)), ("From the shipped priors alone", shipped)):
        shown = [x if x.isprintable() and " " not in x else repr(x) for x in labels]
        if shown:
            print(textwrap.fill(f"{title}: {' '.join(shown)}", 100, subsequent_indent="  "))
