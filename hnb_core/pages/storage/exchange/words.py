"""Sort a line's letters into the words and glyphs that its transcription has, or into new ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from hnb_core.pages.geometry import distances, meeting, middle_of
from hnb_core.pages.state import EditableLetter, text_of
from hnb_core.pages.storage.exchange.lines import Line
from hnb_core.pages.storage.exchange.revision import Revision, characters, pairing, revise
from hnb_core.pages.transcriptions import Segment
from hnb_core.pages.transcriptions.structure import NO_SEGMENT
from hnb_core.support.boxes import Box


@dataclass(eq=False)
class WordToWrite:
    """A word of the transcription or a new one, with its text, and its letters and their glyphs."""

    segment: Segment
    revision: Revision
    glyphs: list[tuple[EditableLetter, Segment]] = field(default_factory=list)

    @property
    def letters(self) -> list[EditableLetter]:
        """All its letters."""
        return [letter for letter, _ in self.glyphs]


def new_words(line: Line) -> list[WordToWrite]:
    """Return the words of a line's text, each with its letters. Some may have none."""
    texts = line.revision.text.split()
    words = [WordToWrite(NO_SEGMENT, Revision.whole("", text)) for text in texts]
    owner = 0
    for letter, by_text in zip(line.letters, _owners_by_text(texts, line), strict=True):
        owner = owner if by_text is None else by_text
        if words:
            words[owner].glyphs.append((letter, NO_SEGMENT))
    return words


def given_words(line: Line, edited: Sequence[Box]) -> list[WordToWrite]:
    """Return the transcription's words of a line with their letters, and any that the user added.

    `edited` are the places on the page at which the user has worked.
    """
    segments, letters = line.segment.parts, line.letters
    owners = _owners(line)
    glyphs = _glyphs_of_letters(line, owners)
    parents = {glyph.position: i for i, word in enumerate(segments) for glyph in word.parts}
    given = [WordToWrite(x, Revision.whole(x.written, x.written)) for x in segments]
    words, last = list(given), None
    for letter, owner, glyph in zip(letters, owners, glyphs, strict=True):
        owner = owner if glyph is NO_SEGMENT else parents[glyph.position]
        if owner is not None:
            last = given[owner]
        elif last is None or last.segment is not NO_SEGMENT or last.letters[-1].word != letter.word:
            place = words.index(last) + 1 if last else 0
            words.insert(place, last := WordToWrite(NO_SEGMENT, Revision(())))
        last.glyphs.append((letter, glyph))
    first = dict(zip(given, _parts_of(line.aligned, segments), strict=True))
    for word in words:
        written, now = word.segment.written, text_of(word.letters)
        if not word.segment.text:
            word.revision = Revision.whole(written, now or written)
        elif not line.revision.text:
            word.revision = Revision.whole(written, "")
        elif line.revision.is_changed and _is_edited(word, edited):
            word.revision = revise(written, first[word], now)
    return words


def corrected_words(line: Line) -> list[WordToWrite]:
    """Return the words of a line that the user has retyped or arranged.

    A word of the transcription stays if it holds just the letters of one of them.
    """
    words, letters = new_words(line), line.letters
    for segment in line.segment.parts:
        held = [x for x in letters if segment.holds(middle_of(x.box))]
        word = next((x for x in words if held and x.letters == held), None)
        if word is not None and word.segment is NO_SEGMENT:
            alone = Line(replace(line.segment, parts=(segment,)), words=[held])
            glyphs = _glyphs_of_letters(alone, [0] * len(held))
            word.segment, word.glyphs = segment, list(zip(held, glyphs, strict=True))
            word.revision = revise(segment.written, segment.written, word.revision.text)
    return words


def touches(segment: Segment, boxes: Sequence[Box]) -> bool:
    """Whether a segment's box meets any of some boxes."""
    return bool(meeting(boxes, segment.box))


def _is_edited(word: WordToWrite, edited: Sequence[Box]) -> bool:
    corrected = any(letter.corrected for letter in word.letters)
    return corrected or not word.segment.polygon or touches(word.segment, edited)


def _owners(line: Line) -> list[int | None]:
    """Return the index of the given word that each letter belongs to, or None for a new word.

    The text decides. If it was edited, or there is none, a box that holds the letter does.
    """
    segments = line.segment.parts
    owners = _owners_by_text([word.text for word in segments], line)
    if line.revision.is_changed or not all(word.text for word in segments):
        for i, letter in enumerate(line.letters):
            gaps = distances([word.box for word in segments], middle_of(letter.box))
            if np.count_nonzero(gaps == 0) == 1 or not line.segment.text:
                owners[i] = int(gaps.argmin())
    start = 0
    for word in line.words:  # The other letters go with their neighbours in a printed word.
        own = range(start, start := start + len(word))
        owner = next((owners[i] for i in own if owners[i] is not None), None)
        for i in own:
            owners[i] = owner = owner if owners[i] is None else owners[i]
    return owners


def _owners_by_text(texts: Sequence[str], line: Line) -> list[int | None]:
    """Return the index of the text that has each letter's characters, if one has."""
    given = [(c, i) for i, text in enumerate(texts) for c in characters(text) if not c.isspace()]
    spelt = [(c, i) for i, letter in enumerate(line.letters) for c in characters(letter.label)]
    pairs = pairing([c for c, _ in spelt], [c for c, _ in given])
    owners = {spelt[i][1]: given[j][1] for i, j in reversed(pairs.items())}
    return [owners.get(i) for i in range(len(line.letters))]


def _parts_of(aligned: str, words: Sequence[Segment]) -> list[str]:
    """Return what the letters of each word spelt at first, given what those of the line did."""
    given = [(c, i) for i, word in enumerate(words) for c in [*characters(word.text), " "]]
    spelt, parts = characters(aligned), [""] * len(words)
    pairs, owner = pairing(spelt, [c for c, _ in given]), 0
    for i, character in enumerate(spelt):
        owner = given[pairs[i]][1] if i in pairs else owner
        parts[owner] += character
    return [part.strip() for part in parts]


def _glyphs_of_letters(line: Line, owners: Sequence[int | None]) -> list[Segment]:
    """Return the given glyph of each letter: the one that it fills, or a sliver of its word."""
    words, letters = line.segment.parts, line.letters
    glyphs = [(i, x) for i, word in enumerate(words) for x in word.parts if x.position >= 0]
    if not (letters and glyphs):
        return [NO_SEGMENT] * len(letters)
    own, given = np.array([x.box for x in letters])[:, None], np.array([x.box for _, x in glyphs])
    if line.segment.has_slivers:
        gains = 1 / (1 + np.abs(own - given).sum(axis=2))
        gains += [[letter.label == glyph.text for _, glyph in glyphs] for letter in letters]
        gains *= [[owner == word for word, _ in glyphs] for owner in owners]
    else:  # The area that two boxes share, over that of the box round both.
        low, high = np.minimum(own, given), np.maximum(own, given)
        shared = (low[..., 2:] - high[..., :2]).clip(min=0).prod(axis=2)
        gains = shared / (high[..., 2:] - low[..., :2]).prod(axis=2)
    found = [NO_SEGMENT] * len(letters)
    for i, j in zip(*linear_sum_assignment(gains, maximize=True), strict=True):
        if gains[i, j] > 0:
            found[i] = glyphs[j][1]
    return found
