"""Shortcuts to the first window. They touch the whole process, so only ``hnb`` takes them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any


@contextmanager
def no_collections() -> Iterator[None]:
    """Starting makes many objects and little garbage, and looking for it takes a while."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def defer_unused_modules() -> None:
    """napari's thumbnails need scipy.ndimage, which fetches these from their packages."""
    for name in ("numpy.f2py", "numpy.testing", "scipy.special"):
        package, _, module = name.partition(".")
        vars(import_module(package)).setdefault(module, _Deferred(name))


def import_matplotlib() -> None:
    """Import it without listing every property of every artist in its docstrings."""
    from matplotlib import artist

    class Incurious(artist.ArtistInspector):
        def get_aliases(self) -> dict[str, set[str]]:
            return {}

        def get_setters(self) -> list[str]:
            return []

    usual = artist.ArtistInspector
    vars(artist)["ArtistInspector"] = Incurious
    try:
        import_module("matplotlib.figure")
    finally:
        vars(artist)["ArtistInspector"] = usual


class _Deferred(ModuleType):
    """Stands in for a module until something is asked of it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)
