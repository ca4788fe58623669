"""Bring a search that exists already into the explorer."""

import os
from pathlib import Path

from hnb_core import Search, load
from hnb_viewer.model.run import Run, prepared_run
from hnb_viewer.model.scenes import Settings, fixed_source


def adopt(search: Search, title: str) -> Run:
    run = prepared_run(search, fixed_source(title, search.problem), Settings())
    run.saved = search.cycles
    return run


def load_run(path: str | os.PathLike[str]) -> Run:
    return adopt(load(path), Path(path).name)
