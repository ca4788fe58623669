"""Bring a search that exists already into the explorer."""

import os
from pathlib import Path

from hnb_core import Search, load
from hnb_viewer.explorer.model.run import Run, prepared_run
from hnb_viewer.explorer.model.scenes import fixed_source
from hnb_viewer.explorer.model.settings import Settings


def adopt(search: Search, title: str) -> Run:
    """Return a run of a search that a script or a file holds, with the cursor at its end."""
    run = prepared_run(search, fixed_source(title, search.problem), Settings())
    run.saved = search.cycles
    return run


def load_run(path: str | os.PathLike[str]) -> Run:
    """Return the run of a saved search."""
    return adopt(load(path), Path(path).name)
