"""From a scan in the window to its letters."""

from pathlib import Path
from unittest.mock import Mock

import matplotlib
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from qtpy.QtCore import QPoint
from qtpy.QtWidgets import QDialog

from hnb_core.pages.page import find_box
from hnb_core.priors.library import load_library
from hnb_viewer.plugin.readers import read_scan
from tests.viewer.shown import assert_shows_its_trace

FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSerif.ttf")


@pytest.fixture
def page(window):
    """A generated line of four capitals, each about 35 pixels high, on a scaled, moved layer."""
    sheet = Image.new("L", (300, 110), 215)
    for place, letter in enumerate("HERB"):
        ImageDraw.Draw(sheet).text((30 + 60 * place, 30), letter, 40, ImageFont.truetype(FONT, 48))
    layer = window.viewer.add_image(np.array(sheet), name="page", scale=(2, 2), translate=(9, 30))
    window.qtbot.waitUntil(lambda: window.open_page("Letters") is not None)
    window.settle()
    return layer


def drag(window, layer, *points):
    window.drag(*[layer.data_to_world(point) for point in points])


def answer(window):
    assert window.explorer.cycle == 0
    window.click(window.transport.end)
    return window.moment.problem.label(window.moment.focus)


def test_a_box_or_a_click_starts_a_search(window, page):
    pixels = page.data.copy()
    drag(window, page, (34, 146), (50, 170), (80, 192))
    assert not window.layer("segmentation").data.any()
    assert len(window.moment.problem) == 471_900 and answer(window) == "R"
    assert window.layer("segmentation").data.any()
    assert_shows_its_trace(window)
    tab = window.tab("Letters")
    assert tab.rivals.cards[0].text().startswith("R: ")
    window.click(tab.rivals.cards[1])
    assert window.moment.picks.selected == tab.rivals.readings[1].hypothesis

    window.press("u")
    window.drag(page.data_to_world((56, 98)), settle=False)
    window.click(window.transport.end)  # even before the new search has opened
    assert ": E #" in window.message and "Only capitals were tried" in window.message
    window.choose(tab.form.alphabet, "digits")
    assert window.moment.problem.classes == tuple("0123456789")
    np.testing.assert_array_equal(page.data, pixels)


def test_a_clicked_letters_box_is_found_once(window, page, monkeypatch):
    finder = Mock(wraps=find_box)
    monkeypatch.setattr("hnb_core.pages.page.find_box", finder)
    window.drag(page.data_to_world((56, 98)))
    window.choose(window.tab("Letters").form.alphabet, "digits")
    assert window.moment.problem.classes == tuple("0123456789") and finder.call_count == 1
    assert not window.layer("box round a letter").data


def test_a_capital_of_a_real_page(window, shared_data):
    ((pixels, properties, _),) = read_scan(shared_data / "pages" / "browned.tif")
    layer = window.viewer.add_image(pixels, **properties)
    window.qtbot.waitUntil(lambda: window.session.letter_tool.armed)
    window.settle()
    window.session.view.look_at(np.array([[200, 150], [350, 350]]))
    drag(window, layer, (246, 220), (270, 240), (294, 266))
    assert answer(window) == "D" and len(window.layer("box round a letter").data) == 1


def test_reading_a_page(window, page, tmp_path):
    tab = window.tab("Letters")
    window.click(tab.read)
    assert "".join(window.layer("page: readings").features["reading"]) == "HERB"
    assert set(np.unique(window.layer("page: letters").data)) == {0, 1, 2, 3, 4}
    table = tab.page.table
    gaps = [float(table.item(row, 2).text()) for row in range(4)]
    assert gaps == sorted(gaps)
    window.click(table.viewport(), QPoint(10, 30))
    assert answer(window) == table.item(1, 0).text()
    window.answer(tmp_path)
    window.click(tab.page.save)
    assert {"letters.csv", "page.xml", "mask.png"} <= {path.name for path in tmp_path.iterdir()}


def test_scribbles_teach_the_field(window, page):
    tab = window.tab("Letters")
    column = int(np.argmax((page.data[45:70] < 50).all(axis=0))) + 2
    window.click(tab.ink)
    drag(window, page, (46, column), (66, column))
    assert "some paper too" in window.message
    window.click(tab.paper)
    drag(window, page, (10, 20), (10, 120))
    learned = window.layer("BF learned").data
    assert learned[page.data < 50].min() > 0.9 and learned[page.data > 200].max() < 0.1
    assert window.session.letter_tool.scribbles.field_of(page) is learned
    window.click(tab.automatic)
    assert window.session.letter_tool.scribbles.field_of(page) is None


def test_building_and_teaching_a_library(window, page, tmp_path):
    priors, path = window.tab("Letters").priors, tmp_path / "own.hnbp"
    window.qtbot.keyClicks(priors.characters, "HR")
    window.answer(FONT, path, path)
    window.click(priors.fonts)
    assert "own.hnbp" in priors.current.text()
    drag(window, page, (34, 86), (50, 100), (80, 130))
    assert answer(window) in "HR"

    window.click(priors.correct)
    before = window.session.correction.mask()
    window.drag(*window.tile("scan").to_world(np.array([[20, 20], [20, 30]])))
    assert window.session.correction.mask().sum() > before.sum()
    priors.letter.setText("Ê")
    window.click(priors.learn)
    assert set(load_library(path).labels) == {"H", "R", "Ê"}
    window.press("u")
    drag(window, page, (34, 86), (50, 100), (80, 130))
    assert answer(window) == "Ê"
    window.click(priors.gallery)
    assert priors.findChild(QDialog).close()
