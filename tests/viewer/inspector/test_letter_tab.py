"""What the Letter tab says of a letter, and the search that it opens."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from qtpy.QtCore import QEvent, QPoint
from qtpy.QtGui import QHelpEvent
from qtpy.QtWidgets import QApplication, QLabel, QToolTip

from hnb_core.pages.books.opening import open_page
from hnb_core.pages.geometry import middle_of
from hnb_core.pages.results import DOUBTFUL, UNSURE
from hnb_viewer.common.placement import to_world
from hnb_viewer.common.titles import EXPLORER
from hnb_viewer.explorer.widgets.explorer import session_of
from hnb_viewer.inspector.letter_detail import verdict
from hnb_viewer.inspector.overlay import LETTERS
from tests.core.pages.odd_book import PAGES, mistakes
from tests.viewer.inspector.inspector_window import CTRL, Key


def shown_terms(ui):
    """Return the label, the score and its two terms from each column of the tab."""
    ranking = ui.inspector.letter_tab.ranking
    columns = zip(ranking.cards, ranking.terms["pixels"], ranking.terms["outline"], strict=True)
    texts = [" ".join(cell.text() for cell in column).split() for column in columns]
    return [(name, *(int(x.replace("−", "-").replace(",", "")) for x in xs)) for name, *xs in texts]


def test_one_click_reads_a_letter_of_an_unread_page(on_book, book):
    ui, tab, reference = on_book, on_book.inspector.letter_tab, open_page(book)
    assert ui.main.focusWidget() is tab.field and not tab.buttons["Delete"].isEnabled()
    reference.read(typeface="roman")
    wrong = mistakes(reference, PAGES[0])
    for letter in [x for index, x in enumerate(reference.letters) if index not in wrong][:10]:
        ui.click_letter(letter.box)
        assert (ui.letter.box, tab.reading.text()) == (letter.box, letter.label)
        assert shown_terms(ui)[0][0] == letter.label
    ui.type("%")
    ui.key(Key.Key_L, CTRL)  # Clicked letters teach too, but give the book no sorts.
    assert "from 1 confirmed letter" in ui.message and not ui.session.inspection.sorts.has_sorts
    assert "%" in ui.session.options["priors"].labels and "%" in ui.state.reader.library.labels
    fitted = ui.camera()
    ui.viewer.scene.camera.zoom *= 3
    ui.key(Key.Key_Escape)
    ui.press("h")
    assert ui.camera() == fitted


def test_a_score_is_shown_as_the_pixels_evidence_and_the_outlines_term(on_results):
    ui = on_results
    ui.click_letter(ui.letters[8].box)
    problem = ui.state.problem(8)
    everyone = np.arange(len(problem))
    scores, classes = problem.evidence(everyone), problem.class_of(everyone)
    outlines = problem.fixed_log_prior(everyone) * problem.unit

    def assert_terms_are_the_problems():
        for name, score, pixels, outline in shown_terms(ui):
            best = np.where(classes == problem.classes.index(name), scores, -np.inf).argmax()
            assert (score, outline) == pytest.approx((scores[best], outlines[best]), abs=0.51)
            assert pixels + outline == score

    assert_terms_are_the_problems()
    (first, *_), (second, *_, outline) = shown_terms(ui)[:2]
    assert first == "M" and outline < 0
    picture, ink = ui.session.snapshot.detail.cards[1].picture, problem.scale.rates(problem.field)
    for where, colour in ((ink > 0.9, "white"), (ink > 0.9, "#787878"), (ink < 0.1, "#ff9600")):
        assert np.abs(picture[where] / 255 - to_rgb(colour)).max(axis=1).min() < 0.15
    ui.click(ui.inspector.letter_tab.ranking.cards[1])
    assert (
        ui.letter.label == second
        and "“M” has the best score" in ui.inspector.letter_tab.verdict.text()
    )
    ui.type("o")  # which a search discards at once
    assert_terms_are_the_problems()
    (_, _, *best), (name, _, *own) = shown_terms(ui)[0], shown_terms(ui)[-1]
    gains = ui.session.snapshot.detail.gains
    assert (name, gains.lead.label, gains.rival) == ("o", "o", "M")
    assert gains.lead[1:] == pytest.approx(np.subtract(own, best), abs=2)
    red, green, _ = np.moveaxis(gains.picture.astype(int), -1, 0)
    assert (red - green).clip(min=0).sum() > (green - red).clip(min=0).sum()  # more for the rival
    assert "pixels −" in ui.inspector.letter_tab.gains_caption.text()


def test_a_misread_letter_is_not_called_proved(on_book):
    ui, tab = on_book, on_book.inspector.letter_tab
    ui.key(Key.Key_F5)
    by_doubt = sorted(mistakes(ui, PAGES[0]), key=lambda index: ui.letters[index].doubt)
    for index in (by_doubt[0], by_doubt[-1]):
        ui.click_letter(ui.letters[index].box)
        words = " ".join(label.text() for label in ui.inspector.findChildren(QLabel))
        assert ("ahead of" in words) == (ui.letter.doubt < UNSURE) and "prove" not in words.lower()
        assert ("Check" in tab.verdict.text()) == (ui.letter.doubt >= DOUBTFUL)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Doubt 0.01, fit 0.90. Its score is 143 nats ahead of “Y”."),
        ({"fit": 0.6}, "fit 0.60. No prior fits well."),
        ({"gap": 0.2}, "under a nat ahead of “Y”."),
        ({"doubt": 0.1}, "Unsure: doubt 0.10, fit 0.90. It may be “Y”, or badly cut."),
        ({"doubt": 0.95}, "0.95, fit 0.90. It may be “Y”, or badly cut. Check its label and mask."),
        ({"rival": ""}, "No other class was tried."),
        ({"label": "c", "gap": -9}, "fit 0.90. “e” has the best score."),
        ({"label": "c", "transcribed": True}, "the transcription's. “e” has the best score."),
        ({"confirmed": True}, "Confirmed by you."),
    ],
)
def test_the_verdict(folders, changes, said):
    sure = {"doubt": 0.01, "fit": 0.9, "gap": 143, "rival": "Y"}
    letter = replace(open_page(folders / "version-1").letters[2], **sure | changes)
    assert verdict(letter, "e").endswith(said)


def test_a_watched_search_says_that_it_is_weighted_by_the_outline(on_results):
    ui, box = on_results, on_results.letters[8].box
    ui.click_letter(box)
    ui.key(Key.Key_F4)
    (explorer,) = ui.inspector.others()
    ui.qtbot.waitUntil(lambda: session_of(explorer).controller.run is not None, timeout=240_000)
    assert explorer.cycle == 0 and not ui.inspector.isVisible() and LETTERS not in ui.viewer.layers
    in_sight = [label.text() for label in ui.main.findChildren(QLabel) if label.isVisible()]
    assert any(text.startswith("Each hypothesis is weighted") for text in in_sight)
    explorer.seek(10**6)
    assert session_of(explorer).controller.run.search.run().solutions[0].label == "M"
    ui.press("u")
    assert ui.inspector.isVisible() and ui.letter.box == box
    ui.assert_shows_its_page()


def test_the_status_bar_follows_a_correction_under_the_mouse(on_results):
    ui = on_results
    ui.click_letter(ui.letters[1].box)
    under = to_world(ui.viewer, ui.session.scans.layer, np.array([middle_of(ui.letter.box)]))
    ui.mouse(QEvent.Type.MouseMove, under[0])
    ui.type("0")
    assert ui.main.statusBar().currentMessage().startswith("“0”")


def test_terms_explain_themselves_and_an_empty_inspector_leads_back(on_results, monkeypatch):
    ui, shown = on_results, []
    monkeypatch.setattr(QToolTip, "showText", lambda _, text, *rest: shown.append(text))
    for label in (ui.inspector.footer.legend, ui.tab("Sorts").heading):
        point = QPoint(40, 8)
        QApplication.sendEvent(
            label, QHelpEvent(QEvent.Type.ToolTip, point, label.mapToGlobal(point))
        )
    assert shown[0].startswith("<p><b>Doubt") and shown[1].startswith("<p><b>A sort.")
    assert not ui.header.back.isVisible()
    ui.viewer.layers.clear()
    ui.settle()
    ui.click(ui.header.back)
    assert [x.title for x in ui.inspector.others() if x.active] == [EXPLORER]
