"""Find which printed line each line of a plain text belongs to."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment

from hnb_core.pages.transcriptions import Segment, Transcription
from hnb_core.pages.transcriptions.characters import printed_characters, spellings
from hnb_core.pages.transcriptions.structure import NO_SEGMENT
from hnb_core.priors.classes import as_printed, base_letters
from hnb_core.support.errors import InputError, note
from hnb_core.support.wording import and_more

_MIN_LIKENESS = 0.55  # of a reading to its text. Unrelated lines of prose reach about 0.45.
_ORDER_WEIGHT = 0.01  # It only decides between lines that read alike, as in a refrain.
# Lines that are paired by their order alone must be about as long:
_MIN_LENGTH_RATIO, _MAX_LENGTH_DIFFERENCE = 0.7, 3
_MAX_NAMED_LINES = 8


def match_lines(
    text: Transcription, readings: Sequence[str], initials: Sequence[bool]
) -> list[Segment]:
    """Return the line of text for each printed line, or an empty one if it has none.

    `readings` are what the printed lines were read as, and `initials` says which are only the drop
    capital of the next. Lines of either kind that are left over get a note.

    Raises
    ------
    InputError
        If most of the text belongs to no printed line.
    """
    lines = text.lines
    given, read = [_plain(line.text) for line in lines], list(map(_plain, readings))
    pairs = _paired_by_likeness(given, read)
    pairs |= _paired_by_order(given, read, initials, pairs)
    unplaced = [number for number in range(len(lines)) if number not in pairs.values()]
    counts = f"{text.path.name} has {len(lines)} lines of text and the page has "
    counts += str(len(read) - sum(initials))
    if 2 * sum(len(given[number]) for number in unplaced) > sum(map(len, given)):
        raise InputError(
            f"{counts}, and only {len(pairs)} match: give the text of this page, "
            "with one line for each printed line"
        )
    matched = [lines[pairs[i]] if i in pairs else NO_SEGMENT for i in range(len(read))]
    for i in np.flatnonzero(initials[:-1]).tolist():
        if i not in pairs and i + 1 in pairs and _has_initial(given[pairs[i + 1]], read[i + 1]):
            matched[i : i + 2] = _split_initial(matched[i + 1])
    if unplaced:
        named = line_names([lines[number] for number in unplaced])
        note(f"{counts}. No printed line was found for its {named}")
    if without_text := [str(i) for i, line in enumerate(matched) if line is NO_SEGMENT]:
        note(f"{counts}. It lacks the page's {_listed(without_text)} (from 0), read without it")
    return matched


def line_names(lines: Sequence[Segment]) -> str:
    """Name some of a transcription's lines, for a message."""
    return _listed([*dict.fromkeys(line.id[:40] for line in lines)])


def _listed(names: Sequence[str]) -> str:
    more = and_more(len(names) - _MAX_NAMED_LINES)
    return f"line{'s' * (len(names) > 1)} {', '.join(names[:_MAX_NAMED_LINES])}{more}"


def _plain(text: str) -> str:
    """Return a text without the spaces, accents and case in which a reading often errs."""
    return "".join(map(base_letters, printed_characters(text))).lower()


def _likeness(given: str, read: str) -> float:
    matcher = SequenceMatcher(None, given, read, autojunk=False)
    return matcher.ratio() if matcher.quick_ratio() >= _MIN_LIKENESS else 0.0


def _paired_by_likeness(given: Sequence[str], read: Sequence[str]) -> dict[int, int]:
    """Map printed lines to the lines of text that they read like, in whatever order those are."""
    likeness = np.array([[_likeness(a, b) for a in given] for b in read]).reshape(-1, len(given))
    apart = np.abs(np.linspace(0, 1, len(read))[:, None] - np.linspace(0, 1, len(given)))
    gains = np.where(likeness >= _MIN_LIKENESS, likeness - _ORDER_WEIGHT * apart**2, 0)
    chosen = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    return {int(i): int(j) for i, j in chosen if gains[i, j] > 0}


def _paired_by_order(
    given: Sequence[str], read: Sequence[str], initials: Sequence[bool], pairs: dict[int, int]
) -> dict[int, int]:
    """Pair the lines between two pairs, if both sides have as many. They were read poorly."""
    more: dict[int, int] = {}
    anchors = [(-1, -1), *sorted(pairs.items()), (len(read), len(given))]
    for (i_before, j_before), (i_after, j_after) in pairwise(anchors):
        taken = {*pairs.values(), *more.values()}
        printed = [i for i in range(i_before + 1, i_after) if not initials[i]]
        written = [j for j in range(j_before + 1, j_after) if j not in taken]
        if len(printed) == len(written):
            run = zip(printed, written, strict=True)
            more |= {i: j for i, j in run if _about_as_long(read[i], given[j])}
    return more


def _about_as_long(first: str, second: str) -> bool:
    shorter, longer = sorted((len(first), len(second)))
    return shorter >= min(_MIN_LENGTH_RATIO * longer, longer - _MAX_LENGTH_DIFFERENCE)


def _has_initial(given: str, read: str) -> bool:
    """Whether a line's text starts with a letter that the rest of the printed line lacks."""
    return _likeness(given[1:], read) >= _likeness(given, read)


def _split_initial(line: Segment) -> list[Segment]:
    initial = next((written for written, _ in spellings(line.text)), "")
    return [replace(line, text=as_printed(part)) for part in (initial, line.text[len(initial) :])]
