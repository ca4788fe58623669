"""Learn a book's type from its sorts, and read each page's unconfirmed letters again with it."""

from hnb_core.pages.books.sorted_pages import SortedPages
from hnb_core.pages.sorts.learning import learn_sorts
from hnb_core.pages.sorts.pieces import with_pieces_joined
from hnb_core.priors.library import Library
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Cancel, Progress, report


def learn_book(
    pages: SortedPages, base: Library | None, progress: Progress | None, cancel: Cancel | None
) -> tuple[Library, list[tuple[str, str]]]:
    """Return `Book.library` and `Book.changes`. `progress` counts two passes over the pages."""
    index = pages.refresh(cancel=cancel)
    read = [number for number, page in sorted(index.pages.items()) if len(page.rows)]
    if not read:
        raise InputError("there is nothing to learn from yet: read the book first")
    of_pieces: set[int] = set()
    for done, number in enumerate(read, 1):
        with pages.lock:
            page = pages[number]
            state, sorts = page.state, index.sorts_on(number)
        joined, own_pieces = with_pieces_joined(state, sorts)
        of_pieces |= own_pieces
        if page.state is state:  # Another thread may have edited it.
            page.commit(joined, "joining the pieces of named letters")
        report(done, 2 * len(read), progress, cancel)
    # What is left of those sorts would teach that a piece is the whole letter.
    pages.history.commit("unnaming the pieces", index.decisions.unnamed(of_pieces))

    first, changes = pages[read[0]].state, []
    with pages.lock:
        learned = learn_sorts(pages.refresh(), first, base or first.require_reader().library)
    for done, number in enumerate(read, len(read) + 1):
        with pages.lock:
            page = pages[number]
            state, sorts = page.state, index.sorts_on(number)
        changes += page.take_relearning(learned.relearning(state, sorts, state.require_reader()))
        report(done, 2 * len(read), progress, cancel)
    return learned.library, changes
