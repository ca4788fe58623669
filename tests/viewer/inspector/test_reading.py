"""The priors that pages are read with, and a reading's progress."""

import pytest
from qtpy.QtCore import Qt

from hnb_core.pages.books.opening import open_page
from hnb_core.priors.library import load_library
from hnb_viewer.common.jobs import Job
from hnb_viewer.common.parts import Section
from hnb_viewer.inspector.reading import ReadingProgress


def test_a_library_is_built_from_a_font_and_copied_without_a_prior(start, folders, font):
    ui, own = start(), folders / "own.hnbp"
    ui.open(folders / "generated.png")
    setup = ui.tab("Setup")
    setup.findChildren(Section)[0].unfold()
    ui.qtbot.keyClicks(setup.characters, "BMR")
    ui.answer(font, own)
    ui.click(setup.from_files)
    assert setup.library.currentText() == "own.hnbp"
    assert load_library(own).labels == ("B", "M", "R")
    setup.findChildren(Section)[2].unfold()
    ui.settle()
    priors = setup.priors.list
    for item in priors.findItems("M", Qt.MatchFlag.MatchExactly):
        ui.click(priors.viewport(), priors.visualItemRect(item).center())
    ui.answer(own)
    ui.click(setup.priors.copy)
    assert load_library(own).labels == ("B", "R")
    assert not priors.findItems("M", Qt.MatchFlag.MatchExactly)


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


def test_plain_text_is_aligned_from_the_dialog(start, folders):
    text = "Ж" + open_page(folders / "version-1").text()[1:]
    (folders / "lines.txt").write_text(text, "utf-16")
    ui = start()
    ui.open(folders / "generated.png")
    ui.answer(folders / "lines.txt")
    ui.click(ui.tab("Text").align)
    ui.settle()
    assert ui.state.text() == text
