"""A generated scan of "Bread / and Milk", with a folder of results of each version."""

import shutil
from pathlib import Path

FOLDERS = Path(__file__).parent / "folders"


def copy_folders(tmp_path):
    """Return a copy that a test may change. Its name has to be escaped in XML."""
    return Path(shutil.copytree(FOLDERS, tmp_path / "a&b"))
