"""Mend the letters that were cut in two, once one of the pieces has been named as the whole.

If no prior fits a book's m, each may be read as r and n. The user names the sort of that r "m".
"""

from collections import Counter

from scipy import ndimage

from hnb_core.pages.editing import corrections
from hnb_core.pages.geometry import gap_between
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.ink_reader import Question
from hnb_core.pages.results import Ink
from hnb_core.pages.state import EditableLetter, PageState
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS

_MAX_GAP = 0.1  # x-heights between the boxes of two pieces of one letter
_MIN_SHARE = 0.5  # of a sort's impressions on a page that must be pieces, for any to be joined
_MIN_TOUCHING = 3  # pairs of the same two sorts. Fewer may touch by chance.


def with_pieces_joined(state: PageState, sorts: Array) -> tuple[PageState, set[int]]:
    """Join each renamed letter to a neighbour, if their ink together reads better as that name.

    A name that has no prior yet cannot be read. Such a letter is a piece if its ink runs on into
    an unconfirmed neighbour's, as that of others of its sort does into the same sort.

    `sorts` has the number of each letter's sort. The sorts that were pieces are returned too.
    """
    letters, reader = state.letters, state.require_reader()
    known = set(reader.library.labels)
    pairs = [
        (index, other)
        for index, letter in enumerate(letters)
        if letter.read_as not in ("", letter.label)
        and (letter.gap < 0 or letter.label not in known)
        for other in (index + 1, index - 1)
        if 0 <= other < len(letters) and _may_join(state, letter, letters[other])
    ]
    wholes = reader.answer([_question(state, letters[a], letters[b]) for a, b in pairs])
    partners: dict[int, int] = {}
    touching = {
        (a, b): (sorts[a], b - a, sorts[b])
        for a, b in pairs
        if letters[a].label not in known
        and not letters[b].confirmed
        and _touch(letters[a], letters[b])
    }
    kinds = Counter(touching.values())
    # A piece may pass for the whole with either neighbour, so the best fits are taken first.
    for (index, other), whole in sorted(zip(pairs, wholes, strict=True), key=lambda x: -x[1].fit):
        is_better = whole.label == letters[index].label and whole.fit > letters[index].fit
        is_cut = (index, other) in touching and kinds[touching[index, other]] >= _MIN_TOUCHING
        if (is_better or is_cut) and not {index, other} & {*partners, *partners.values()}:
            partners[index] = other
    sizes, pieces = Counter(sorts.tolist()), Counter(sorts[list(partners)].tolist())
    of_pieces = {sort for sort, count in pieces.items() if count > _MIN_SHARE * sizes[sort]}
    for index in sorted(partners, reverse=True):  # Joining changes only the later indices.
        if sorts[index] in of_pieces:
            pair = [index, partners[index]]
            state = corrections.merged(state, reader, pair)
            state = corrections.labelled(state, reader, [min(pair)], letters[index].label)
    return state, of_pieces


def _may_join(state: PageState, letter: EditableLetter, other: EditableLetter) -> bool:
    is_decided = other.shaped or other.transcribed or (other.confirmed and not other.read_as)
    reach = _MAX_GAP * state.text_lines[letter.line].x_height
    is_near = other.line == letter.line and gap_between(letter.box, other.box) <= reach
    return bool(is_near and not (is_decided or letter.shaped) and letter.ink.any())


def _touch(letter: EditableLetter, other: EditableLetter) -> bool:
    first, second = (Ink(x.box, x.coverage) for x in (letter, other))
    inks = first, second, first.joined(second)
    counts = [ndimage.label(ink.mask, EIGHT_NEIGHBOURS)[1] for ink in inks]
    return bool(counts[2] < counts[0] + counts[1])


def _question(state: PageState, letter: EditableLetter, other: EditableLetter) -> Question:
    ink = Ink(letter.box, letter.coverage).joined(Ink(other.box, other.coverage))
    return Question(ink, state.text_lines[letter.line], context=Context(letter.typeface))
