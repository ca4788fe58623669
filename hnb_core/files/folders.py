"""Folders for results."""

import os
from pathlib import Path

from hnb_core.errors import InputError


def make_folder(folder: str | os.PathLike[str]) -> Path:
    """Create a folder for results, if it is not there."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    return Path(folder)
