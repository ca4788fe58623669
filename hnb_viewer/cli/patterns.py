"""Expand ``*.tif`` where the shell does not, as on Windows."""

import argparse
import glob
import os
from pathlib import Path
from typing import Any


class ExpandPatterns(argparse.Action):
    """Store a list of files, with each pattern replaced by its matches."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        setattr(namespace, self.dest, [name for word in values for name in _matches(word)])


def _matches(word: str) -> list[str]:
    """Return the matches in natural order, or the word itself if it names a file or has none."""
    from hnb_core.files.folders import natural_order

    if os.path.lexists(word):
        return [word]
    # Brackets are more often part of a name, as in "Bible [1534]/*.tif", than a set of characters.
    names = glob.glob(word.replace("[", "[[]")) or glob.glob(word) or [word]
    return sorted(names, key=lambda name: [natural_order(Path(part)) for part in Path(name).parts])
