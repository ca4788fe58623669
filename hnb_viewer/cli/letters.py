"""``hnb read``, ``hnb page``, ``hnb evaluate`` and ``hnb priors``."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hnb_core.errors import InputError
from hnb_core.files.folders import make_folder
from hnb_viewer.cli.options import (
    add_search_options,
    numbers,
    run_and_report,
    search_options,
    show_progress,
)

if TYPE_CHECKING:
    from hnb_core.letters.evaluation import Evaluation


def add_commands(commands: Any) -> None:
    """Add the commands for scanned letters."""
    read = commands.add_parser("read", help="read one scanned letter")
    _add_image(read)
    read.add_argument(
        "--box", type=numbers, metavar="T,L,B,R", help="where it is (default: the image's only one)"
    )
    _add_priors(read)
    read.add_argument(
        "--angles", type=numbers, default=[0], help="rotations in degrees, as --angles=-10,0,10"
    )
    read.add_argument("--mask", metavar="OUT.png", help="write the segmentation, the letter white")
    add_search_options(read, save=True)
    read.set_defaults(handler=_read)

    page = commands.add_parser("page", help="find and read all letters of a page")
    _add_image(page)
    _add_priors(page)
    page.add_argument("--out", metavar="DIR", help="write a table, PAGE XML and masks here")
    _add_scheduler(page)
    add_search_options(page)
    page.set_defaults(handler=_page)

    evaluate = commands.add_parser("evaluate", help="score the reader on labelled letters")
    evaluate.add_argument("index", metavar="INDEX.csv", help="file,label,top,left,bottom,right")
    _add_priors(evaluate)
    evaluate.add_argument("--out", metavar="DIR", help="write confusion matrices and misreadings")
    _add_scheduler(evaluate)
    add_search_options(evaluate)
    evaluate.set_defaults(handler=_evaluate)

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


def _add_image(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE", help="a scan")
    parser.add_argument("--page", type=int, default=0, metavar="N", help="of a TIFF file, from 0")


def _add_priors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--alphabet", choices=("upper", "lower", "digits", "all"), default="all")
    parser.add_argument("--priors", metavar="FILE", help="a library from `hnb priors build`")


def _add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")


def _read(args: argparse.Namespace) -> None:
    from hnb_core import letter_problem
    from hnb_core.files.images import image_format, write_image

    if args.mask:
        image_format(args.mask)
    problem = letter_problem(
        args.image,
        args.box,
        args.alphabet,
        priors=args.priors,
        epsilon=args.epsilon,
        angles=args.angles,
        page=args.page,
    )
    result = run_and_report(problem, args)
    if args.mask:
        write_image(args.mask, problem.mask(result.solutions[0].index))


def _page(args: argparse.Namespace) -> None:
    from hnb_core.letters.lines import words_of
    from hnb_core.letters.page import read_page
    from hnb_core.letters.page_files import save_page, text_of

    if args.out:
        make_folder(args.out)
    page = read_page(args.image, args.alphabet, page=args.page, **_job_options(args))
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


def _evaluate(args: argparse.Namespace) -> None:
    from hnb_core.letters.evaluation import evaluate, load_samples

    samples = load_samples(args.index, args.alphabet)
    out = make_folder(args.out) if args.out else None
    evaluation = evaluate(samples, args.alphabet, **_job_options(args))
    for outcome in evaluation.outcomes:
        if outcome.error:
            print(f"hnb: counted as wrong: {outcome.error}", file=sys.stderr)
    if out:
        _save_evaluation(evaluation, out)
    figures = evaluation.as_dict()
    print(json.dumps(figures) if args.json else _in_words(figures))


def _in_words(figures: dict[str, Any]) -> str:
    lines = [f"{figures['letters']:,} letters, of which {figures['unread']:,} could not be read"]
    lines += [f"{name:5} {figures[name]:.2%}" for name in ("P0", "P0.5", "P1")]
    if figures["unread"] < figures["letters"]:
        lines += [
            "mean |A| {mean_solutions:.2f}, mean τ {mean_tau:.2f}",
            "translation: bias {translation_bias:.2f}, deviation {translation_deviation:.2f} px",
            "scale: bias {scale_bias:.2f}%, deviation {scale_deviation:.2f}%",
        ]
    return "\n".join(lines).format(**figures)


def _save_evaluation(evaluation: Evaluation, out: Path) -> None:
    from hnb_core.files.tables import write_csv
    from hnb_core.letters.evaluation import BETAS
    from hnb_viewer.plots.letters import confusion_figure, misread_figure
    from hnb_viewer.plots.saving import save_figure

    for beta in BETAS:
        classes, counts = evaluation.confusion(beta)
        rows = [[label, *row] for label, row in zip(classes, counts.tolist(), strict=True)]
        write_csv(out / f"confusion-{beta:g}.csv", ["label", *classes], rows)
    misread = [(s.name, s.label, o.reading, o.error) for s, o in evaluation.misread()]
    write_csv(out / "misread.csv", ("letter", "label", "reading", "error"), misread)
    save_figure(confusion_figure(evaluation), out / "confusion.png")
    save_figure(misread_figure(evaluation), out / "misread.png")


def _build(args: argparse.Namespace) -> None:
    from hnb_core.letters.training import LATIN, build_library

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
        from hnb_viewer.plots.letters import gallery_figure
        from hnb_viewer.plots.saving import save_figure

        save_figure(gallery_figure(library.priors), Path(args.gallery))
    print(f"Wrote {len(library.priors):,} priors of {len(library.labels):,} classes to {args.out}")


def _job_options(args: argparse.Namespace) -> dict[str, Any]:
    names = ("priors", "epsilon", "max_cycles", "scheduler")
    return (
        {name: getattr(args, name) for name in names}
        | search_options(args)
        | {"progress": show_progress}
    )
