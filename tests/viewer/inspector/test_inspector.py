"""The Page inspector, by clicks and keys."""

import os
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
import tifffile
from npe2 import PluginManager, PluginManifest
from qtpy.QtCore import QEvent, QPoint
from qtpy.QtGui import QCloseEvent
from qtpy.QtWidgets import QApplication

from hnb_core.files.images import read_image
from hnb_core.pages.books.editable import EditablePage
from hnb_core.pages.books.opening import open_page
from hnb_core.pages.state import middle_of
from hnb_core.priors.library import load_library
from hnb_core.support.boxes import grow, window
from hnb_viewer.common.folder_dialog import FolderDialog
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import Section
from hnb_viewer.common.placement import placement_of, to_world
from hnb_viewer.explorer.widgets.explorer import session_of
from hnb_viewer.inspector.overlay import LETTERS, SCRIBBLES
from hnb_viewer.inspector.pictures import Tint, verdict
from hnb_viewer.inspector.reading_progress import ReadingProgress
from tests.core.pages.odd_book import PAGES, mistakes, printed
from tests.viewer.inspector.inspector_window import CTRL, SHIFT, InspectorWindow, Key, random_action

FOLDERS = Path(__file__).parents[2] / "core" / "pages" / "folders"


@pytest.fixture
def start(make_viewer, qtbot, monkeypatch):
    """Start napari with the inspector. Each window of a test shares its drafts and preferences."""

    def start_():
        viewer = make_viewer()
        if "hnb-viewer" not in PluginManager.instance():
            PluginManager.instance().register(PluginManifest.from_distribution("hnb-viewer"))
        windows.append(InspectorWindow(qtbot, viewer, monkeypatch))
        return windows[-1]

    windows = []
    yield start_
    for window_ in windows:
        window_.close()


@pytest.fixture
def book(print_lines, tmp_path):
    with tifffile.TiffWriter(tmp_path / "book.tif") as file:
        file.write(printed(print_lines, PAGES[0]))
        file.write(np.dstack([printed(print_lines, PAGES[1])] * 3))  # in colour
    return tmp_path / "book.tif"


@pytest.fixture
def folders(tmp_path):
    return Path(shutil.copytree(FOLDERS, tmp_path / "folders"))


def test_inspect_correct_learn_quit_and_resume(start, book, tmp_path):
    ui, truth = start(), "".join(PAGES[0]).replace(" ", "")
    ui.choose(ui.tab("Setup").typeface, "roman")
    ui.tab("Letter")
    ui.canvas.setFocus()
    ui.open(book)
    tab = ui.inspector.letter_tab
    assert ui.main.focusWidget() is tab.field and not tab.buttons["Delete"].isEnabled()
    reference = open_page(book)
    reference.read(typeface="roman")

    for letter in [
        x for x, right in zip(reference.letters, truth, strict=True) if x.label == right
    ][:10]:
        ui.click_letter(letter.box)  # ten letters in ten actions
        assert (ui.letter.box, ui.inspector.letter_tab.reading.text()) == (letter.box, letter.label)
        assert ui.inspector.letter_tab.cards[0].text().startswith(letter.label)

    ui.key(Key.Key_PageDown)
    ui.key(Key.Key_F5)
    assert ui.session.scans.layer.rgb and len(mistakes(ui, PAGES[1])) >= 8
    ui.key(Key.Key_PageUp)
    ui.key(Key.Key_F5)
    for _ in range(3):
        ui.key(Key.Key_Tab)
    ui.click_letter(min(ui.letters, key=lambda letter: letter.doubt).box)
    ui.key(Key.Key_Tab)  # Those that were only looked at have their turn again.
    assert ui.letter.doubt == max(letter.doubt for letter in ui.letters)
    wrong, corrected = mistakes(ui, PAGES[0]), 0
    for index in sorted(range(len(truth)), key=lambda index: -ui.letters[index].doubt):
        if corrected < 20:  # Enter goes on to the next doubtful letter, however fast one types.
            ui.qtbot.keyClicks(ui.main.focusWidget(), wrong.get(index, "") + "\r")
            corrected += index in wrong
    ui.settle()
    assert len(mistakes(ui, PAGES[0])) == len(wrong) - 20
    assert ui.layer(LETTERS).mode == "pan_zoom"  # no typed letter was a key of napari's
    confirmed = [letter for letter in ui.letters if letter.confirmed]
    ui.click(ui.header.learn)
    assert [x for x in ui.letters if x.confirmed] == confirmed and not mistakes(ui, PAGES[0])
    assert "→" in ui.message
    ui.answer(results := tmp_path / "results")  # only once for the book
    ui.key(Key.Key_S, CTRL, settle=False)
    assert ui.header.save_button.text() == "Saving…"
    ui.settle()
    assert ui.header.save_button.text() == "Saved"
    assert open_page(results / "book-0000").text() == "\n".join(PAGES[0])
    ui.click_letter(ui.letters[0].box)
    under = to_world(ui.viewer, ui.session.scans.layer, np.array([middle_of(ui.letter.box)]))
    ui.mouse(QEvent.Type.MouseMove, under[0])
    ui.type("0", settle=False)  # after the save
    assert ui.header.save_button.text() == "Save"
    ui.settle()
    assert ui.main.statusBar().currentMessage().startswith("“0”")

    ui.click(ui.header.next)
    ui.click(ui.header.read)
    assert not mistakes(ui, PAGES[1])
    ui.click(ui.header.save_button)
    colleague = open_page(results / "book-0001")
    assert colleague.text() == "\n".join(PAGES[1])
    colleague.label(0, "x")
    colleague.save(results / "book-0001")
    ui.click(ui.header.save_button)
    assert "holds corrections" in ui.question.text()
    ui.reply("Cancel")
    ui.click_letter(box := ui.letters[3].box)
    ui.viewer.scene.camera.zoom = 3
    ui.type("=", settle=False)
    QApplication.sendEvent(ui.main, QCloseEvent())

    ui = start()
    assert ui.header.pages.currentText() == f"2 of 2 · {tmp_path.name}/book.tif"
    assert ui.viewer.scene.camera.zoom == pytest.approx(3)
    assert (ui.letter.box, ui.letter.label, ui.letter.confirmed) == (box, "=", True)
    ui.click(ui.header.previous)
    assert ui.state.text() == "0" + "\n".join(PAGES[0])[1:] and "restored" in ui.message
    ui.key(Key.Key_S, CTRL | SHIFT)
    assert ui.message.startswith("Saved 1 page. 1 not saved.") and "corrections" in ui.message
    assert open_page(results / "book-0000").text() == ui.state.text()
    setup = ui.tab("Setup")
    assert (setup.typeface.currentText(), setup.library.currentText()) == (
        "roman",
        "Learned from this book",
    )
    assert setup.gallery.sheet.item(0).text().islower()  # The book has no capitals of its own.
    ui.assert_shows_its_page()


def test_corrections_on_a_turned_and_moved_layer_reach_the_files(start, folders):
    ui = start()
    ui.open(folders / "version-1")
    scan, tab, boxes = ui.session.scans.layer, ui.inspector.letter_tab, [x.box for x in ui.letters]
    scan.scale, scan.rotate, scan.affine = (2, 3), 20, [[1, 0, 500], [0, 1, -40], [0, 0, 1]]
    ui.session.overlay.look_at(ui.state.whole, 0.9)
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

    sheet_tab = ui.tab("Class")
    assert len(sheet_tab.sheet.selected_rows()) == 1
    for typed in "Md":
        ui.qtbot.keyClicks(sheet_tab.classes, typed)
        assert sheet_tab.classes.currentText()[0] == typed
    ui.settle()
    ui.key(Key.Key_A, CTRL)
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
    place = ui.inspector.text_tab.align.mapTo(ui.main, QPoint())
    ui.type("a b" * 40)
    assert ui.main.focusWidget().text() == "a b" * 40 and "no space" in ui.message
    assert ui.inspector.text_tab.align.mapTo(ui.main, QPoint()) == place
    ui.type("x")  # which the search discards at once
    detail = ui.session.snapshot.detail
    assert ui.letter.label == "x" and np.ptp(detail.discrete) == np.ptp(detail.semidiscrete) == 255
    ui.key(Key.Key_Z, CTRL)

    ui.viewer.layers.selection.active = ui.layer(LETTERS)
    ui.viewer.layers.save(str(folders / "napari.xml"), selected=True, plugin="hnb-viewer")
    ui.open(folders / "napari.xml")
    assert ui.state.text() == saved.text() and not scan.visible

    ui.tab("Letter")
    ui.click_letter(boxes[8])
    ui.key(Key.Key_F4)
    (explorer,) = ui.inspector.others()
    assert explorer.cycle == 0 and not ui.inspector.isVisible() and LETTERS not in ui.viewer.layers
    explorer.seek(10**6)
    assert session_of(explorer).controller.run.search.run().solutions[0].label == "M"
    ui.press("u")
    assert ui.inspector.isVisible() and ui.letter.box == boxes[8]
    ui.assert_shows_its_page()


def test_the_users_own_layers(start, folders):
    ui, scan, read = start(), read_image(folders / "generated.png"), []

    def chunk(block, block_id=None):
        read.append((block_id, threading.current_thread() is threading.main_thread()))
        pixels = np.full(block.shape, 215, np.uint8)
        if block_id == (10, 10):
            pixels[:130, :210] = scan
        return pixels

    huge = da.zeros((20_480, 20_480), np.uint8, chunks=1024).map_blocks(chunk, meta=scan[:0, :0])
    reduced = [np.full((side, side), 215, np.uint8) for side in (1280, 640)]
    ui.viewer.add_image([huge, *reduced], multiscale=True, contrast_limits=(0, 255), name="huge")
    ui.settle()
    ui.on_page((10_240 + 90, 10_240 + 104))
    assert ui.letter.label == "M" and 0 < len({place for place, _ in read}) <= 9
    assert not any(on_gui_thread for _, on_gui_thread in read)
    assert max(ui.layer(LETTERS).data.shape) <= 4096

    stack = ui.viewer.add_image(np.stack([scan, scan[:, ::-1]]), name="stack")
    ui.settle()
    assert not ui.layer("huge").visible and ui.header.pages.count() == 3
    setup = ui.tab("Setup")
    for section in setup.findChildren(Section):
        section.unfold()
    ui.choose(ui.header.pages, "1 of 2 · stack")
    ink, paper = setup.tools.values()
    stem = int(np.argmax((scan[30:48] < 80).all(axis=0))) + 1.5
    ui.click(ink)
    ui.layer(SCRIBBLES).brush_size = 1
    ui.on_page((32, stem), (46, stem))
    assert "some paper too" in ui.message
    ui.click(paper)
    ui.on_page((10, 20), (10, 120))
    assert ui.session.inspection.page.uses_scribbles
    ui.click(ui.header.next)
    assert ui.viewer.dims.point[0] == 1 and SCRIBBLES not in ui.viewer.layers
    ui.click(ui.header.previous)
    assert set(np.unique(ui.layer(SCRIBBLES).data)) == {0, 1, 2}

    ui.viewer.dims.ndisplay = 3  # where napari cannot paint a flat layer, or draw an empty frame
    ui.viewer.layers.selection.active = ui.layer(SCRIBBLES)
    ui.press("e")  # napari's eraser
    ui.canvas.repaint()
    assert ui.layer(SCRIBBLES).mode == "pan_zoom" and ui.letter is None
    ui.viewer.dims.ndisplay = 2
    ui.session.overlay.look_at(ui.state.whole, 0.9)

    ui.viewer.layers.remove(ui.layer(LETTERS))
    ui.on_page((90, 104))
    assert ui.letter.label == "M"
    ui.assert_shows_its_page()
    ui.viewer.layers.selection.active = stack
    stack.mode, before = "transform", ui.session.snapshot
    ui.on_page((40, 32))
    assert ui.session.snapshot is before  # a tool of napari's starts nothing of ours


def test_libraries_and_saving_while_a_page_is_read(start, folders, font, monkeypatch):
    ui, own = start(), folders / "own.hnbp"
    ui.open(folders / "generated.png")
    setup = ui.tab("Setup")
    setup.findChildren(Section)[0].unfold()
    ui.qtbot.keyClicks(setup.characters, "BMR")
    ui.answer(font, own)
    ui.click(setup.from_files)
    assert setup.library.currentText() == "own.hnbp" and setup.gallery.sheet.count() == 6
    for weight_of_m in (2, 3):  # A font gives each letter in two weights.
        setup.gallery.sheet.item(weight_of_m).setSelected(True)
    ui.click(setup.gallery.remove)
    ui.reply("Remove")
    ui.settle()
    assert load_library(own).labels == ("B", "R") and setup.gallery.sheet.count() == 4

    ui.tab("Letter")
    gate, reading = threading.Event(), EditablePage.read
    monkeypatch.setattr(EditablePage, "read", lambda *a, **k: gate.wait(99) and reading(*a, **k))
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

    monkeypatch.setenv("HNB_DATA_DIR", str(own))  # a file, so no draft can be written
    ui.open(folders / "release-0.1")
    ui.on_page((40, 34))
    ui.type("R")
    assert ui.inspector.unsaved_work()
    ui.settle()
    assert "Save the page" in ui.message
    ui.header.pages.setFocus()
    ui.key(Key.Key_S, CTRL)
    assert not ui.inspector.unsaved_work()


def test_a_poor_fit_is_told_with_the_lead(folders):
    letter = replace(open_page(folders / "version-1").letters[2], fit=0.6, evidence=600, rival="Y")
    clear, close = (verdict(replace(letter, gap=gap), letter.label) for gap in (143, 1.2))
    assert "No prior fits" in clear and "143 nats ahead" in clear and "Check" not in clear
    assert "No prior fits" in close and "1 nat ahead" in close and "Check" in close


@pytest.mark.parametrize("text", [None, "version-1/page.xml"])
def test_a_readings_progress_grows_until_its_end(folders, text):
    progress, shares = ReadingProgress(job := Job(""), aligning=bool(text)), []
    open_page(folders / "generated.png").read(
        text=text and folders / text,
        typeface="roman",
        progress=progress.count,
        cancel=lambda: progress.cancelled() or shares.append(job.share),
    )
    assert shares == sorted(shares) and shares[-3] < shares[-2] < shares[-1] < 1


def test_a_folder_for_results_need_not_exist(qtbot, tmp_path):
    qtbot.addWidget(dialog := FolderDialog(None, "Save", "", tmp_path / "results"))
    dialog.show()
    qtbot.keyClicks(dialog.field, "new\r")
    assert dialog.result() and dialog.folder() == tmp_path / "new"


def test_a_random_walk(start, book):
    ui = start()
    ui.choose(ui.tab("Setup").typeface, "roman")
    ui.open(book)
    ui.click(ui.header.read)
    rng = np.random.default_rng(int(os.environ.get("HNB_SEED", 0)))
    for step in range(int(os.environ.get("HNB_WALK", 60))):
        random_action(ui, rng)
        if step % 4 == 3:
            ui.settle()
            ui.assert_shows_its_page()
