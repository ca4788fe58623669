"""Gather what a book's specimen shows, loading each page once."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hnb_core.files.images import dots_per_inch
from hnb_core.files.pixels import as_scan
from hnb_core.pages.books.book import Book
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.sorts.decisions import Note
from hnb_core.pages.sorts.impressions import Member, gather, upright_of
from hnb_core.pages.sorts.sort import Sort
from hnb_core.pages.specimen.founts import Fount, founts_of, line_pitches, usual_pitch
from hnb_core.pages.state import PageState
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import grow
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, tracked
from hnb_core.support.remedies import flag

_EXAMPLES = 5  # impressions of each sort, beside those with a tag or a note
_MAX_PLAIN_SORTS = 500  # without a name or a note. So many make a file of about 5 MB.
_MARGIN = 2  # pixels of paper round a crop
_MM_PER_INCH = 25.4
_MAX_RESOLUTION_RATIO = 1.02  # between the pages, for the book to have one resolution


class Crop(NamedTuple):
    """An impression in the scan's own pixels.

    Attributes
    ----------
    descent
        Its rows below the baseline.
    place
        Its page and line, in words.
    """

    pixels: Array
    descent: float
    place: str
    note: Note


class Specimen(NamedTuple):
    """What is shown of one book.

    Attributes
    ----------
    founts, crops
        The sorts that are shown, and the impressions of each by its number.
    omitted
        The rare sorts that are not.
    pitches
        The pixels from one baseline to the next, for each fount's x-height, if that is known.
    pixels_per_mm
        None unless all scans state the same resolution.
    """

    title: str
    page_count: int
    founts: list[Fount]
    crops: dict[int, list[Crop]]
    omitted: list[Sort]
    pitches: dict[float, float | None]
    pixels_per_mm: float | None

    @property
    def sorts(self) -> list[Sort]:
        """Those of all founts."""
        return [sort for fount in self.founts for sort in fount.sorts]


def specimen_of(book: Book, progress: Progress | None, cancel: Cancel | None) -> Specimen:
    """Choose a book's impressions and cut them from its scans. `progress` counts pages."""
    sorts, notes = require_sorts(book, cancel), book.annotations()
    noted = defaultdict(list)
    for member in notes:
        noted[book.pages.sorts.number_of(member)].append(member)
    plain = [x for x in sorts if not (x.confirmed or x.tag or x.note or x.number in noted)]
    omitted = plain[_MAX_PLAIN_SORTS:]
    shown = sorted(set(sorts) - set(omitted), key=lambda sort: (-sort.count, sort.number))
    shown = [_with_confirmations(sort) for sort in shown]
    chosen = {x.number: [*dict.fromkeys(x.members[:_EXAMPLES] + noted[x.number])] for x in shown}
    wanted = defaultdict(list)
    for members in chosen.values():
        for number, letter in members:
            wanted[number].append(letter)

    crops: dict[Member, Crop] = {}
    pitches: list[tuple[float, float, float]] = []
    resolutions = []
    read = [number for number, letters in enumerate(sorts[0].pages) if len(letters.boxes)]
    for number in tracked(read, progress, cancel):
        page, letters = book.pages[number], sorts[0].pages[number]
        scan = as_scan(page.scan.whole())
        pitches += line_pitches(page.state)
        resolutions.append(_resolution(page))
        for letter in wanted[number]:
            descent = np.nan_to_num(-letters.extents[letter, 1] * letters.x_heights[letter])
            place = f"line {letters.lines[letter] + 1} of {book.title(number)}"
            note = notes.get((number, letter), Note())
            pixels = _crop(scan, page.state, letter)
            crops[number, letter] = Crop(pixels, descent + _MARGIN, place, note)

    founts, measured = founts_of(shown), np.reshape(pitches, (-1, 3))
    is_stated = max(resolutions) < _MAX_RESOLUTION_RATIO * min(resolutions)
    return Specimen(
        book.heading or (book.folder.name if book.folder else book.title(0)),
        len(read),
        founts,
        {number: [crops[x] for x in members] for number, members in chosen.items()},
        omitted,
        {fount.x_height: usual_pitch(measured, fount.x_height) for fount in founts},
        resolutions[0] / _MM_PER_INCH if is_stated else None,
    )


def require_sorts(book: Book, cancel: Cancel | None) -> list[Sort]:
    """Return a book's sorts, or raise InputError if it has none."""
    if not (sorts := book.sorts(cancel=cancel)):
        raise InputError(
            f"{book.title(0)} has not been read: give a folder of results{flag('results')}"
        )
    return sorts


def _with_confirmations(sort: Sort) -> Sort:
    """Count a sort as named if each of its members has been confirmed singly with its label."""
    confirmed, labels = (gather(sort.pages, sort.indices, x) for x in ("confirmed", "labels"))
    return replace(sort, confirmed=True) if (confirmed & (labels == sort.label)).all() else sort


def _crop(scan: Array, state: PageState, letter: int) -> Array:
    upright = upright_of(state)
    box = grow(upright.box_from_input(state.letters[letter].box), _MARGIN, upright.shape)
    return np.array(upright.to_upright(scan, box))


def _resolution(page: EditablePage) -> float:
    """Return the dots to an inch that a page's scan states, or 0."""
    with suppress(InputError):  # The scan may be gone.
        if page.scan.path and not page.scan.saved_digest:
            return dots_per_inch(page.scan.path, page.scan.number) or 0.0
    return 0.0
