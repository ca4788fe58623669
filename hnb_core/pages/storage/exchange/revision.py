"""Make a user's edits in a transcription's text, and leave the rest of it as it was written.

The letters of a line do not spell its text exactly: ligatures are spelt out, accents are composed,
and some characters got no ink. So the edits are found by comparing the letters with what they spelt
at first, and are then carried over to the written text, as in a three-way merge.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache

from hnb_core.pages.transcriptions.characters import spellings

_TAG = re.compile(r"\{[^{}]*\}")
_OFFSET_OR_LENGTH = re.compile(r"([{;]\s*(offset|length)\s*:\s*)(\d{1,9})")


@dataclass(frozen=True)
class Revision:
    """A text, as pieces of which each is what was written and what stands in its place."""

    pieces: tuple[tuple[str, str], ...]

    @classmethod
    def whole(cls, written: str, new: str) -> "Revision":
        """Return the revision that puts one text in place of all of another."""
        return cls(((written, new),))

    @property
    def text(self) -> str:
        """The revised text."""
        return "".join(new for _, new in self.pieces)

    @property
    def is_changed(self) -> bool:
        """Whether it differs from what was written."""
        return self.text != "".join(old for old, _ in self.pieces)

    def moved_tags(self, custom: str) -> str:
        """Return a PAGE `custom` attribute whose offsets and lengths cover the same words."""

        def moved(tag: re.Match[str]) -> str:
            old = {name: int(value) for _, name, value in _OFFSET_OR_LENGTH.findall(tag[0])}
            if "offset" not in old:
                return tag[0]
            start = self._moved(old["offset"], is_start=True)
            stop = self._moved(old["offset"] + old.get("length", 0), is_start=False)
            new = {"offset": start, "length": max(stop - start, 0)}
            return _OFFSET_OR_LENGTH.sub(lambda entry: f"{entry[1]}{new[entry[2]]}", tag[0])

        return _TAG.sub(moved, custom)

    def _moved(self, offset: int, is_start: bool) -> int:
        """Return the new offset of a range's start or end. What is put in there stays outside."""
        before = after = 0
        for old, new in self.pieces:
            if before == offset and (old or not is_start):
                break
            if before + _length(old) > offset:
                return after + min(offset - before, _length(new))
            before, after = before + _length(old), after + _length(new)
        return after


def revise(written: str, first: str, now: str) -> Revision:
    """Change a written text as the spelling of its letters has changed from `first` to `now`."""
    if first == now:
        return Revision.whole(written, written)
    if not now:
        return Revision.whole(written, "")
    given, before, after = characters(written), characters(first), characters(now)
    places = pairing(before, given)
    replaced: dict[int, str] = {}
    inserted: dict[int, str] = {}  # by the index of the character that follows
    for old, new in _differences(before, after):
        start = max((places[i] + 1 for i in range(old.start) if i in places), default=0)
        later = (places[i] for i in range(old.stop, len(before)) if i in places)
        stop, own = min(later, default=len(given)), {places[i] for i in old if i in places}
        text = after[new.start : new.stop]
        # The user may have given ink to a character that had none. It must not appear twice.
        inkless = [i for i in range(start, stop) if i not in own]
        matcher = SequenceMatcher(None, [given[i] for i in inkless], text, autojunk=False)
        own |= {i for a, _, size in matcher.get_matching_blocks() for i in inkless[a : a + size]}
        if len(own) == len(text):
            replaced |= dict(zip(sorted(own), text, strict=True))
        elif own:
            replaced |= dict.fromkeys(own, "") | {min(own): "".join(text)}
        else:
            inserted[start] = inserted.get(start, "") + "".join(text)
    return Revision(tuple(_pieces(written, replaced, inserted)))


@lru_cache(maxsize=1024)  # A save asks for the label of every letter, and most are alike.
def characters(text: str) -> tuple[str, ...]:
    """Return a text's printed characters and its spaces."""
    return tuple(character for _, printed in spellings(text) for character in printed)


def pairing(first: Sequence[str], second: Sequence[str]) -> dict[int, int]:
    """Map indices of one sequence to those of the same items in another, or of their stand-ins."""
    pairs: dict[int, int] = {}
    i = j = 0
    ends = range(len(first), len(first)), range(len(second), len(second))
    for old, new in [*_differences(first, second), ends]:
        pairs.update(zip(range(i, old.stop), range(j, new.stop), strict=False))
        i, j = old.stop, new.stop
    return pairs


def _differences(first: Sequence[str], second: Sequence[str]) -> list[tuple[range, range]]:
    """Return the stretches of one sequence that differ from another, each with its counterpart."""
    # Without the common ends, a single edit is found quickly, and never as two.
    head = _common_length(first, second)
    tail = _common_length(first[head:][::-1], second[head:][::-1])
    middles = first[head : len(first) - tail], second[head : len(second) - tail]
    return [
        (range(head + i, head + i_stop), range(head + j, head + j_stop))
        for kind, i, i_stop, j, j_stop in SequenceMatcher(None, *middles, False).get_opcodes()
        if kind != "equal"
    ]


def _common_length(first: Sequence[str], second: Sequence[str]) -> int:
    unequal = (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(unequal, min(len(first), len(second)))


def _pieces(
    written: str, replaced: dict[int, str], inserted: dict[int, str]
) -> Iterator[tuple[str, str]]:
    """Apply edits, by index in `characters`. A ligature is spelt out only if it is edited."""
    index = 0
    for old, printed in spellings(written):
        if printed and index in inserted:
            yield "", inserted.pop(index)
        own = enumerate(printed, index)
        new = "".join(inserted.pop(i, "") + replaced.get(i, character) for i, character in own)
        yield old, old if new == "".join(printed) else new
        index += len(printed)
    if index in inserted:
        yield "", inserted[index]


def _length(text: str) -> int:
    """Count UTF-16 units, as Transkribus does in its offsets."""
    return len(text.encode("utf-16-le")) // 2
