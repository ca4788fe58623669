"""Lines, left-out ink, the views of the masks, and reading all pages, by keys and clicks."""

import numpy as np
from PIL import Image
from qtpy.QtCore import QEvent
from qtpy.QtGui import QFontMetrics, QInputMethodEvent, QTextLayout
from qtpy.QtWidgets import QApplication

from hnb_core.pages.geometry import middle_of
from hnb_viewer.common.placement import to_world
from hnb_viewer.inspector.inspection import Inspection
from hnb_viewer.inspector.overlay import FRAME, LEFT_OUT, LETTERS
from hnb_viewer.inspector.panel.shared import reading_font
from hnb_viewer.inspector.tools import Tool
from tests.core.pages.other_programs import LINES, sheet
from tests.viewer.inspector.inspector_window import ALT, CTRL, SHIFT, Key


def retype(ui, text):
    ui.key(Key.Key_A, CTRL)
    ui.type(text)


def statuses(ui):
    pages = ui.header.pages
    return [pages.itemText(place).partition("(")[2][:-1] for place in range(pages.count())]


def test_lines_are_retyped_one_after_another(on_results):
    ui, field = on_results, on_results.inspector.text_tab.line_field
    ui.key(Key.Key_F2)
    assert ui.main.focusWidget() is field and field.toPlainText() == "ßread"
    retype(ui, "Br ead")
    assert field.toPlainText() == "and Milk" and ui.message == "Retyped line 1."
    ui.qtbot.keyClicks(field, "?")
    ui.key(Key.Key_Up)  # What has been typed is not lost to a stray key.
    ui.key(Key.Key_End)
    ui.key(Key.Key_Return)
    assert ui.state.text() == "Br ead\nand Milk" and "No ink was found for “?”" in ui.message
    assert field.toPlainText() == "and Milk?"
    ui.qtbot.keyClicks(field, "x")
    ui.key(Key.Key_Escape)
    assert ui.main.focusWidget() is ui.inspector.text_tab.field
    assert field.toPlainText() == "and Milk?"
    ui.key(Key.Key_Z, CTRL)
    assert ui.message == "Undid retyping line 2." and field.toPlainText() == "and Milk"


def test_keys_wait_for_the_next_line_and_the_cursor_selects_a_letter(on_results):
    ui, tab = on_results, on_results.inspector.text_tab
    ui.key(Key.Key_F2, settle=False)
    for text in ("Br ead", "an dMilk?"):
        ui.key(Key.Key_A, CTRL, settle=False)
        ui.type(text, settle=False)
    ui.settle()
    assert tab.view.toPlainText() == "Br ead\nan dMilk no ink: ?"
    assert np.ptp(ui.layer(FRAME).data[:, 0, 1]) > ui.letters[-1].box[3] - ui.letter.box[1]
    for key in (Key.Key_Home, *[Key.Key_Right] * 4):
        ui.key(key)
    assert ui.letter.label == "M"
    ui.key(Key.Key_Return, CTRL)
    assert ui.state.text() == "Br ead\nan d\nMilk"


def test_no_typed_letter_is_lost_while_a_line_is_on_its_way(on_results):
    ui, tab = on_results, on_results.inspector.text_tab
    ui.key(Key.Key_F2)
    ui.key(Key.Key_Down, settle=False)
    composed = QInputMethodEvent()
    composed.setCommitString("é")
    QApplication.sendEvent(tab.line_field, composed)
    ui.session.said.emit("Some other job has failed.", True)
    ui.key(Key.Key_T)
    assert tab.line_field.toPlainText() == "and Milkét"
    ui.key(Key.Key_Escape)
    ui.session.look(Inspection.select, 0)  # as a click does
    tab.line_field.setFocus()
    ui.key(Key.Key_Y)
    assert tab.line_field.toPlainText() == "ßready"
    ui.key(Key.Key_Backspace)
    for key in (Key.Key_Down, Key.Key_Escape, Key.Key_X):
        ui.key(key, settle=False)
    ui.settle()
    assert tab.field.text() == "x"
    tab.line_field.setFocus()
    ui.key(Key.Key_Down, settle=False)
    ui.key(Key.Key_X)
    assert ui.message == "There is no further line. The keys that followed were not taken."


def test_a_line_is_omitted_and_read_again_by_dragging_round_it(on_results):
    ui = on_results
    corners = np.add(ui.state.text_lines[1].box, (-3, -3, 3, 3)).reshape(2, 2)
    ui.key(Key.Key_F3, SHIFT)
    ui.on_page(*corners)
    assert ui.state.text() == "ßread" and ui.message.startswith("Deleted 7 letters.")
    ui.click(ui.tab("Text").tools[Tool.BOX])
    ui.on_page(*corners)
    assert ui.state.text() == "ßread\nand Milk" and not ui.viewer.help


def test_lines_are_split_joined_and_reordered(on_results, folders):
    ui = on_results
    ui.click_letter(ui.letters[8].box)
    for key, modifier, text in (
        (Key.Key_Return, CTRL, "ßread/and/Milk"),
        (Key.Key_Home, ALT, "Milk/ßread/and"),
        (Key.Key_Down, ALT, "ßread/Milk/and"),
        (Key.Key_J, CTRL, "ßread/and Milk"),
        (Key.Key_End, ALT, "ßread/and Milk"),
    ):
        ui.key(key, modifier)
        assert ui.state.text().replace("\n", "/") == text and ui.letter.label == "M"
    assert ui.message == "This is the last line."
    ui.click_letter(ui.letters[-1].box)
    ui.click(ui.tab("Text").buttons["Letter ↑"])
    ui.key(Key.Key_S, CTRL)
    assert (folders / "version-1" / "page.txt").read_text("utf-8") == "ßread k\nand Mil\n"


def test_left_out_ink_is_shown_with_its_reason_and_brought_back(start, tmp_path):
    scan = sheet().copy()
    scan[100:104, 500:504] = 30
    Image.fromarray(scan).save(tmp_path / "a.png")
    ui = start()
    ui.open(tmp_path / "a.png")
    ui.key(Key.Key_F8)
    assert "Read page" in ui.message
    ui.key(Key.Key_F5)
    boxes = [x.box for x in ui.state.lines()[2]]
    ui.session.edit(lambda inspection: inspection.page.retype(2, ""))
    ui.key(Key.Key_F8)
    assert np.array_equal(ui.layer(LEFT_OUT).data, ui.state.left_out_reasons())
    speck = to_world(ui.viewer, ui.session.scans.layer, np.array([(102, 502)]))[0]
    ui.mouse(QEvent.Type.MouseMove, speck)
    assert ui.main.statusBar().currentMessage().startswith("Left out: ")
    ui.on_page(middle_of(boxes[1]))
    assert "deleted" in ui.inspector.letter_tab.verdict.text()
    assert "deleted" in ui.tab("Text").line_field.placeholderText()
    ui.key(Key.Key_Return, SHIFT)
    assert ui.state.text() == "\n".join(LINES)
    ui.key(Key.Key_Tab)
    ui.type(".")
    assert (ui.letter.label, ui.state.left_out()) == (".", [])
    ui.key(Key.Key_F8)
    assert LEFT_OUT not in ui.viewer.layers


def test_the_masks_can_be_hidden_or_outlined(on_results):
    ui, layer = on_results, on_results.layer(LETTERS)
    ui.key(Key.Key_F6)
    ui.click_letter(ui.letters[1].box)
    ui.type("x")
    assert not layer.visible and ui.letter.label == "x"
    ui.key(Key.Key_F7)
    assert layer.visible and layer.contour == 1
    ui.press(Key.Key_F7)  # on the canvas
    assert layer.contour == 0


def test_all_pages_are_read_and_the_list_says_how_far_each_is(on_book, book, tmp_path):
    ui = on_book
    assert statuses(ui) == ["", ""]
    ui.key(Key.Key_F5, SHIFT, settle=False)
    ui.session.stop()
    ui.settle()
    assert statuses(ui) == ["", ""]
    ui.key(Key.Key_F5, SHIFT)
    assert statuses(ui) == ["read", "read"] and ui.message.startswith("Read 2 pages.")
    ui.click_letter(ui.letters[0].box)
    ui.type("x")
    ui.reopen(lambda _: None)
    assert statuses(ui) == ["corrected", "read"]
    ui.answer(tmp_path / "results")
    ui.header.save_all()
    ui.settle()
    assert statuses(ui) == ["corrected, saved", "read, saved"]
    ui.key(Key.Key_PageDown)
    assert ui.letters and statuses(ui) == ["corrected, saved", "read, saved"]


def test_rare_characters_have_glyphs_in_readings_and_in_messages(on_results):
    for font in (reading_font(20), on_results.inspector.footer.message.font()):
        layout = QTextLayout("ꝛ⸗aͤ", font)
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        assert all(all(run.glyphIndexes()) for run in layout.glyphRuns())
    assert all(QFontMetrics(reading_font(20)).inFontUcs4(ord(c)) for c in "ꝛ⸗aͤ")
