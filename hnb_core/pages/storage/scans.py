"""The scan that a page's results belong to, and how saved results refer to it."""

import hashlib
import math
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.files.images import pixel_aspect
from hnb_core.pages.transcriptions import Transcription, read_transcription
from hnb_core.pages.transcriptions.placement import placed_on
from hnb_core.support.arrays import Array
from hnb_core.support.memory import require_memory

_DIGESTED_SIDE = 512  # the side of the middle part that stands for a lazy image


@dataclass(frozen=True, eq=False)
class PageScan:
    """The pixels of one page, and where they come from.

    Attributes
    ----------
    pixels
        An array, or a lazy image that has a ``shape`` and can be sliced.
    path, number
        The file, if there is one, and the page of it, from 0.
    name
        What tells a lazy image from others, since only its middle is read for `digest`.
    saved_digest
        If these pixels only stand in for those that a page was saved with, the `digest` of those.
    warning
        What the user is to be told about that, when the page is opened.
    """

    pixels: Any = field(repr=False)
    path: Path | None = None
    number: int = 0
    name: str = ""
    saved_digest: str = ""
    warning: str = ""

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and the columns."""
        return int(self.pixels.shape[0]), int(self.pixels.shape[1])

    @cached_property
    def aspect(self) -> float:
        """A pixel's height over its width, as the file gives it."""
        return pixel_aspect(self.path, self.number) if self.path and self.path.is_file() else 1.0

    def whole(self) -> Array:
        """Return all the pixels. Raises InputError if a lazy image would not fit in memory."""
        if isinstance(self.pixels, np.ndarray):
            return self.pixels
        size = math.prod(self.pixels.shape) * np.dtype(self.pixels.dtype).itemsize
        require_memory(size, "the whole page", "work on a part of it")
        return np.asarray(self.pixels[:, :])

    @cached_property
    def digest(self) -> str:
        """A hash of the pixels, which tells this page from others whatever its file is called."""
        if self.saved_digest:
            return self.saved_digest
        sample = self.pixels
        if not isinstance(sample, np.ndarray):
            top, left = (max(side - _DIGESTED_SIDE, 0) // 2 for side in self.shape)
            sample = sample[top : top + _DIGESTED_SIDE, left : left + _DIGESTED_SIDE]
        digest = hashlib.sha256(ascii((self.shape, self.name)).encode())
        digest.update(np.ascontiguousarray(sample).data)
        return digest.hexdigest()[:32]


def transcription_for(text: Path, scan: PageScan) -> Transcription:
    """Read the transcription of a scan: a file's only page, or the one with the scan's number."""
    return placed_on(read_transcription(text, scan.number), scan.pixels, scan.path, scan.number)


def own_scan_name(digest: str) -> str:
    """Return the name under which a scan that has no file is saved with its results."""
    return f"scan-{digest[:8]}.png"


def relative_name(image: Path, folder: Path) -> str:
    """Return the name by which a file in `folder` refers to an image."""
    try:
        name = Path(os.path.relpath(image.resolve(), folder.resolve()))
    except ValueError:  # on another drive
        name = image.resolve()
    return name.as_posix().encode(errors="replace").decode()
