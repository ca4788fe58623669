"""Join, split and reorder a page's lines, and move letters between them."""

from collections.abc import Sequence
from dataclasses import replace

from hnb_core.pages.editing.arranging import with_letters_in, with_lines, without_letters
from hnb_core.pages.editing.line_geometry import baseline_under, is_stacked, lengthened
from hnb_core.pages.results import TextLine
from hnb_core.pages.state import EditableLetter, PageState, box_of_letters, text_of
from hnb_core.support.errors import InputError


def joined_lines(state: PageState, first: int, second: int, texts: Sequence[str]) -> PageState:
    """Make two lines one, in the place of the first.

    Lines that lie side by side are read from left to right, and otherwise the second follows the
    first. `texts` are theirs as they are saved, with any characters that have no ink.
    """
    if first == second:
        raise InputError("a line cannot be joined to itself")
    lines = state.lines_with_letters()
    (line, letters), (other, others) = lines[first], lines[second]
    if is_stacked(line, other):
        words = 1 + max(letter.word for letter in letters)
        both = [*letters, *(replace(x, word=x.word + words) for x in others)]
    else:
        both = _with_letters_moved(state, others, first).letters_on(first)
    longer, shorter = (line, other) if len(letters) >= len(others) else (other, line)
    shape = lengthened(longer, shorter)
    whole = replace(line, baseline=shape.baseline, x_height=shape.x_height)
    whole = _holding(_in_place_of(whole, other), both)
    spellings = text_of(letters), text_of(others)
    unspelt = [pair for pair in zip(texts, spellings, strict=True) if pair[0] != pair[1]]
    if len(unspelt) == 1:
        # The other line then counts as an edit, and may give a character its ink.
        whole = replace(whole, typed=unspelt[0][0], aligned=unspelt[0][1])
    elif unspelt:
        ordered = texts if both[0].box == letters[0].box else texts[::-1]
        spelt = text_of(both)
        space = " " * (len(spelt) > len("".join(spellings)))
        whole = replace(whole, typed=space.join(ordered), aligned=spelt)
    lines[first] = whole, both
    between = range(min(first, second) + 1, max(first, second))
    reordered = state.reordered or any(lines[number][1] for number in between)
    del lines[second]
    return replace(with_lines(state, lines), reordered=reordered)


def split_line(state: PageState, index: int) -> PageState:
    """Start a new line with a letter."""
    letter, lines = state.letters[index], state.lines_with_letters()
    line, letters = lines[letter.line]
    if not (place := letters.index(letter)):
        raise InputError(f"“{letter.label}” starts its line already")
    head, tail = letters[:place], letters[place:]
    new = TextLine(line.box, line.baseline, line.x_height, line.block)
    lines[letter.line : letter.line + 1] = (_holding(line, head), head), (_holding(new, tail), tail)
    return with_lines(state, lines)


def moved_line(state: PageState, number: int, place: int) -> PageState:
    """Give a line another number in the reading order."""
    if number == place:
        return state
    lines = state.lines_with_letters()
    lines.insert(place, lines.pop(number))
    return replace(with_lines(state, lines), reordered=True)


def moved_letters(state: PageState, indices: Sequence[int], target: int) -> PageState:
    """Put letters on another line, where they lie along it. A line that is left empty goes."""
    letters = [state.letters[i] for i in sorted(set(indices)) if state.letters[i].line != target]
    if not letters:
        raise InputError("that letter is on that line already")
    lines = _with_letters_moved(state, letters, target).lines_with_letters()
    host, own = lines[target]
    for number in (sources := {letter.line for letter in letters}):
        line, rest = lines[number]
        if rest:
            lines[number] = _holding(line, rest), rest
        else:
            host = _in_place_of(host, line)
    lines[target] = _holding(host, own), own
    return with_lines(state, [x for n, x in enumerate(lines) if x[1] or n not in sources])


def _with_letters_moved(
    state: PageState, letters: Sequence[EditableLetter], target: int
) -> PageState:
    moving = set(letters)
    rest = without_letters(state, [i for i, x in enumerate(state.letters) if x in moving])
    return with_letters_in(rest, target, letters)


def _in_place_of(line: TextLine, gone: TextLine) -> TextLine:
    """Let a line stand for the transcription's lines that another one stood for, too."""
    if gone.id and line.id in ("", gone.id):  # A drop capital has the identifier of its line.
        aligned = line.aligned if line.typed else gone.aligned + line.aligned
        return replace(line, id=gone.id, aligned=aligned, joined=(*line.joined, *gone.joined))
    return replace(line, joined=(*line.joined, *filter(None, [gone.id]), *gone.joined))


def _holding(line: TextLine, letters: Sequence[EditableLetter]) -> TextLine:
    """Fit a line to the letters that the user has given it."""
    box = box_of_letters(letters)
    assert box is not None
    return replace(line, box=box, baseline=baseline_under(line, box), arranged=True)
