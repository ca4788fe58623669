"""``hnb experiment``: the paper's five experiments."""

import argparse
import json
from pathlib import Path
from typing import Any

from hnb_core.files.folders import make_folder
from hnb_viewer.cli.options import add_search_options, search_options

_COLUMNS = {
    "solutions": ("|A|", ",d"),
    "translation_bias": ("bias px", ".2f"),
    "translation_std": ("std px", ".2f"),
    "scale_bias": ("bias %", ".2f"),
    "scale_std": ("std %", ".2f"),
    "cycles": ("cycles", ",d"),
    "tau": ("τ", ".2f"),
}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("experiment", help="run one of the paper's experiments")
    parser.add_argument("number", type=int, choices=range(1, 6))
    parser.add_argument("--out", metavar="DIR", help="write each row's figures here")
    add_search_options(parser, paper=True)
    parser.set_defaults(handler=_experiment)


def _experiment(args: argparse.Namespace) -> None:
    from hnb_core.experiments.table import run_experiment

    out = make_folder(args.out) if args.out else None
    rows: list[dict[str, Any]] = []
    for row, search in run_experiment(
        args.number, args.epsilon, args.max_cycles, **search_options(args)
    ):
        if not args.json:
            _print_row(row, f"{args.bounds}, {args.strategy}", first=not rows)
        rows.append(row)
        if out:
            _write_figures(search, out, f"{args.number}-{row['name']}".replace(" ", "-"))
    if args.json:
        print(json.dumps({"rows": rows}))


def _print_row(row: dict[str, Any], settings: str, first: bool) -> None:
    if first:
        print(f"{'':24}{'translation':>30}{'scale':>20}")
        print(f"{'':24}" + "".join(f"{title:>10}" for title, _ in _COLUMNS.values()))
    print(f"{row['name']}: {row['hypotheses']:,} hypotheses")
    for name, figures in (
        ("the paper reports", row["paper"]),
        (settings, row),
        ("tight, upper", row["tight_upper"]),
        ("by class", row["by_class"]),
    ):
        cells = [_cell(key, figures) for key in _COLUMNS]
        stopped = "  (stopped early)" if figures.get("status") == "stopped" else ""
        print(f"  {name:22}" + "".join(f"{cell:>10}" for cell in cells) + stopped, flush=True)


def _cell(key: str, figures: dict[str, Any]) -> str:
    if key not in figures:
        return "-"
    if key == "tau" and figures[key] < 1:  # by class, far fewer bounds than hypotheses
        return f"{figures[key]:.6f}"
    return format(figures[key], _COLUMNS[key][1])


def _write_figures(search: Any, folder: Path, stem: str) -> None:
    from hnb_viewer.common.figures import save_figure
    from hnb_viewer.explorer.model.run import adopt
    from hnb_viewer.explorer.render.exports.experiment import experiment_figures

    for name, figure in experiment_figures(adopt(search, stem)):
        save_figure(figure, folder / f"{stem}-{name}.png")
