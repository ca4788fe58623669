"""Naming a book's sorts, comparing its impressions and writing its specimen, in the window."""

import shutil
from threading import Event

import numpy as np
import pytest
from PIL import Image
from qtpy.QtCore import QPoint, QRect
from qtpy.QtWidgets import QApplication, QMenu

from hnb_core import open_book, open_page
from hnb_core.pages.books import learning
from hnb_core.pages.sorts.sort_files import SORTS
from hnb_viewer.inspector.preferences import data_folder
from hnb_viewer.inspector.sorts.sheets import SortSheet
from tests.core.pages.odd_book import PAGES, members_of, printed
from tests.viewer.inspector.inspector_window import CTRL, SHIFT, Key

D = members_of("d")  # On both pages, it is printed as no font has it.


@pytest.fixture(scope="module")
def read_book(print_lines, tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    for number, lines in enumerate(PAGES):
        Image.fromarray(printed(print_lines, lines)).save(folder / f"{number}.png")
    book = open_book(folder)
    book.read(typeface="roman")
    book.save(folder / "results")
    (folder / "results" / SORTS).unlink()
    return folder / "results"


@pytest.fixture
def results(read_book, tmp_path):
    return shutil.copytree(read_book, tmp_path / "results")


def on_sort_of(ui, member):
    """Click a letter of the page on show, and return the Sorts tab, which goes to its sort."""
    ui.click_letter(ui.letters[member[1]].box)
    tab = ui.tab("Sorts")
    ui.settle()
    return tab


def current(tab):
    return tab.sorts.sorts[tab.sorts.row]


def labels_on(ui, page):
    return {ui.letters[letter].label for number, letter in D if number == page}


def enter(ui, text):
    ui.main.focusWidget().insert(text)  # Qt's tests can type only ASCII.
    ui.key(Key.Key_Return)


def choose(ui, tab, start):
    tab.menu.menu().aboutToShow.emit()
    next(x for x in tab.menu.menu().actions() if x.text().startswith(start)).trigger()
    ui.settle()


def test_a_name_reaches_all_pages_as_one_step_and_is_kept(start, results, tmp_path):
    ui = start()
    ui.open(results)
    misread = labels_on(ui, 0)
    ui.tab("Sorts")
    ui.viewer.layers.clear()  # Opened again, the pages must take the places of their closed selves.
    ui.open(results)
    ui.tab("Letter")
    ui.click_letter(ui.letters[D[0][1]].box)
    ui.type("x")
    tab = on_sort_of(ui, D[1])
    assert sorted(tab.sorts.listing.places.values()) == [1, 2]
    assert sorted(current(tab).members) == D and tab.sorts.row == 0
    enter(ui, "δ")
    assert f"Named {len(D)} letters “δ”, on 2 pages. It leaves 1" in ui.message
    assert labels_on(ui, 0) == {"x", "δ"} and tab.sorts.row == 1
    ui.key(Key.Key_Z, CTRL)
    assert labels_on(ui, 0) == {"x", *misread} and tab.sorts.row == 0
    ui.key(Key.Key_Z, CTRL | SHIFT)
    assert current(tab).confirmed and ui.header.save_button.text() == "Save"
    ui.key(Key.Key_Tab)
    second = current(tab)
    ui.key(Key.Key_Return, settle=False)  # which confirms one reading, and then the next
    ui.key(Key.Key_Return)
    assert [x.confirmed for x in tab.sorts.sorts[:4]] == [True, True, True, False]
    assert tab.sorts.sorts[1].label == second.label
    ui.key(Key.Key_T, CTRL)
    ui.qtbot.keyClicks(ui.main.focusWidget(), "K2")  # The dock closes before Enter is pressed.

    ui.reopen(lambda _: None)
    assert not (results / SORTS).exists()
    ui.click(ui.header.next)
    assert labels_on(ui, 1) == {"δ"}
    tab = ui.tab("Sorts")
    ui.settle()
    assert tab.sorts.sorts[3].tag == "K2"
    ui.key(Key.Key_L, CTRL)
    assert "3 named sorts" in ui.message and " changed" in ui.message
    assert "δ" in ui.session.options["priors"].labels
    ui.key(Key.Key_S, CTRL)
    assert ui.header.save_button.text() == "Saved"
    assert "δ" in open_page(results / "0").text() and open_book(results).sorts()[3].tag == "K2"

    # Names that a script has saved since are replaced only with consent.
    script = open_book(results)
    script.annotate(script.sorts()[0], note="from the script")
    script.save()
    enter(ui, "q")
    ui.key(Key.Key_S, CTRL)
    assert "made elsewhere" in ui.question.text()
    ui.reply("Cancel")
    assert open_book(results).sorts()[0].note == "from the script"

    # The unsaved name follows the results to another place.
    moved = tmp_path / "moved"
    ui.key(Key.Key_S, CTRL)
    ui.reply("Replace")
    ui.settle()
    enter(ui, "w")
    ui.viewer.layers.clear()
    ui.settle()
    results.rename(moved)
    ui.reopen(lambda _: None)
    ui.open(moved)
    tab = ui.tab("Sorts")
    ui.settle()
    assert {"q", "w"} <= {x.label for x in tab.sorts.sorts if x.confirmed}


def test_impressions_are_split_merged_traced_and_written(start, results, tmp_path, monkeypatch):
    ui = start()
    ui.open(shutil.copytree(results, tmp_path / "other"))
    ui.open(results)
    painted, paint = set(), SortSheet.paint_cell
    monkeypatch.setattr(SortSheet, "paint_cell", lambda *a: (painted.add(a[-1]), paint(*a)))
    tab = on_sort_of(ui, D[0])
    tab.sorts.grab()
    assert 0 < len(painted) < tab.sorts.count
    typical_first, count = current(tab).members, tab.sorts.count
    ui.key(Key.Key_Right)
    sheet = tab.impressions
    assert [sheet.member(row) for row in range(sheet.count)] == typical_first[::-1]
    assert tab.comparison.captions[1] == "its sort's mean"
    overlaid = tab.comparison.grab().toImage()
    ui.key(Key.Key_Space)
    first = tab.comparison.grab().toImage()
    ui.key(Key.Key_Space)
    assert overlaid != first != tab.comparison.grab().toImage() and not tab.field.text()

    ui.key(Key.Key_Right, SHIFT)
    ui.type("b")
    assert sheet.count == len(D) - 2 and tab.sorts.count == count + 1
    ui.key(Key.Key_Escape)
    split_off = next(row for row, x in enumerate(tab.sorts.sorts) if x.confirmed)
    assert sorted(tab.sorts.sorts[split_off].members) == sorted(typical_first[-2:])
    tab.sorts.selectionModel().select(
        tab.sorts.model().index(split_off), tab.sorts.selectionModel().SelectionFlag.Select
    )
    ui.click(tab.merge)
    assert sorted(current(tab).members) == D and labels_on(ui, 0) == {"b"}

    ui.tab("Letter")
    ui.click_letter(ui.letters[D[0][1]].box)
    ui.key(Key.Key_F, CTRL)
    ui.settle()
    found = [sheet.member(row) for row in range(len(D))]
    assert tab.isVisible() and found[0] == D[0] and sorted(found) == D
    row = found.index(D[-1])
    ui.click(sheet.viewport(), sheet.visualRect(sheet.model().index(row)).center())
    assert ui.session.snapshot.selected == D[-1][1] and ui.inspector.navigator.position == 3
    assert tab.comparison.captions[:2] == ["the one sought", "p.2 l.2"]
    ui.key(Key.Key_T, CTRL)
    enter(ui, "<d2>")
    assert QApplication.focusWidget() is tab.field
    ui.key(Key.Key_D, CTRL)
    assert sheet.member(0) == D[-1] and "damage" in tab.heading.text()
    tab.scope.activated.emit(0)
    ui.settle()
    assert sheet.answer.listing.keeper.home.name == "other" and sheet.member(0) == D[-1]

    ui.key(Key.Key_Escape)
    choose(ui, tab, "Impressions with a tag")
    assert sheet.count == 1 and tab.notes.tag.text() == "<d2>"
    ui.key(Key.Key_Escape)
    ui.answer(tmp_path / "one.html", tmp_path / "two.html", tmp_path / "crops")
    for entry in ("Write the specimen", "Write it beside", "Export"):
        choose(ui, tab, entry)
    one, two = ((tmp_path / name).read_text("utf-8") for name in ("one.html", "two.html"))
    assert "&lt;d2&gt;" in one and "(second)" in two and "(second)" not in one
    letters = len("".join(sum(PAGES, ())).replace(" ", ""))
    assert len(list((tmp_path / "crops" / "masks").rglob("*.png"))) == letters


def test_a_page_that_is_read_later_takes_the_names(on_book, tmp_path):
    ui = on_book
    tab = ui.tab("Sorts")
    assert tab.read_all.isVisible()
    ui.key(Key.Key_F5)
    on_sort_of(ui, D[0])
    ui.type("d")
    assert "Named" in ui.message
    ui.click(ui.header.next)
    ui.key(Key.Key_Z, CTRL)  # on a page that has no letters yet
    assert "Undid naming" in ui.message
    ui.key(Key.Key_Z, CTRL | SHIFT)
    ui.tab("Letter")
    ui.key(Key.Key_F5)
    ui.settle()
    assert labels_on(ui, 1) == {"d"}
    ui.assert_shows_its_page()
    ui.answer(tmp_path / "results")
    ui.key(Key.Key_S, CTRL)
    saved = open_book(tmp_path / "results").sort_of(D[0])
    assert (saved.label, saved.confirmed, sorted(saved.members)) == ("d", True, D)


def test_the_sheet_and_the_page_show_the_same_sort(start, results):
    ui = start()
    ui.open(results)
    ui.key(Key.Key_L, CTRL)
    assert "nothing to learn" in ui.message and not any(data_folder().glob("drafts/[!.]*"))
    tab = ui.tab("Sorts")
    ui.settle()
    assert (0, ui.session.snapshot.selected) in current(tab).members
    keypad = tab.field.findChild(QMenu)
    keypad.popup(corner := tab.sorts.mapToGlobal(QPoint()))
    assert not keypad.geometry().intersects(QRect(corner, tab.sorts.size()))
    keypad.close()
    tab.search.setText("e")
    on_sort_of(ui, D[0])
    assert sorted(current(tab).members) == D and not tab.search.text()
    ui.key(Key.Key_Right)
    ui.click(tab.large)
    on_sort_of(ui, other := members_of("o")[0])
    assert tab.sorts.isVisible() and other in current(tab).members and not tab.large.isChecked()
    elsewhere = next(row for row, x in enumerate(tab.sorts.sorts) if x.indices[:, 0].all())
    tab.sorts.go_to(elsewhere - 1)
    ui.key(Key.Key_Down)
    assert tab.sorts.row == elsewhere and ui.letter is None
    ui.tab("Letter")
    ui.click_letter(ui.letters[D[0][1]].box)
    ui.type("d")
    ui.key(Key.Key_L, CTRL)  # It reaches the page that has not been shown, with no sort named.
    assert ui.header.pages.itemText(1).endswith("(read)")


def test_names_survive_a_stop_and_a_second_window_and_a_damaged_draft_is_kept(
    start, results, monkeypatch
):
    ui, second = start(), start()
    for window in (second, ui):
        window.open(results)
        on_sort_of(window, D[0])
    ui.type("d")
    begun, stopped, join = Event(), Event(), learning.with_pieces_joined

    def held(*arguments):
        begun.set()
        assert stopped.wait(60)
        return join(*arguments)

    monkeypatch.setattr(learning, "with_pieces_joined", held)
    ui.key(Key.Key_L, CTRL, settle=False)
    ui.qtbot.waitUntil(begun.is_set)
    ui.session.stop()
    stopped.set()
    ui.settle()
    assert ui.message.startswith("Stopped. The pages") and labels_on(ui, 0) == {"d"}
    assert not ui.session.learned_priors.exists() and not ui.inspector.unsaved_work()

    second.type("q")
    assert second.inspector.unsaved_work()[0].startswith("your changes to the sorts")
    second.settle()
    assert "another window" in second.message.lower()

    (draft,) = data_folder().glob(f"books/*/{SORTS}")
    draft.write_bytes(damaged := draft.read_bytes()[:100])
    said = []
    ui.reopen(lambda ui: ui.session.said.connect(lambda text, _: said.append(text)))
    assert any("work on the sorts could not be opened" in text for text in said)
    (aside,) = data_folder().glob(f"books/unreadable-*/{SORTS}")
    assert aside.read_bytes() == damaged and on_sort_of(ui, D[0]).sorts.count


def test_the_planes_of_a_stack_share_their_sorts(start, print_lines):
    planes = [printed(print_lines, lines) for lines in (PAGES[0][:2], PAGES[1])]
    stack = np.full((2, *np.max([x.shape for x in planes], axis=0)), planes[0].max(), np.uint8)
    for number, plane in enumerate(planes):
        stack[number, : plane.shape[0], : plane.shape[1]] = plane
    ui = start()
    ui.choose(ui.tab("Setup").typeface, "roman")
    ui.viewer.add_image(stack)
    tab = ui.tab("Sorts")
    for number in (1, 0):
        ui.inspector.navigator.go_to(number)
        ui.settle()
        ui.key(Key.Key_F5)
    on_sort_of(ui, D[0])
    enter(ui, "δ")
    assert "on 2 pages" in ui.message and sorted(tab.sorts.listing.places.values()) == [1, 2]
    ui.click(ui.header.next)
    assert labels_on(ui, 1) == {"δ"}
