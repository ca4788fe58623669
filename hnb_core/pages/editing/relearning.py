"""Read a page's unconfirmed letters again, with the priors that were learned from its book."""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from hnb_core.pages.editing.corrections import updated
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.results import UNSURE, PageLetter
from hnb_core.pages.state import EditableLetter, PageState, fingerprint
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.progress import Progress, tracked

_MAX_PRIORS_PER_CLASS = 24  # that a book keeps, beside the shipped ones
# Of a letter's new doubt to its old one, for its label to change. A prior in the book's own type
# fits somewhat better than a font's even if it is of the wrong class.
_MAX_DOUBT_RATIO = 0.5
_BATCH = 256  # letters that are read between two reports of progress

Readings = dict[EditableLetter, EditableLetter]


class Relearning(NamedTuple):
    """What corrections taught.

    Attributes
    ----------
    library
        The book's priors, of which this page gave the `new_priors`.
    readings
        For each unconfirmed letter, how it reads with them.
    """

    library: Library
    new_priors: tuple[LetterPrior, ...]
    readings: Readings


def without_own_priors(state: PageState, base: Library) -> Library:
    """Return a library less what was learned from a page before, so that a slip can be put right.

    The priors that the page taught itself go too, since a misnamed one would outvote the user.
    """
    stale = {*state.correction_fingerprints, *map(fingerprint, state.self_trained_priors)}
    return replace(base, priors=tuple(x for x in base.priors if fingerprint(x) not in stale))


def latest(priors: Sequence[LetterPrior]) -> tuple[LetterPrior, ...]:
    """Keep the shipped priors and the latest others, so that a long book does not slow down."""
    seen: Counter[str] = Counter()
    kept = []
    for prior in reversed(priors):
        seen[prior.label] += not prior.typeface
        if prior.typeface or seen[prior.label] <= _MAX_PRIORS_PER_CLASS:
            kept.append(prior)
    return tuple(reversed(kept))


def new_readings(
    state: PageState,
    reader: InkReader,
    kept: Set[EditableLetter],
    refuted: Set[EditableLetter],
    progress: Progress | None = None,
) -> Readings:
    """Read the unconfirmed letters again. None is judged by a prior that was learned from itself.

    The letters that have taught a prior are `kept`: like transcribed ones, they keep their labels.
    Another moves only to a class that the user has taught, and only if it is clearly less doubtful
    there or the user has `refuted` its label. It is then at best unsure. A doubt falls only in a
    taught class, and no letter becomes sure.
    """
    given = tuple(x for x in reader.library.priors if not x.doubt)  # by a font or by the user
    given_reader = replace(reader, library=Library(given or reader.library.priors))
    taught, known = {x.label for x in given if not x.typeface}, set(reader.library.labels)

    def read(
        letters: Sequence[EditableLetter], by: InkReader, keep_labels: bool
    ) -> dict[EditableLetter, PageLetter]:
        return dict(
            zip(letters, by.read_again(letters, state.text_lines, keep_labels), strict=True)
        )

    def may_move(old: PageLetter, new: PageLetter) -> bool:
        is_surer = old in refuted or new.doubt < _MAX_DOUBT_RATIO * old.doubt
        return old.label not in known or (new.label in taught and is_surer)

    letters = [x for x in state.letters if not x.confirmed and x.ink.any()]
    batches = [letters[i : i + _BATCH] for i in range(0, len(letters), _BATCH)]
    readings = {}
    for batch in tracked(batches, progress, None):
        free = read([x for x in batch if not (x.transcribed or x in kept)], reader, False)
        free = {x: new for x, new in free.items() if new.label == x.label or may_move(x, new)}
        held = read([x for x in batch if x not in free], reader, True)
        unsure = [x for x in held if x in kept and x.label in taught and x.doubt > UNSURE]
        independent = free | read(unsure, given_reader, True)
        for old, new in (free | held).items():
            if new.label != old.label:
                doubt = max(new.doubt, UNSURE)
            elif new.gap < 0 and new.rival in taught:
                doubt = max(new.doubt, old.doubt)
            elif new.label in taught and old in independent:
                doubt = min(old.doubt, max(independent[old].doubt, UNSURE))
            else:
                doubt = old.doubt
            readings[old] = updated(old, EditableLetter.of(replace(new, doubt=doubt)))
    return readings


def with_relearning(state: PageState, relearning: Relearning) -> PageState:
    """Return a state with the new priors, and the new readings of the letters still there."""
    return replace(
        state,
        letters=tuple(relearning.readings.get(letter, letter) for letter in state.letters),
        reader=replace(state.require_reader(), library=relearning.library),
        self_trained_priors=(),
        correction_fingerprints=tuple(map(fingerprint, relearning.new_priors)),
    )
