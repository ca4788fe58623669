"""Write a figure, whole or not at all."""

from pathlib import Path

from matplotlib.figure import Figure

from hnb_core.files.atomic import atomic_path


def save_figure(figure: Figure, path: Path) -> None:
    with atomic_path(path) as temporary:
        figure.savefig(temporary)
