"""Find a page's lines and the ink of their letters, with or without a transcription."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from hnb_core.pages.geometry import middle_of
from hnb_core.pages.layout import PageLayout, Strip, find_layout
from hnb_core.pages.layout.page_layout import ink_of_strips, mask_in_input
from hnb_core.pages.layout.text_lines import find_lines
from hnb_core.pages.reading.context import commonest_typeface
from hnb_core.pages.reading.features import describe
from hnb_core.pages.reading.line_matching import match_lines
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.passes import POOR_MERIT, FoundLine, FoundText, find_letters
from hnb_core.pages.reading.transcribed import find_transcribed_letters, note_missing_text
from hnb_core.pages.transcriptions import Transcription
from hnb_core.problems.shapes import Frame
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import window
from hnb_core.support.errors import InputError, catch_notes, note
from hnb_core.support.parallel import Workers
from hnb_core.support.wording import counted

_MIN_MERIT_GAIN_TO_TURN = 0.05  # Another way up must read at least this much better.
_MAX_UNCLAIMED_SHARE = 0.25  # of a printed line's ink. With more, the transcription omits the line.
# A few poor words are blots or worn type. So many, and such a share of all, get a note.
_MIN_FOREIGN_WORDS, _MIN_FOREIGN_SHARE = 3, 0.05
_MIN_FOREIGN_SHARE_OF_BLACKLETTER = 0.2  # Worn black letter has up to 0.11 of such words.
_MIN_TELLING_WORD_LENGTH = 4  # Shorter words do not count toward that: many are specks.

MatcherFor = Callable[[Sequence[Strip]], Matcher]
"""Gives the priors that suit a page's lines."""


def find_text(
    scan: Array, rates: Array | None, aspect: float, matcher_for: MatcherFor, workers: Workers
) -> tuple[PageLayout, FoundText]:
    """Lay a page out and find its letters, with a note on what fits no prior."""
    layout, found = _find_upright_text(scan, rates, aspect, matcher_for, workers)
    if found.merit < POOR_MERIT:
        note(
            "no prior fits this print well, so many letters will be wrong: it may be handwriting, "
            "another script, a mirror image, or a typeface that needs priors of its own"
        )
    else:
        _note_foreign_words(found.lines)
    if found.unread:
        note(f"the ink of {counted(found.unread, 'line')} fits no prior, and is left unread")
    return layout, found


def find_known_text(
    scan: Array,
    rates: Array | None,
    aspect: float,
    text: Transcription,
    matcher_for: MatcherFor,
    workers: Workers,
) -> tuple[PageLayout, FoundText]:
    """Find the letters of a transcription. If it does not place its lines, read the page first."""
    if segments := [line for line in text.lines if line.polygon]:
        layout = find_layout(scan, rates, aspect=aspect, lines=segments)
        strips, fonts = layout.strips, matcher_for(layout.strips)
        with suppress(InputError):  # The page may be too noisy to be laid out without help.
            layout = _with_omitted_lines(layout)
    else:
        layout, read = _find_upright_text(scan, rates, aspect, matcher_for, workers)
        lines, fonts = [line for line in read.lines if line.letters], matcher_for(layout.strips)
        matcher = fonts.with_priors(read.self_trained_priors)
        strips, readings = [x.strip for x in lines], [_rough_text(x, matcher) for x in lines]
        segments = match_lines(text, readings, [strip.initial for strip in strips])
    found = find_transcribed_letters(strips, segments, layout.upright, fonts, workers)
    note_missing_text(text.lines, found.lines)
    return layout, found


def _find_upright_text(
    scan: Array, rates: Array | None, aspect: float, matcher_for: MatcherFor, workers: Workers
) -> tuple[PageLayout, FoundText]:
    """Lay a page out and find its letters. If they fit poorly, try it another way up."""

    def attempt(turns: int | None) -> tuple[PageLayout, FoundText, list[str]]:
        with catch_notes() as notes:
            layout = find_layout(scan, rates, aspect=aspect, turns=turns)
        return layout, find_letters(layout.strips, matcher_for(layout.strips), workers), notes

    layout, found, notes = attempt(None)
    if found.merit < POOR_MERIT:
        for turns in sorted({0, (layout.upright.turns + 2) % 4} - {layout.upright.turns}):
            other = attempt(turns)
            if other[1].merit > max(found.merit + _MIN_MERIT_GAIN_TO_TURN, POOR_MERIT):
                layout, found, notes = other
    for text in notes:
        note(text)
    return layout, found


def _note_foreign_words(lines: Sequence[FoundLine]) -> None:
    words = [list(word) for line in lines for _, word in groupby(line.letters, lambda x: x.word)]
    foreign = [word[0].foreign for word in words if len(word) >= _MIN_TELLING_WORD_LENGTH]
    is_black = commonest_typeface([word[0].context.typeface for word in words]) == "blackletter"
    share = _MIN_FOREIGN_SHARE_OF_BLACKLETTER if is_black else _MIN_FOREIGN_SHARE
    if sum(foreign) >= max(_MIN_FOREIGN_WORDS, share * len(foreign)):
        count = sum(word[0].foreign for word in words)
        note(
            f"{count} of the {len(words)} words fit no prior well, and are marked doubtful: "
            "they may be in another script, or in a typeface that needs priors of its own"
        )


def _rough_text(line: FoundLine, matcher: Matcher) -> str:
    """Return the classes whose outlines are nearest those of a line's letters."""
    features = describe([letter.ink for letter in line.letters], matcher.scale)
    nearest = matcher.costs(features, line.guides.extents(features.boxes)).argmin(axis=1)
    return "".join(matcher.priors[index].label for index in nearest)


def _with_omitted_lines(layout: PageLayout) -> PageLayout:
    """Add the ink of the printed lines that a transcription omits, so that it shows as unread.

    Only those get a note that are surely text. Shorter ones are mostly bits of ornaments.
    """
    page, upright = layout.page, layout.upright
    with catch_notes():  # What bears on the given lines has been noted.
        blocks, clutter = find_lines(page, slope=0.0)  # The slope bears only on their order.
    frame = Frame(upright.shape, (0, 0), page.reduction)
    given, omitted, rows = ink_of_strips(layout.strips, page), [], []
    for line in (line for block in blocks for line in block):
        for own in ([line.initial], line.pieces) if line.initial else (line.pieces,):
            is_given = np.concatenate([given[window(x.box)][x.mask] for x in own])
            if np.mean(~is_given) > _MAX_UNCLAIMED_SHARE:
                omitted.append(Strip(frame, page.sharp, own))
                if own is line.pieces and line.is_surely_text:
                    rows.append(int(middle_of(layout.box_in_input(line.box))[0]))
    if rows:
        lines = counted(len(rows), "line")
        note(
            f"what looks like {lines} of print lies outside the transcription, and is left "
            f"unread, starting near row {min(rows)}"
        )
    ink = layout.ink | mask_in_input(ink_of_strips(omitted, page), page, upright)
    return replace(layout, strips=[*layout.strips, *omitted], ink=ink, clutter=clutter)
