"""Rank a book's impressions by their likeness to one: in shape, or in how they are damaged."""

from collections.abc import Sequence

import numpy as np

from hnb_core.pages.reading.clusters import evenly, squared_distances
from hnb_core.pages.reading.features import stretched
from hnb_core.pages.sorts.impressions import Impressions, Member, gather, without_size
from hnb_core.pages.sorts.index import SortIndex
from hnb_core.support.arrays import Array

# A damaged piece may be a sort of its own, whose mean has the damage. So its mean is taken from
# the commonest sort among this many of its nearest impressions.
_VOTERS = 60
_MAX_STRANGERS = 500  # impressions of other sorts that are searched for the same damage
_MAX_AVERAGED = 1000
_SIDE, _BLUR = 20, 0.6  # Departures are compared at this size, and after this blur in its pixels.
_MIN_DEVIATION = 40.0  # of a pixel, out of 255. From 30 to 100 traces notches about as well.
_BATCH = 8192


def most_alike(own: SortIndex, member: Member, searched: SortIndex, *, damage: bool) -> Array:
    """Return all other impressions of the same book or of another, the most alike first."""
    source, letter = own.pages[member[0]].impressions, member[1]
    pages, members = searched.impressions(), searched.members()
    point = source.points(np.array([letter]))
    points = (page.points(slice(None)) for page in pages if len(page.boxes))
    if searched is not own:
        point, points = without_size(point), (without_size(x) for x in points)
    distances = np.concatenate([np.zeros(0), *(squared_distances(x, point)[:, 0] for x in points)])
    order = np.argsort(distances, kind="stable")
    if searched is own:
        order = order[(members[order] != member).any(axis=1)]
    if not (damage and len(order)):
        return members[order]
    sorts = searched.numbers()[order]
    return _same_damage_first(source.squares[letter], pages, members[order], sorts)


def _same_damage_first(
    square: Array, pages: Sequence[Impressions], members: Array, sorts: Array
) -> Array:
    """Rank impressions by how well their departure from the sort's mean agrees with a square's.

    `members`, with their `sorts`, come in order of likeness in shape. Those of quite another
    shape stay at the end, in that order.
    """
    is_usual = sorts == np.bincount(sorts[:_VOTERS]).argmax()
    # An impression that is less alike than all of that sort is another letter, as in a small book.
    nearest = min(_MAX_STRANGERS, np.flatnonzero(is_usual)[-1])
    is_searched = is_usual | (np.arange(len(members)) < nearest)
    usual = _reduced(gather(pages, evenly(members[is_usual], _MAX_AVERAGED), "squares"))
    mean = usual.mean(axis=0)
    weights = 1 / np.hypot(usual.std(axis=0), _MIN_DEVIATION).ravel()
    harmless = np.linalg.qr((_harmless_changes(mean) * weights).T)[0].astype(np.float32)

    def departures(squares: Array) -> Array:
        change = (_reduced(squares) - mean).reshape(len(squares), -1) * weights
        change -= change @ harmless @ harmless.T
        change *= np.abs(change)  # One deep flaw counts for more than noise all along the outline.
        return np.asarray(change / np.linalg.norm(change, axis=1, keepdims=True).clip(min=1e-6))

    searched, own = members[is_searched], departures(square[None])[0]
    batches = np.split(searched, range(_BATCH, len(searched), _BATCH))
    agreement = np.concatenate([departures(gather(pages, x, "squares")) @ own for x in batches])
    return np.concatenate([searched[np.argsort(-agreement, kind="stable")], members[~is_searched]])


def _reduced(squares: Array) -> Array:
    return stretched(squares.astype(np.float32), (_SIDE, _SIDE), 0, _BLUR)


def _harmless_changes(mean: Array) -> Array:
    """Return what a small shift, stretch or shear, or more ink, would add to a mean."""
    down, across = np.gradient(mean)
    rows, columns = np.indices(mean.shape) - (_SIDE - 1) / 2
    moves = [slope * factor for slope in (down, across) for factor in (1, rows, columns)]
    return np.reshape([*moves, mean, np.hypot(down, across)], (-1, mean.size))
