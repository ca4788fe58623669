"""Make folders for results, and list the files of the user's folders."""

import os
import re
from pathlib import Path

from hnb_core.support.errors import InputError

_SYSTEM_NAMES = ("thumbs.db", "desktop.ini", "__macosx")  # hidden, though they start with no dot


def make_folder(folder: str | os.PathLike[str]) -> Path:
    """Create a folder for results, if it is not there."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    return Path(folder)


def visible_files(folder: str | os.PathLike[str], recursive: bool = False) -> list[Path]:
    """Return a folder's files in natural order (2 before 10), without the hidden ones."""
    try:
        entries = sorted(Path(folder).iterdir(), key=natural_order)
    except OSError as error:
        raise InputError(f"cannot list the folder {folder}: {error.strerror}") from error
    files = []
    for entry in entries:
        if entry.name.startswith(".") or entry.name.lower() in _SYSTEM_NAMES:
            continue
        if entry.is_file():
            files.append(entry)
        elif recursive and entry.is_dir() and not entry.is_symlink():
            files += visible_files(entry, recursive)
    return files


def natural_order(path: Path) -> tuple[list[str | int], str]:
    """Return the key that sorts names with their numbers by value, and without regard to case."""
    parts = re.split(r"(\d+)", path.stem.casefold())
    return [int(part) if part.isdecimal() else part for part in parts], path.name
