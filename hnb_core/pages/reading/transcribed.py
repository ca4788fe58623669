"""Find the letters of a page whose text is known, from its lines or from its glyphs' boxes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hnb_core.pages.geometry import overlaps
from hnb_core.pages.layout import Strip
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.reading.alignment import align_line
from hnb_core.pages.reading.context import Context
from hnb_core.pages.reading.line_matching import line_names
from hnb_core.pages.reading.line_reader import CutLine, cut_strip, usual_x_height
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.reading.own_type import learn_labelled_type
from hnb_core.pages.reading.passes import Found, FoundLine, FoundText, read_line
from hnb_core.pages.reading.strips import strip_ink
from hnb_core.pages.reading.whole_letters import whole_letters
from hnb_core.pages.results import Ink
from hnb_core.pages.transcriptions import Segment
from hnb_core.pages.transcriptions.characters import characters_of, printed_characters, spellings
from hnb_core.priors.classes import class_label, is_label, split_characters
from hnb_core.support.boxes import Box, area, intersection
from hnb_core.support.errors import note
from hnb_core.support.parallel import Workers

_MIN_OVERLAP = 0.6  # of a glyph's box with a candidate's, over their union


def find_transcribed_letters(
    strips: Sequence[Strip],
    segments: Sequence[Segment],
    upright: Upright,
    fonts: Matcher,
    workers: Workers,
) -> FoundText:
    """Find the letters of each line, and label them by its text.

    There is a strip for each of `segments`. A line that has no text is read.
    """
    inked = [pair for pair in zip(strips, segments, strict=True) if pair[0].pieces]
    if not inked:
        return FoundText([], [], np.nan)
    strips, texts = zip(*inked, strict=True)
    cut = workers.map(
        partial(cut_strip, matcher=fonts, usual_x_height=usual_x_height(strips)), strips
    )

    def letters_of_lines(matcher: Matcher) -> list[FoundLine]:
        lines = []
        for strip, segment, line in zip(strips, texts, cut, strict=True):
            workers.poll()
            letters = (
                _glyph_letters(strip, line, segment, upright)
                or _aligned_letters(line, segment, matcher)
                or read_line(line, matcher)
            )
            lines.append(FoundLine(strip, line.guides, letters, segment.id))
        return [line for line in lines if line.letters]

    lines = letters_of_lines(fonts)
    labelled = [(x, line.guides) for line in lines for x in line.letters if x.label]
    learned = learn_labelled_type(
        [x.ink for x, _ in labelled],
        np.array([guides.extents(np.array([x.ink.box]))[0] for x, guides in labelled]),
        [x.label or "" for x, _ in labelled],
        fonts.scale,
    )
    if learned:
        lines = letters_of_lines(fonts.with_priors(learned))
    return FoundText([_with_whole_letters(line, upright) for line in lines], learned, np.nan)


def _with_whole_letters(line: FoundLine, upright: Upright) -> FoundLine:
    """Give the letters of a labelled line the ink that their boxes or their labels left over."""
    if not any(x.label or x.input_box for x in line.letters):
        return line
    boxes = [
        _box_in_strip(x.input_box, line.strip, upright) if x.input_box else x.ink.box
        for x in line.letters
    ]
    inks = whole_letters([x.ink for x in line.letters], boxes, strip_ink(line.strip))
    letters = [x._replace(ink=ink) for x, ink in zip(line.letters, inks, strict=True)]
    return line._replace(letters=letters)


def _box_in_strip(box: Box, strip: Strip, upright: Upright) -> Box:
    corners = np.reshape(upright.box_from_input(box), (2, 2)) - strip.frame.origin
    top, left, bottom, right = np.rint(corners / strip.frame.step).astype(int).ravel().tolist()
    return top, left, bottom, right


def _aligned_letters(line: CutLine, segment: Segment, matcher: Matcher) -> list[Found]:
    if not characters_of(segment.text):
        return []
    letters = [
        Found(line.lattice.inks[candidate], word, Context(), label)
        for candidate, label, word in align_line(line, segment.text, matcher)
    ]
    # Only the text as it was written has ligatures, but it may be that of a longer line.
    is_own = class_label(segment.written) == segment.text
    return _with_ligatures_joined(letters, segment.written) if is_own else letters


def _with_ligatures_joined(letters: Sequence[Found], text: str) -> list[Found]:
    """Join the letters that one code point of their text stands for."""
    printed = [own for written, own in spellings(text) if not written.isspace()]
    codes = [number for number, own in enumerate(printed) for _ in own]
    characters = zip(characters_of(text), codes, strict=False)
    joined: list[Found] = []
    last = None
    for letter in letters:
        # The search passes over the characters that got no ink.
        own = [
            next((code for x, code in characters if x == (character, letter.word)), None)
            for character in split_characters(letter.label or "")
        ]
        if last is not None and own[0] == last:
            before = joined.pop()
            label = f"{before.label}{letter.label}"
            joined.append(before._replace(ink=before.ink.joined(letter.ink), label=label))
        else:
            joined.append(letter)
        last = own[-1]
    return joined


def _glyph_letters(strip: Strip, line: CutLine, segment: Segment, upright: Upright) -> list[Found]:
    """Give each glyph the candidate that fills its box, or else all of the line's ink there."""
    if not segment.has_outlined_glyphs:
        return []
    letters, whole = [], strip_ink(strip)
    for number, glyph in _numbered_glyphs(segment):
        box = intersection(_box_in_strip(glyph.box, strip, upright), whole.box)
        if not area(box):
            continue
        shares = overlaps(box, line.features.boxes)
        best = line.lattice.inks[shares.argmax()] if shares.max() > _MIN_OVERLAP else whole
        if ink := Ink.of(box, best.drawn_in(box)):
            given = glyph.text if is_label(glyph.text) else None
            letters.append(Found(ink, number, Context(), given, glyph.box))
    return letters


def _numbered_glyphs(line: Segment) -> Iterator[tuple[int, Segment]]:
    """Yield each glyph after the number of its word. One String of ALTO may hold several words."""
    first = 0
    for word in line.parts:
        numbers, spelt = [number for _, number in characters_of(word.text)] or [0], 0
        for glyph in word.parts:
            yield first + numbers[min(spelt, len(numbers) - 1)], glyph
            spelt += len(characters_of(glyph.text))
        first += numbers[-1] + 1


def note_missing_text(segments: Sequence[Segment], lines: Sequence[FoundLine]) -> None:
    """Count the characters of a transcription that became no letter, and name their lines."""
    found: Counter[str] = Counter()
    for line in lines:
        found[line.id] += sum(
            len(printed_characters(x.label)) if x.label else 1 for x in line.letters
        )
    missing, short, contradicted = 0, [], []
    for segment in segments:
        text = spelt = printed_characters(segment.text)
        if segment.has_outlined_glyphs and all(glyph.text for glyph in segment.glyphs):
            spelt = [x for glyph in segment.glyphs for x in printed_characters(glyph.text)]
        if spelt != text:
            contradicted.append(segment)
        if len(spelt) > found[segment.id]:
            missing += len(spelt) - found[segment.id]
            short.append(segment)
    if missing:
        wanted = sum(len(printed_characters(segment.text)) for segment in segments)
        note(
            f"no ink was found for {missing} of the transcription's {wanted} characters, "
            f"in its {line_names(short)}"
        )
    if contradicted:
        note(
            f"the glyphs do not spell the text of the transcription's {line_names(contradicted)}: "
            "the letters take the glyphs' labels"
        )
