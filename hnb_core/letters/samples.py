"""Cut the labelled letters that an index lists out of their scans."""

from dataclasses import dataclass
from functools import lru_cache
from os import PathLike

from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.files.pixels import Scan
from hnb_core.priors.classes import class_label
from hnb_core.priors.library import ALPHABETS
from hnb_core.support.boxes import Box, check_box, grow, shift, size_of, window
from hnb_core.support.errors import InputError, note


@dataclass(frozen=True, eq=False)
class Sample:
    """A labelled letter: a crop and the box in it, or else the reason that there is none."""

    name: str
    label: str
    image: Scan | None
    box: Box
    error: str = ""


def load_samples(index: str | PathLike[str], alphabet: str = "all") -> list[Sample]:
    """Cut out the letters that an index CSV lists in an alphabet, with a note on the others."""
    listed = read_index(index)
    rows = [row for row in listed if ALPHABETS[alphabet](row.label)]
    if not rows:
        raise InputError(f"{index}: no letter is in the alphabet {alphabet!r}")
    if left_out := len(listed) - len(rows):
        note(f"{left_out:,} of {len(listed):,} rows are left out, as they are not in {alphabet!r}")
    read = lru_cache(maxsize=4)(read_image)
    samples = []
    for row in rows:
        page = f" page {row.page}" if row.page else ""
        name, label = f"{row.file}{page} {','.join(map(str, row.box))}", class_label(row.label)
        try:
            image = read(row.file, row.page)
            box = check_box(row.box, image.shape)
        except InputError as error:
            samples.append(Sample(name, label, None, row.box, str(error)))
            continue
        around = grow(box, max(size_of(box)) // 2 + 1, image.shape)
        crop = image[window(around)].copy()
        samples.append(Sample(name, label, crop, shift(box, -around[0], -around[1])))
    return samples
