"""Learn a book's type from a user's corrections, and read the other letters again with it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from hnb_core.engine.bounding.fields import logit_scale
from hnb_core.pages.editing.corrections import updated
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.own_type import learn_class
from hnb_core.pages.results import DOUBTFUL, UNSURE, PageLetter
from hnb_core.pages.state import EditableLetter, PageState, fingerprint
from hnb_core.priors.classes import split_characters
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.errors import InputError
from hnb_core.support.progress import Progress, tracked

MAX_TRUSTED_DOUBT = 0.1
"""A transcribed letter that is less doubtful counts as settled."""

NOTHING_TO_LEARN = "there is nothing to learn from yet: label or confirm some letters first"

# A prior costs this over the number of its class's letters, since one blotted letter may look like
# another class. At twice this, the corrections hardly spread.
_FEW_EXAMPLES_COST = 0.1
# A ligature's parts fit its ink as well as it does, so a taught one needs a lead to be cut as one.
# On a page of black letter, this keeps all 51 ch whole in place of 36. At 0.3 it takes other pairs.
_LIGATURE_BONUS = 0.2
# That a page's settled letters give, and its agreed ones. With 2, the forms of a class that get no
# prior are drawn into other classes.
_PRIORS_PER_CLASS = 8
_MAX_PRIORS_PER_CLASS = 24  # that a book keeps, beside the shipped ones
_BATCH = 256  # letters that are read between two reports of progress
_STAGES, _STAGE_STEPS = 4, 100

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


def relearn(
    state: PageState, reader: InkReader, base: Library | None, progress: Progress | None = None
) -> Relearning:
    """Learn priors from a page's settled letters, and add them to a book's.

    Parameters
    ----------
    state, reader
        The page, and what reads its ink.
    base
        The book's priors so far. By default, those that the page was read with. What this page
        added to them at an earlier time is dropped, so that a slip can be put right.
    progress
        See `hnb_core.support.progress`.

    Raises
    ------
    InputError
        If no letter is confirmed or transcribed.
    """
    settled = [
        x for x in state.letters if x.confirmed or (x.transcribed and x.doubt < MAX_TRUSTED_DOUBT)
    ]
    if not settled:
        raise InputError(NOTHING_TO_LEARN)
    base = base or reader.library
    earlier = priors_to_keep(state, base)

    def priors_of(letters: Sequence[EditableLetter], stage: int) -> list[LetterPrior]:
        classes = defaultdict(list)
        for letter in letters:
            if letter.ink.any():
                classes[letter.label].append(reader.glyph(letter, state.text_lines[letter.line]))
        return [
            as_taught(prior, len(classes[label]), settled=letters is settled)
            for label in tracked(sorted(classes), _in_stage(progress, stage), None)
            for prior in learn_class(classes[label], _PRIORS_PER_CLASS, logit_scale(reader.epsilon))
        ]

    def read_with(priors: Sequence[LetterPrior], stage: int) -> Readings:
        with_priors = replace(reader, library=Library(tuple(priors)))
        return new_readings(state, with_priors, _in_stage(progress, stage))

    # If only the corrected classes had priors in the book's own type, they would draw in the
    # letters of other classes. So letters that keep their label teach as well, if they were not
    # doubtful before. Their new doubt would leave out just those that a correction resembles.
    learned = priors_of(settled, stage=0)
    agreed = [
        old
        for old, new in read_with([*earlier, *learned], stage=1).items()
        if new.label == old.label and old.doubt < DOUBTFUL and not old.transcribed
    ]
    learned += [
        replace(prior, doubt=fmean(x.doubt for x in agreed if x.label == prior.label))
        for prior in priors_of(agreed, stage=2)
    ]
    library = Library(latest([*earlier, *learned]), base.sources)
    return Relearning(library, tuple(learned), read_with(library.priors, stage=3))


def as_taught(prior: LetterPrior, examples: int, settled: bool = True) -> LetterPrior:
    """Return a prior with the cost that it has if its class was learned from so many letters.

    A ligature gets its lead only if they are `settled`, and not merely read as it.
    """
    is_ligature = settled and len(split_characters(prior.label)) > 1
    bonus = _LIGATURE_BONUS * (1 - 1 / examples) * is_ligature
    return replace(prior, cost=_FEW_EXAMPLES_COST / examples - bonus)


def priors_to_keep(state: PageState, base: Library) -> list[LetterPrior]:
    """Return a library's priors, less those that were learned from a page before.

    Those that the page taught itself go too, since a misnamed one would outvote the user.
    """
    stale = {*state.correction_fingerprints, *map(fingerprint, state.self_trained_priors)}
    return [prior for prior in base.priors if fingerprint(prior) not in stale]


def _in_stage(progress: Progress | None, stage: int) -> Progress | None:
    """Return a callback that reports the progress of one stage as a part of the whole."""
    if progress is None:
        return None
    return lambda done, total: progress(
        _STAGE_STEPS * stage + _STAGE_STEPS * done // total, _STAGE_STEPS * _STAGES
    )


def latest(priors: Sequence[LetterPrior]) -> tuple[LetterPrior, ...]:
    """Keep the shipped priors and the latest others, so that a long book does not slow down."""
    seen: Counter[str] = Counter()
    kept = []
    for prior in reversed(priors):
        seen[prior.label] += not prior.typeface
        if prior.typeface or seen[prior.label] <= _MAX_PRIORS_PER_CLASS:
            kept.append(prior)
    return tuple(reversed(kept))


def new_readings(state: PageState, reader: InkReader, progress: Progress | None = None) -> Readings:
    """Read the unconfirmed letters, without trusting priors that only they themselves taught.

    A letter moves only to a class that a user has taught, and never if it is transcribed.
    One that moves or was not sure is at best unsure. Its doubt falls only in a taught class.
    """
    taught = {x.label for x in reader.library.priors if not x.typeface and not x.doubt}
    known = set(reader.library.labels)
    letters = [x for x in state.letters if not x.confirmed and x.ink.any()]
    batches = [letters[i : i + _BATCH] for i in range(0, len(letters), _BATCH)]

    def must_stay(old: PageLetter, new: PageLetter) -> bool:
        return new.label != old.label and new.label not in taught and old.label in known

    readings = {}
    for batch in tracked(batches, progress, None):
        free = [x for x in batch if not x.transcribed]
        again = dict(zip(free, reader.read_again(free, state.text_lines), strict=True))
        held = [x for x in batch if x.transcribed or must_stay(x, again[x])]
        again.update(
            zip(held, reader.read_again(held, state.text_lines, keep_labels=True), strict=True)
        )
        for old, new in again.items():
            least = min(old.doubt, UNSURE) if new.label in taught else old.doubt
            doubt = max(new.doubt, least, UNSURE * (new.label != old.label))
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
