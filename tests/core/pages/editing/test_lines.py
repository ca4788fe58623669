"""Retyping, joining, splitting and reordering lines, and what becomes of that."""

import numpy as np
import pytest
from PIL import Image

from hnb_core import InputError, open_page
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.editing.merging import corrections_of, merge
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.support.boxes import grow, window
from hnb_core.support.errors import catch_notes
from tests.core.pages.other_programs import (
    LINES,
    alto,
    alto_line,
    assert_valid_page,
    column,
    coords,
    page_line,
    page_xml,
    sheet,
)

BELOW = coords(140, 0, 219, 599)
SOURCES = {
    "none": None,
    "PAGE lines": lambda: page_xml(*map(page_line, range(3))),
    "PAGE glyphs": lambda: page_xml(*(page_line(n, depth=2) for n in range(3))),
    "ALTO": lambda: alto("".join(map(alto_line, range(3)))),
    "PAGE regions": lambda: page_xml(
        page_line(0), page_line(1), after=f'<TextRegion id="n">{BELOW}{page_line(2)}</TextRegion>'
    ),
    "ALTO blocks": lambda: alto(
        f'{alto_line(0)}{alto_line(1)}</TextBlock><TextBlock ID="n">{alto_line(2)}'
    ),
    "plain": lambda: "\n".join(LINES),
}


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """Return a new copy of the generated page, as it reads with a kind of transcription."""
    folder, pages = tmp_path_factory.mktemp("lines"), {}
    Image.fromarray(sheet()).save(folder / "a.png")

    def copy(source="none"):
        if source not in pages:
            pages[source], text = open_page(folder / "a.png"), None
            if SOURCES[source]:
                text = folder / ("a.txt" if source == "plain" else "a.xml")
                text.write_text(SOURCES[source](), "utf-8")
            pages[source].read(typeface="roman", text=text)
            assert pages[source].text() == "\n".join(LINES)
        return EditablePage(pages[source].scan, pages[source].state)

    return copy


def exported(page, folder):
    """Return the lines of the text, which all three formats must agree on."""
    page.save(folder, overwrite=True)
    lines = list(filter(None, (folder / "page.txt").read_text("utf-8").splitlines()))
    for name in ("page.xml", "alto.xml"):
        back = read_transcription(folder / name)
        assert [line.text for line in back.lines if line.text] == lines, name
    words = [
        word.text for line in read_transcription(folder / "alto.xml").lines for word in line.parts
    ]
    # A HYP is no word of ALTO.
    assert " ".join(words).replace("-", "").split() == " ".join(lines).replace("-", "").split()
    return lines


def first_of(page, line):
    return [x.line for x in page.letters].index(line)


def test_retyping_changes_labels_and_spaces_in_one_step(fresh):
    page = fresh()
    before = page.state
    page.retype(1, " abo ok  of ſp⸗ ")
    assert page.text().splitlines() == [LINES[0], "abo ok of ſp⸗", LINES[2]]
    assert [x.box for x in page.letters] == [x.box for x in before.letters]
    assert [x.confirmed for x in page.letters] == [x.line == 1 for x in page.letters]
    assert page.undo() and page.state is before


@pytest.mark.parametrize("turns", [0, 1])
def test_retyping_cuts_the_ink_anew(turns):
    page = open_page(np.rot90(sheet(), turns).copy())
    page.read(typeface="roman")
    boxes, start = [x.box for x in page.letters], first_of(page, 2)
    page.merge([start + 8, start + 9, start + 10])
    page.merge([start, start + 1])
    if not turns:
        page.split(start + 5, column(LINES[2], 7) + 14)
    page.retype(2, LINES[2])
    assert page.text() == "\n".join(LINES)
    assert np.abs(np.subtract([x.box for x in page.letters], boxes)).max() <= 1


def test_what_gets_no_ink_or_no_character_is_said(fresh, tmp_path):
    page = fresh()
    with catch_notes() as notes:
        page.retype(0, "The miller kept?")
    assert "no ink was found for “?”" in notes[0] and "“n”, “e”, whose ink" in notes[1]
    page.read(typeface="roman")
    assert page.text().startswith("The miller kept\n") and page.state.unread().sum() > 300
    assert exported(open_page_after_saving(page, tmp_path), tmp_path)[0] == "The miller kept?"
    page.retype(0, LINES[0])  # The unread ink is taken up again.
    assert exported(page, tmp_path) == list(LINES) == page.text().splitlines()


@pytest.mark.parametrize("text", ["per farmxs and river", "per farms andx river", f"{LINES[2]} x"])
def test_a_stray_character_gets_no_speck_and_no_part_of_a_letter(text):
    scan = sheet().copy()
    scan[170:173, (end := column(LINES[2], len(LINES[2])) + 20) : end + 3] = 30
    page = open_page(scan)
    page.read(typeface="roman")
    with catch_notes():
        page.retype(2, LINES[2])  # The speck is no letter now, even if it was read as one.
    with catch_notes() as notes:
        page.retype(2, text)
    assert page.text().splitlines()[2] == LINES[2] and "no ink was found for “x”" in notes[0]


def test_another_lines_text_gets_a_note(fresh):
    with catch_notes() as notes:
        fresh().retype(0, LINES[2])
    assert any("is it the text of this line?" in text for text in notes)


def test_retyping_keeps_a_transcriptions_ligatures_as_written(fresh, tmp_path):
    page = fresh()
    (tmp_path / "a.xml").write_text(page_xml(page_line(0, "The \ufb01ne miller kept")), "utf-8")
    with catch_notes():
        page.read(typeface="roman", text=tmp_path / "a.xml")
    page.retype(0, "The fine millerkept")
    page.save(tmp_path / "out")
    assert (tmp_path / "out" / "page.txt").read_text("utf-8") == "The \ufb01ne millerkept\n"


def open_page_after_saving(page, folder):
    page.save(folder, overwrite=True)
    return open_page(folder)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda page: page.retype(3, "a"), "no line 3"),
        (lambda page: page.retype(-1, "a"), "no line -1"),
        (lambda page: page.retype(0, "a\nb"), "one line"),
        (lambda page: page.retype(0, "a\0"), "U\\+0000"),
        (lambda page: page.retype(0, "a" * 3000), "at most"),
        (lambda page: page.join_lines(1, 1), "itself"),
        (lambda page: page.split_line(0), "starts its line"),
        (lambda page: page.move_to_line(0, 0), "already"),
    ],
)
def test_refusals(fresh, edit, said):
    page = fresh()
    with pytest.raises(InputError, match=said):
        edit(page)
    assert not page.undo()


EDITS = {
    "retype": (lambda x: x.retype(0, "Thefine mil ler kcpt"), ["Thefine mil ler kcpt", *LINES[1:]]),
    "empty": (lambda x: x.retype(1, ""), [LINES[0], LINES[2]]),
    "join": (lambda x: x.join_lines(0, 2), [f"{LINES[0]} {LINES[2]}", LINES[1]]),
    "split": (lambda x: x.split_line(3), ["The", "fine miller kept", *LINES[1:]]),
    "reorder": (lambda x: x.move_line(2, 0), [LINES[2], *LINES[:2]]),
    "between": (lambda x: x.move_line(2, 1), [LINES[0], LINES[2], LINES[1]]),
    "move": (
        lambda x: x.move_to_line(len(x.state.lines()[0]) - 1, 1),
        [LINES[0][:-1], f"{LINES[1]} t", LINES[2]],
    ),
    "note": (
        lambda x: (x.split_line(3), x.move_line(0, 3)),
        ["fine miller kept", *LINES[1:], "The"],
    ),
    "rejoin": (lambda x: (x.split_line(5), x.join_lines(1, 0)), list(LINES)),
}


@pytest.mark.parametrize("source", SOURCES)
def test_line_edits_reach_every_file_and_outlast_a_reading(fresh, tmp_path, source):
    reading = fresh().state
    for name, (edit, lines) in EDITS.items():
        page = fresh(source)
        edit(page)
        assert page.state.corrected and page.text().splitlines() == lines, name
        page = open_page_after_saving(page, tmp_path)
        page.take_reading(reading)
        assert page.text().splitlines() == lines == exported(page, tmp_path), name
        glyphs = read_transcription(tmp_path / "page.xml").glyphs
        assert "".join(x.text for x in glyphs) == "".join(lines).replace(" ", ""), name
        assert_valid_page(tmp_path / "page.xml")


@pytest.mark.parametrize("name", EDITS)
def test_line_edits_outlast_a_new_transcription_and_another_windows_work(fresh, tmp_path, name):
    (edit, lines), ours, theirs = EDITS[name], fresh(), fresh()
    edit(ours)
    theirs.label(len(theirs.letters) - 1, "R")
    for first, second in ((ours, theirs), (theirs, ours)):
        merged = merge(first.state, second.state, set())
        assert merged.state.text() == "\n".join(lines).replace("river", "riveR")
        assert merged.alternative is None
    ours.take_reading(fresh("PAGE glyphs").state)
    assert exported(ours, tmp_path) == lines


def test_line_edits_outlast_learning_and_are_not_saved_over(fresh, tmp_path):
    page, other = fresh(), fresh()
    page.move_line(0, 2)
    page.save(tmp_path)
    with pytest.raises(InputError):
        other.save(tmp_path)
    page.retype(0, "abook of up-")
    text, corrections = page.text(), corrections_of(page.state).keys()
    page.learn()
    assert page.text() == text and corrections_of(page.state).keys() == corrections


def test_where_two_windows_retype_a_line_ours_stays(fresh):
    ours, theirs = fresh(), fresh()
    ours.retype(1, "abook of up-")
    theirs.retype(1, "a bookof up-")
    merged = merge(ours.state, theirs.state, set())
    assert (merged.state.text(), merged.alternative.text()) == (ours.text(), theirs.text())


def test_a_join_keeps_the_characters_that_have_no_ink(fresh, tmp_path):
    page = fresh()
    with catch_notes():
        page.retype(1, f"{LINES[1]}?")
    page.join_lines(0, 1)
    assert exported(page, tmp_path)[0] == f"{LINES[0]} {LINES[1]}?"


def test_an_initial_that_was_typed_before_it_was_joined_is_saved_once(fresh, tmp_path):
    page = fresh()
    page.split_line(1)
    with catch_notes() as notes:
        page.retype(1, LINES[0])
    page.join_lines(0, 1)
    assert "“T”" in notes[0] and exported(page, tmp_path) == list(LINES)


@pytest.mark.parametrize("source", ["none", "PAGE glyphs", "ALTO"])
def test_any_edits_of_lines_are_kept(fresh, tmp_path, source):
    page, rng = fresh(source), np.random.default_rng(3)
    for step in range(24):
        index = int(rng.integers(len(page.letters)))
        first, second = rng.integers(len(page.state.text_lines), size=2)
        spaced = "".join(x.label + " " * rng.integers(2) for x in page.state.letters_on(first))
        edit, *arguments = [
            (page.retype, first, spaced),
            (page.join_lines, first, second),
            (page.split_line, index),
            (page.split_line, index),
            (page.move_line, first, second),
            (page.move_to_line, index, first),
        ][rng.integers(6)]
        try:
            edit(*arguments)
        except InputError:
            continue
        text = page.text()
        page.take_reading(fresh().state)
        assert page.text() == text
        if step % 4 == 3:
            assert exported(page, tmp_path) == text.splitlines()
    assert len(page.letters) == len(fresh().letters)


@pytest.mark.parametrize("level", [215, 190])
def test_a_box_takes_a_grey_full_stop_but_not_bare_paper(level):
    scan, left = sheet().copy(), column(LINES[0], len(LINES[0])) + 4
    scan[55:60, left : left + 5] = level
    scan = (scan + np.random.default_rng(0).normal(0, 2, scan.shape)).astype(np.uint8)
    page = open_page(scan)
    page.read(typeface="roman")
    stop = (55, left, 60, left + 5)
    index = page.add(grow(stop, 7, scan.shape))  # The box also grazes the t before it.
    assert np.abs(np.subtract(page.letters[index].box, stop)).max() <= 1
    assert page.letters[index].line == 0 and page.state.labels()[window(stop)].any()
    with pytest.raises(InputError, match="bare paper"):
        page.add((40, left + 40, 70, left + 70))
