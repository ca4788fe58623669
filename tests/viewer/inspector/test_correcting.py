"""Correcting letters by clicks and keys, and learning from that."""

import shutil

import numpy as np
import pytest
from qtpy.QtCore import QPoint

from hnb_core.pages.books.learned_type import LEARNED_TYPE
from hnb_core.pages.books.opening import open_page
from hnb_core.priors.library import load_library
from hnb_core.support.boxes import grow
from hnb_viewer.common.placement import placement_of
from hnb_viewer.inspector.overlay import LETTERS
from hnb_viewer.inspector.pictures import Tint
from tests.core.pages.odd_book import PAGES, mistakes
from tests.core.pages.sorts.conftest import odd_results  # noqa: F401
from tests.viewer.inspector.inspector_window import CTRL, SHIFT, Key


def test_a_click_starts_the_tour_of_doubtful_letters_again(on_results):
    ui = on_results
    camera = ui.camera()
    ui.session.overlay.bring_into_view(ui.letters[0].box, margin=0.45)
    assert ui.camera() == camera  # The whole page is in sight.
    for _ in range(3):
        ui.key(Key.Key_Tab)
    ui.click_letter(min(ui.letters, key=lambda letter: letter.doubt).box)
    ui.key(Key.Key_Tab)
    assert ui.letter.doubt == max(letter.doubt for letter in ui.letters)


def correct_twenty(ui):
    """Type a label or nothing for each letter of the tour, without waiting for the window."""
    wrong, corrected = mistakes(ui, PAGES[0]), 0
    ui.key(Key.Key_Tab)
    for index in sorted(range(len(ui.letters)), key=lambda index: -ui.letters[index].doubt):
        if corrected < 20:
            ui.qtbot.keyClicks(ui.main.focusWidget(), wrong.get(index, "") + "\r")
            corrected += index in wrong
    ui.settle()


def test_enter_goes_to_the_next_doubtful_letter_however_fast_one_types(on_book):
    ui = on_book
    ui.key(Key.Key_F5)
    before = len(mistakes(ui, PAGES[0]))
    correct_twenty(ui)
    assert len(mistakes(ui, PAGES[0])) == before - 20
    assert ui.layer(LETTERS).mode == "pan_zoom"  # no typed letter was a key of napari's


def test_learning_mends_this_page_and_the_next_and_is_remembered(on_book, start):
    ui = on_book
    ui.key(Key.Key_PageDown)
    ui.key(Key.Key_F5)
    assert ui.session.scans.layer.rgb and len(mistakes(ui, PAGES[1])) >= 8
    ui.key(Key.Key_PageUp)
    ui.key(Key.Key_F5)
    correct_twenty(ui)
    confirmed = [letter for letter in ui.letters if letter.confirmed]
    ui.click(ui.header.learn)
    assert [x for x in ui.letters if x.confirmed] == confirmed and not mistakes(ui, PAGES[0])
    assert "→" in ui.message and f"from {len(confirmed)} confirmed letters" in ui.message
    ui.click(ui.header.next)
    assert not mistakes(ui, PAGES[1])
    ui.click(ui.header.read)
    assert not mistakes(ui, PAGES[1])
    ui.quit()
    setup = start().tab("Setup")
    assert setup.library.currentText() == "Learned from this book"


@pytest.mark.parametrize("saved", [False, True])
def test_one_page_that_learns_alone_keeps_what_the_others_taught(
    start,
    odd_results,  # noqa: F811
    saved,
    tmp_path,
):
    results = shutil.copytree(odd_results, tmp_path / "odd") / "results"

    def teach(ui, label):
        ui.click_letter(ui.letters[0].box)
        ui.type(label)
        ui.click(ui.header.learn)
        return set(load_library(results / LEARNED_TYPE).labels) & set("@#%")

    ui = start()
    ui.open(results)
    assert teach(ui, "@") == {"@"}
    if saved:
        ui.key(Key.Key_S, CTRL | SHIFT)
    ui.quit()
    ui = start()
    ui.viewer.layers.clear()  # It has opened the whole book again.
    ui.open(results / "p1")
    assert teach(ui, "#") == {"@", "#"}
    assert teach(ui, "%") == {"@", "%"}  # Its own slip is unlearned.


def test_corrections_on_a_turned_and_moved_layer_reach_the_files(on_results, folders):
    ui = on_results
    scan, tab, boxes = ui.session.scans.layer, ui.inspector.letter_tab, [x.box for x in ui.letters]
    scan.scale, scan.rotate, scan.affine = (2, 3), 20, [[1, 0, 500], [0, 1, -40], [0, 0, 1]]
    ui.session.overlay.fit()
    assert np.allclose(placement_of(ui.layer(LETTERS))["affine"], placement_of(scan)["affine"])
    ui.click_letter(boxes[5])
    ui.key(Key.Key_Right, CTRL)
    assert len(ui.letters) == 11
    ui.key(Key.Key_Z, CTRL)
    assert ui.message == "Undid merging “a” and “n”."
    ui.key(Key.Key_Y, CTRL)
    ui.click(tab.buttons["Split"])
    ui.key(Key.Key_Right)
    ui.key(Key.Key_Delete)
    assert ui.state.text().endswith("ad Milk")
    ui.click(tab.tools[next(iter(tab.tools))])  # Box
    around = grow(boxes[6], 2, ui.state.shape)
    camera = ui.camera()
    ui.on_page(around[:2], (around[0] + 9, around[1] + 9), around[2:])
    assert ui.state.text().endswith("and Milk") and ui.letter.box == boxes[6]
    cut, paint, erase = list(tab.tools.values())[1:]
    ui.click(cut)
    assert ui.camera() == camera

    ui.click(paint)
    below = boxes[6][2] + 5.5, boxes[6][1] + 4.5
    ui.on_page(below, (below[0], below[1] + 8))
    assert ui.letter.box[2] > below[0] and ui.letter.added.sum() > 15
    ui.key(Key.Key_Z, CTRL)  # on the canvas, where it is also the layer's own undo
    assert ui.letter.box == boxes[6]
    ui.key(Key.Key_Z, CTRL | SHIFT)
    ui.click(erase)
    ui.on_page((below[0], below[1] + 8), (below[0], below[1] + 12))
    before = ui.state
    ui.on_page(*(np.array(boxes[7]).reshape(2, 2) + 0.5))  # across a letter that is not selected
    assert ui.state is before and "misses" in ui.message
    ui.key(Key.Key_Escape)
    assert not erase.isChecked() and ui.main.focusWidget() is tab.field
    ui.assert_shows_its_page()

    for box in [letter.box for letter in ui.letters if letter.label == "d"]:
        ui.click_letter(box)
        ui.type("-")
    ui.key(Key.Key_S, CTRL)
    saved = open_page(folders / "version-1")
    assert saved.text() == "ßrea-\nan- Milk" == ui.tab("Text").view.toPlainText()
    labels, shown = saved.state.labels(), ui.layer(LETTERS).data
    assert (
        labels[int(below[0]), int(below[1])] == 7 and not labels[int(below[0]), int(below[1]) + 8]
    )
    assert np.array_equal(labels > 0, np.isin(shown, [*range(Tint.SURE, Tint.UNREAD)]))
    ui.click(ui.inspector.text_tab.view.viewport(), QPoint(7, 10))
    assert ui.letter.label == "ß"


def test_a_refused_label_stays_in_the_field_and_moves_no_button(on_results):
    ui = on_results
    ui.click(ui.tab("Text").view.viewport(), QPoint(7, 10))
    place = ui.inspector.text_tab.align.mapTo(ui.main, QPoint())
    ui.type("a b" * 40)
    assert ui.main.focusWidget().text() == "a b" * 40 and "no space" in ui.message
    assert ui.inspector.text_tab.align.mapTo(ui.main, QPoint()) == place
