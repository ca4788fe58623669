"""Learn a book's type from its sorts, and read each page's unconfirmed letters again with it."""

from collections.abc import Sequence
from dataclasses import replace

from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.editing.relearning import without_own_priors
from hnb_core.pages.sorts.joining import with_pieces_joined
from hnb_core.pages.sorts.learning import LearnedType, learn_sorts
from hnb_core.pages.state import fingerprint
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, report, stop_if_cancelled


def learn_book(
    pages: SortedPages,
    base: Library | None,
    earlier: Sequence[LetterPrior],
    shared: Sequence[LetterPrior],
    progress: Progress | None,
    cancel: Cancel | None,
) -> tuple[LearnedType, list[tuple[str, str]]]:
    """Return what was learned, and `Book.changes`. `progress` counts two passes over the pages.

    It takes the place of all that these pages taught before, so that a slip can be put right.
    A page on which learning was undone no longer knows of those priors, so `earlier` names them.
    The `shared` priors stay, since other pages helped to teach them.
    """
    index = pages.refresh(cancel=cancel)
    read = [number for number, page in sorted(index.pages.items()) if len(page.rows)]
    if not read:
        raise InputError("there is nothing to learn from yet: read the book first")
    base = base or pages[read[0]].state.require_reader().library
    outdated = set(map(fingerprint, [*earlier, *shared]))
    base = replace(base, priors=tuple(x for x in base.priors if fingerprint(x) not in outdated))
    of_pieces: set[int] = set()
    for done, number in enumerate(read, 1):
        with pages.lock:
            page = pages[number]
            state, sorts = page.state, index.sorts_on(number)
        base = without_own_priors(state, base)
        joined, own_pieces = with_pieces_joined(state, sorts)
        of_pieces |= own_pieces
        if page.state is state:  # Another thread may have edited it.
            page.commit(joined, "joining the pieces of named letters")
        report(done, 2 * len(read), progress, cancel)
    # What is left of those sorts would teach that a piece is the whole letter.
    pages.history.commit("unnaming the pieces", index.decisions.unnamed(of_pieces))

    base, changes = replace(base, priors=(*base.priors, *shared)), []
    with pages.lock:
        learned = learn_sorts(pages.refresh(), base)
    for done, number in enumerate(read, len(read) + 1):
        with pages.lock:
            page = pages[number]
            state, sorts = page.state, index.sorts_on(number)
        relearning = learned.relearning(
            state, sorts, state.require_reader(), lambda *_: stop_if_cancelled(cancel)
        )
        changes += page.take_relearning(relearning)
        report(done, 2 * len(read), progress, cancel)
    return learned, changes
