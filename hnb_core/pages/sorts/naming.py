"""Give a page's letters the names of their sorts, and take back those that no longer hold."""

from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

from hnb_core.pages.editing.corrections import updated
from hnb_core.pages.state import EditableLetter, PageState

# What each named letter was before, so that undo restores it exactly. After the page has been
# in a file, only the old label is known, and the letter is read again as that.
_unnamed: WeakKeyDictionary[EditableLetter, EditableLetter] = WeakKeyDictionary()


def with_names(state: PageState, names: Mapping[int, str]) -> PageState:
    """Label the letters that have these indices. A name of "" restores a letter's own reading."""
    if not names:
        return state
    before = {index: _unnamed.get(state.letters[index], state.letters[index]) for index in names}
    labels = {index: names[index] or x.read_as or x.label for index, x in before.items()}
    stale = {
        index: replace(letter, label=labels[index], confirmed=False)
        for index, letter in before.items()
        if letter.label != labels[index] or letter.read_as
    }
    letters = before | stale | _read_as_labelled(state, stale)
    for index, name in names.items():
        old = before[index]
        if name:
            own = old.read_as or old.label
            letters[index] = replace(letters[index], confirmed=True, doubt=0.0, read_as=own)
            _unnamed[letters[index]] = old
        elif old.read_as:
            letters[index] = replace(letters[index], read_as="")
    return state.with_letters(letters)


def _read_as_labelled(
    state: PageState, letters: Mapping[int, EditableLetter]
) -> dict[int, EditableLetter]:
    """Find the evidence and the rivals of some letters for their new labels."""
    inked = {index: letter for index, letter in letters.items() if letter.ink.any()}
    again = state.require_reader().read_again([*inked.values()], state.text_lines, keep_labels=True)
    return {
        index: updated(old, EditableLetter.of(new))
        for (index, old), new in zip(inked.items(), again, strict=True)
    }
