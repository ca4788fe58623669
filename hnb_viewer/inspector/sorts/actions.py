"""Changes to a book's sorts. Like an `Inspection`'s, they run in turn and return a sentence."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.sorts.impressions import Member, by_page, gather
from hnb_core.pages.sorts.sort import Sort, as_members
from hnb_core.support.arrays import Array
from hnb_core.support.errors import InputError
from hnb_core.support.wording import counted
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.sorts.listing import Listing


def name(_: Inspection, listing: Listing, sorts: Sequence[Sort], label: str) -> str:
    """Name sorts, or with "" confirm the labels that they show."""
    labels = [label or sort.label for sort in sorts]
    with listing.keeper.book.pages.lock:
        listing.keeper.book.name_each(dict(zip(sorts, labels, strict=True)))
    members = np.concatenate([sort.indices for sort in sorts])
    letters, pages = counted(len(members), "letter"), counted(len(set(members[:, 0])), "page")
    if len(set(labels)) > 1:
        return f"Confirmed {len(sorts):,} sorts, with {letters} on {pages}."
    return f"Named {letters} “{labels[0]}”, on {pages}.{_kept(listing, members, labels[0])}"


def split(_: Inspection, listing: Listing, members: Array, label: str) -> str:
    """Make some impressions a sort of their own, with a name unless `label` is ""."""
    with listing.keeper.book.pages.lock:
        listing.keeper.book.split(_unchanged(listing, members), label or None)
    said = f"Split {counted(len(members), 'impression')} off as a new sort"
    return f"{said}, “{label}”.{_kept(listing, members, label)}" if label else f"{said}."


def merge(_: Inspection, listing: Listing, sorts: Sequence[Sort]) -> str:
    with listing.keeper.book.pages.lock:
        merged = listing.keeper.book.merge(sorts)
    named = f", named “{merged.label}”" * merged.confirmed
    return f"Merged {len(sorts):,} sorts into one of {counted(merged.count, 'letter')}{named}."


def annotate(
    _: Inspection, listing: Listing, subjects: Sequence[Sort] | Array, changes: dict[str, str]
) -> str:
    """Change the ``tag`` or the ``note`` of some sorts, or of some members."""
    noun = "impression" if isinstance(subjects, np.ndarray) else "sort"
    with listing.keeper.book.pages.lock:
        chosen = _unchanged(listing, subjects) if isinstance(subjects, np.ndarray) else subjects
        listing.keeper.book.annotate_each(chosen, **changes)
    return f"Changed the {' and the '.join(changes)} of {counted(len(subjects), noun)}."


def delete(inspection: Inspection, listing: Listing, members: Array) -> str:
    """Delete those of some members that are on the page on show, where Undo can reach them."""
    here = members[members[:, 0] == listing.page_number(inspection.request)]
    if not len(here):
        raise InputError("none of them is on this page: click one to turn to its page")
    inspection.page.delete([letter for _, letter in _unchanged(listing, here)])
    others = len(members) - len(here)
    left = f" Other pages have {others:,} more." * bool(others)
    return f"Deleted {counted(len(here), 'letter')} from this page.{left} Ctrl+Z undoes that."


def _unchanged(listing: Listing, members: Array) -> list[Member]:
    """Return members, having checked that no edit has given their indices to other letters."""
    pages = listing.keeper.book.pages
    for page, _, letters in by_page(members):
        with pages.lock:
            is_short = pages.letter_count(page) <= letters.max()
            now, then = pages.sorts.pages[page].impressions, listing.pages[page]
        if is_short or not np.array_equal(now.boxes[letters], then.boxes[letters]):
            raise InputError("those letters have been changed since: select them again")
    return as_members(members)


def _kept(listing: Listing, members: Array, label: str) -> str:
    confirmed, labels = (gather(listing.pages, members, x) for x in ("confirmed", "labels"))
    count = int((confirmed & (labels != label)).sum())
    return f" It leaves {count:,} that you labelled otherwise." * bool(count)
