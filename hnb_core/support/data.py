"""Where the shipped priors, samples and lessons are."""

from pathlib import Path


def data_path(name: str) -> Path:
    """Return the path of `name` in sample_data: inside the package, or beside it in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "sample_data"
    return (installed if installed.is_dir() else package.parent / "sample_data") / name
