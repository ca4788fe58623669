"""Saving pages, and finding them as they were left."""

import threading

import pytest

from hnb_core.files.images import read_image, write_image
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import open_page
from hnb_core.support.boxes import window
from hnb_viewer.common.folder_dialog import FolderDialog
from hnb_viewer.inspector.drafts import DraftKeeper
from hnb_viewer.inspector.overlay import LETTERS
from hnb_viewer.inspector.pictures import Tint
from tests.viewer.inspector.inspector_window import CTRL, SHIFT, Key


def save_both_pages(ui, results):
    """Read and save the two pages of the book, of which only the first asks for a folder."""
    ui.answer(results)
    ui.key(Key.Key_F5)
    ui.key(Key.Key_S, CTRL)
    ui.key(Key.Key_PageDown)
    ui.key(Key.Key_F5)
    ui.press(Key.Key_S, modifier=CTRL, widget=ui.main)  # where a click can leave the keyboard


def test_the_save_button_says_whether_the_page_is_saved(on_results):
    ui, button = on_results, on_results.header.save_button
    ui.click_letter(ui.letters[1].box)
    ui.type("0", settle=False)
    assert button.text() == "Save"
    ui.settle()
    ui.key(Key.Key_S, CTRL, settle=False)
    assert button.text() == "Saving…"
    ui.settle()
    assert button.text() == "Saved"
    ui.type("1", settle=False)
    assert button.text() == "Save"
    ui.settle()


def test_a_colleagues_corrections_are_not_saved_over(on_book, tmp_path):
    ui, results = on_book, tmp_path / "results"
    save_both_pages(ui, results)
    colleague = open_page(results / "book-0001")
    assert colleague.text() == ui.state.text()
    colleague.label(0, "x")
    colleague.save(results / "book-0001")
    ui.click(ui.header.save_button)
    assert "holds corrections" in ui.question.text()
    ui.reply("Cancel")
    for turn in (ui.header.previous, ui.header.next):
        ui.click_letter(ui.letters[0].box)
        ui.type("0")
        ui.click(turn)
    ui.key(Key.Key_S, CTRL | SHIFT)
    assert ui.message.startswith("Saved 1 page. 1 not saved.") and "corrections" in ui.message
    assert [open_page(results / name).text()[0] for name in ("book-0000", "book-0001")] == [
        "0",
        "x",
    ]


def test_keep_both_saves_our_corrections_and_a_colleagues(on_results, folders):
    ui, colleague = on_results, open_page(folders / "version-1")
    colleague.label(2, "x")
    colleague.save(folders / "version-1")
    ui.click_letter(ui.letters[4].box)
    ui.type("0")
    ui.key(Key.Key_S, CTRL)
    ui.reply("Keep both")
    ui.settle()
    assert open_page(folders / "version-1").text() == ui.state.text() == "ßrxa0\nand Milk"
    assert "1 correction came from the saved page" in ui.message


def test_the_window_says_that_a_scan_was_replaced_and_an_archive_damaged(start, folders):
    ui, scan = start(), folders / "generated.png"
    write_image(scan, read_image(scan)[::-1])
    ui.open(folders / "version-1")
    assert "generated.png is no longer the scan" in ui.message
    (folders / "version-2" / "page.hnbpage").write_bytes(b"")
    ui.open(folders / "version-2")
    assert "page.hnbpage is truncated" in ui.message and ui.state.text() == "ßread\nand Milk"


def test_two_entries_of_one_scan_share_their_corrections(start, folders):
    scans, ui = folders / "scans", start()
    scans.mkdir()
    (folders / "generated.png").rename(scans / "b.png")
    for source, point, label in ((scans / "b.png", (40, 34), "1"), (scans, (42, 74), "2")):
        ui.open(source)
        ui.on_page(point)
        ui.type(label)
    ui.click(ui.header.previous)
    assert [letter.label for letter in ui.letters if letter.confirmed] == ["1", "2"]

    # Another window corrects the page too, and this one shows that after its own next change.
    other = DraftKeeper(ui.session.snapshot.scan)
    other.page.label(3, "3")
    other.keep()
    ui.click_letter(ui.letters[4].box)
    ui.type("4")
    ui.session.keep_drafts()
    ui.settle()
    assert [letter.label for letter in ui.letters if letter.confirmed] == ["1", "2", "3", "4"]
    assert "another window" in ui.message


def test_the_next_start_is_at_the_same_letter_with_the_last_correction(on_book, start, tmp_path):
    ui = on_book
    ui.click(ui.header.next)
    ui.click(ui.header.read)
    ui.click_letter(box := ui.letters[3].box)
    ui.viewer.scene.camera.zoom = 3
    ui.type("=", settle=False)
    ui.quit()
    ui = start()
    assert ui.header.pages.currentText() == f"2 of 2 · {tmp_path.name}/book.tif (corrected)"
    assert ui.viewer.scene.camera.zoom == pytest.approx(3)
    assert (ui.letter.box, ui.letter.label, ui.letter.confirmed) == (box, "=", True)
    assert ui.tab("Setup").typeface.currentText() == "roman"
    ui.assert_shows_its_page()


def test_changes_since_a_save_are_restored_at_the_next_start(on_book, start, tmp_path):
    ui, results = on_book, tmp_path / "results"
    save_both_pages(ui, results)
    ui.click(ui.header.previous)
    ui.click_letter(ui.letters[0].box)
    ui.type("0")
    ui.click(ui.header.next)
    ui.quit()
    ui, saved = start(), open_page(results / "book-0000").text()
    ui.click(ui.header.previous)
    assert ui.state.text() == "0" + saved[1:] != saved and "restored" in ui.message
    ui.key(Key.Key_S, CTRL | SHIFT)
    assert open_page(results / "book-0000").text() == ui.state.text()


def test_napari_saves_the_letters_layer_as_page_xml(on_results, folders):
    ui, scan = on_results, on_results.session.scans.layer
    ui.click_letter(ui.letters[4].box)
    ui.type("-")
    ui.viewer.layers.selection.active = ui.layer(LETTERS)
    ui.viewer.layers.save(str(folders / "napari.xml"), selected=True, plugin="hnb-viewer")
    ui.open(folders / "napari.xml")
    assert ui.state.text() == "ßrea-\nand Milk" and not scan.visible


def test_a_page_is_corrected_and_saved_while_it_is_read(start, folders, monkeypatch):
    ui = start()
    ui.open(folders / "generated.png")
    gate, reading = threading.Event(), EditablePage.reading
    monkeypatch.setattr(EditablePage, "reading", lambda *a, **k: gate.wait(99) and reading(*a, **k))
    ui.on_page((40, 34))
    ui.key(Key.Key_F5, settle=False)
    ui.type("8", settle=False)
    ui.answer(folders / "out")
    ui.canvas.setFocus()
    ui.key(Key.Key_S, CTRL, settle=False)
    ui.qtbot.waitUntil(lambda: ui.header.save_button.text() == "Saved", timeout=60_000)
    gate.set()
    ui.settle()
    assert ui.state.ink is not None and ui.letters[0].label == "8"
    assert (ui.layer(LETTERS).data[window(ui.letters[0].box)] == Tint.CONFIRMED).any()


def test_work_is_unsaved_if_no_draft_can_be_written(start, folders, monkeypatch):
    ui = start()
    monkeypatch.setenv("HNB_DATA_DIR", str(folders / "generated.png"))  # not a folder
    ui.open(folders / "release-0.1")
    ui.on_page((40, 34))
    ui.type("R")
    assert ui.inspector.unsaved_work()
    ui.settle()
    assert "Save the page" in ui.message
    ui.header.pages.setFocus()
    ui.key(Key.Key_S, CTRL)
    assert not ui.inspector.unsaved_work()


def test_a_folder_for_results_need_not_exist(qtbot, tmp_path):
    qtbot.addWidget(dialog := FolderDialog(None, "Save", "", tmp_path / "results"))
    dialog.show()
    qtbot.keyClicks(dialog.field, "new\r")
    assert dialog.result() and dialog.folder() == tmp_path / "new"
