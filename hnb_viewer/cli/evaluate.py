"""``hnb evaluate``: score the reader on labelled letters."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hnb_core.files.folders import make_folder
from hnb_core.support.errors import note
from hnb_viewer.cli.console import tell
from hnb_viewer.cli.letter_options import add_priors, add_scheduler, job_options
from hnb_viewer.cli.options import add_search_options

if TYPE_CHECKING:
    from hnb_core.letters.evaluation import Evaluation


def add_commands(commands: Any) -> None:
    """Add the command to those of ``hnb``."""
    evaluate = commands.add_parser("evaluate", help="score the reader on labelled letters")
    evaluate.add_argument("index", metavar="INDEX.csv", help="file,label,top,left,bottom,right")
    add_priors(evaluate)
    evaluate.add_argument("--out", metavar="DIR", help="write confusion matrices and misreadings")
    add_scheduler(evaluate)
    add_search_options(evaluate)
    evaluate.set_defaults(handler=_evaluate)


def _evaluate(args: argparse.Namespace) -> None:
    from hnb_core.letters.evaluation import evaluate
    from hnb_core.letters.samples import load_samples

    samples = load_samples(args.index, args.alphabet)
    out = make_folder(args.out) if args.out else None
    evaluation = evaluate(samples, args.alphabet, typeface=args.typeface, **job_options(args))
    for outcome in evaluation.outcomes:
        if outcome.error:
            tell(f"counted as wrong: {outcome.error}")
    if out:
        _save_evaluation(evaluation, out)
    figures = evaluation.as_dict()
    if figures["P1_any_case"] > figures["P1"]:
        note(
            "some letters are misread only in their case. Each box is read alone, and a crop does "
            "not tell o from O, as its line does for `hnb page`: score each --alphabet by itself"
        )
    print(json.dumps(figures) if args.json else _in_words(figures))


def _in_words(figures: dict[str, Any]) -> str:
    lines = [f"{figures['letters']:,} letters, of which {figures['unread']:,} could not be read"]
    lines += [f"{name:5} {figures[name]:.2%}" for name in ("P0", "P0.5", "P1")]
    if figures["P1_any_case"] > figures["P1"]:
        lines[-1] += f", or {figures['P1_any_case']:.2%} if case is ignored"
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
    from hnb_viewer.cli.letter_figures import confusion_figure, misread_figure
    from hnb_viewer.common.figures import save_figure

    for beta in BETAS:
        classes, counts = evaluation.confusion(beta)
        rows = [[label, *row] for label, row in zip(classes, counts.tolist(), strict=True)]
        write_csv(out / f"confusion-{beta:g}.csv", ["label", *classes], rows)
    misread = [(s.name, s.label, o.reading, o.error) for s, o in evaluation.misread()]
    write_csv(out / "misread.csv", ("letter", "label", "reading", "error"), misread)
    save_figure(confusion_figure(evaluation), out / "confusion.png")
    save_figure(misread_figure(evaluation), out / "misread.png")
