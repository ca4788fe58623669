"""A library of letter priors, and the file that holds one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hnb_core.files.archive import read_archive, write_archive
from hnb_core.priors.classes import is_label
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Floats, resample
from hnb_core.support.data import data_path
from hnb_core.support.errors import InputError

SIDE = 54
"""The side of a prior's square array."""
MARGIN = 3
"""The border of that array which lies outside the letter's box."""
BOX_SIDE = SIDE - 2 * MARGIN
"""The side of the letter's box in that array."""
MAX_CACHED_BYTES = 16 << 20
"""The limit of each cache of what is derived from libraries. The shipped priors take 6 MB."""

ALPHABETS: dict[str, Callable[[str], bool]] = {
    "upper": str.isupper,
    "lower": str.islower,
    "digits": str.isdigit,
    "all": bool,
}

_KIND = "prior library"
_VERSION = 1
_SAVED = ("label", "aspect", "extent", "typeface", "cost", "doubt")  # The last 3 are optional.


def to_square(ink: Array, moves: Sequence[int] = (0, 0, 0, 0), side: int = SIDE) -> Floats:
    """Stretch a shape that is cut to its box, so that it lies in a square as a prior does.

    Parameters
    ----------
    moves
        The pixels of a prior by which to move the square's top, left, bottom and right.
    side
        The size of the result.
    """
    square = np.array([-MARGIN, -MARGIN, BOX_SIDE + MARGIN, BOX_SIDE + MARGIN]) + moves
    return resample(ink, tuple(square * (np.tile(ink.shape, 2) / BOX_SIDE)), (side, side))


@dataclass(frozen=True, eq=False)
class LetterPrior:
    """The average of a cluster of letters of one class.

    Attributes
    ----------
    label
        The class: any printable text, usually one character.
    rates
        Success rates times 255, with the letter's box stretched to a square.
    aspect
        The letters' width over their height.
    extent
        The height of the letters' top and bottom above the baseline, in x-heights.
        None if their place on the line is unknown.
    typeface
        The shipped typeface that the prior belongs to, or "" for a user's own.
    cost
        What is taken from this prior's evidence, in units of fit. The page reader gives one to a
        self-trained prior whose class it is unsure of.
    doubt
        From 0 to 1: how much its label is to be doubted, if the page reader chose that. No letter
        that it reads is less doubtful.
    """

    label: str
    rates: NDArray[np.uint8]
    aspect: float
    extent: tuple[float, float] | None = None
    typeface: str = ""
    cost: float = 0.0
    doubt: float = 0.0

    def __post_init__(self) -> None:
        """Refuse a prior that no search could use."""
        label: object = self.label
        if not (isinstance(label, str) and is_label(label)):
            raise InputError(f"a class must be named by printable text, not {label!r}")
        if self.rates.shape != (SIDE, SIDE) or self.rates.dtype != np.uint8:
            raise InputError(f"a letter prior must be {SIDE} x {SIDE} bytes")
        if not 1e-3 <= self.aspect <= 1e3:
            raise InputError(f"the prior of {label!r} has the aspect {self.aspect}")
        if self.extent and not -100 < self.extent[1] < self.extent[0] < 100:
            raise InputError(f"the prior of {label!r} has the extent {self.extent}")
        if not abs(self.cost) <= 100:
            raise InputError(f"the prior of {self.label!r} has the cost {self.cost}")
        if not 0 <= self.doubt <= 1:
            raise InputError(f"the prior of {self.label!r} has the doubt {self.doubt}")


@dataclass(frozen=True, eq=False)
class Library:
    """Letter priors, with the names of the fonts and folders that they came from."""

    priors: tuple[LetterPrior, ...]
    sources: tuple[str, ...] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        """The classes, each once, in the library's order."""
        return tuple(dict.fromkeys(prior.label for prior in self.priors))

    def select(self, alphabet: str) -> tuple[LetterPrior, ...]:
        """Return the priors of ``upper``, ``lower``, ``digits`` or ``all``."""
        if alphabet not in ALPHABETS:
            raise InputError(f"unknown alphabet {alphabet!r}: choose from {', '.join(ALPHABETS)}")
        priors = tuple(p for p in self.priors if ALPHABETS[alphabet](p.label))
        if not priors:
            raise InputError(f"the library has no class in the alphabet {alphabet!r}")
        return priors

    def merged(self, other: "Library") -> "Library":
        """Return the priors and the sources of both, ours first."""
        sources = tuple(dict.fromkeys(self.sources + other.sources))
        return Library(self.priors + other.priors, sources)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the library to a file that `load_library` reads."""
        entries = [{name: getattr(p, name) for name in _SAVED} for p in self.priors]
        header = {"sources": list(self.sources), "priors": entries}
        rates = np.stack([prior.rates for prior in self.priors])
        write_archive(path, _KIND, _VERSION, header, {"rates": rates})


LibraryLike = Library | str | PathLike[str] | None


def load_library(source: LibraryLike = None) -> Library:
    """Return a library of letter priors.

    Parameters
    ----------
    source
        A library file, a library (returned as it is), or None for the shipped library of
        plain roman A-Z, a-z and 0-9.

    Raises
    ------
    InputError
        If the file is not a library, is damaged, or is of a later version.
    """
    if source is None:
        return _plain_roman()
    if isinstance(source, Library):
        return source
    header, arrays = read_archive(source, _KIND, _VERSION)
    try:
        priors = tuple(
            _prior(entry, rates)
            for entry, rates in zip(header["priors"], arrays["rates"], strict=True)
        )
        sources = tuple(str(name) for name in header["sources"])
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{source}: the library is damaged ({error})") from None
    if not priors:
        raise InputError(f"{source}: the library holds no priors")
    return Library(priors, sources)


def _prior(entry: dict[str, Any], rates: NDArray[np.uint8]) -> LetterPrior:
    extent = None
    if entry["extent"] is not None:
        top, bottom = entry["extent"]
        extent = (float(top), float(bottom))
    aspect, typeface = float(entry["aspect"]), str(entry.get("typeface", ""))
    cost, doubt = float(entry.get("cost", 0)), float(entry.get("doubt", 0))
    # A view would keep the whole library's array alive for as long as any cache has this prior.
    return LetterPrior(entry["label"], rates.copy(), aspect, extent, typeface, cost, doubt)


@cache
def _plain_roman() -> Library:
    library = load_library(data_path("letters/latin.hnbp"))
    priors = tuple(replace(prior, typeface="roman") for prior in library.priors)
    return Library(priors, library.sources)
