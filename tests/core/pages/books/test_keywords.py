"""The keywords with which a page is opened and read."""

from inspect import Parameter, getmembers, isfunction, signature

import numpy as np
import pytest

from hnb_core import open_page
from hnb_core.pages.books import editable
from hnb_core.pages.page import find_box, read_near, read_page
from hnb_core.support.errors import catch_notes
from tests.core.pages.saved_folders import FOLDERS, copy_folders

BLANK = np.full((9, 9), 200, np.uint8)
METHODS = [method for _, method in getmembers(editable.EditablePage, isfunction)]


def defaults(function, *without):
    parameters = signature(function).parameters
    return {name: parameters[name].default for name in parameters if name not in without}


@pytest.mark.parametrize(
    "call",
    [
        lambda: open_page(BLANK, typefce="roman"),
        lambda: open_page(BLANK).read(typefce="roman"),
        lambda: open_page(BLANK).letter_at((4, 4), typefce="roman"),
        lambda: open_page(FOLDERS / "version-1").add((25, 20, 55, 50), typefce="roman"),
        lambda: read_page(BLANK, typefce="roman"),
    ],
)
def test_a_misspelt_keyword_is_refused_at_the_call(call):
    with pytest.raises(TypeError, match="unexpected keyword argument 'typefce'"):
        call()


def test_no_public_function_takes_just_any_keyword():
    for function in (open_page, read_page, read_near, find_box, *METHODS):
        assert Parameter.VAR_KEYWORD not in {
            x.kind for x in signature(function).parameters.values()
        }


def test_a_page_takes_the_keywords_of_read_page():
    wanted = defaults(read_page, "image", "page")
    assert defaults(editable.EditablePage.read, "self") == wanted
    assert {*defaults(open_page, "source", "page", "image"), "text"} == {*wanted}


def test_the_keywords_of_a_transcription_reach_the_reader(tmp_path):
    folders = copy_folders(tmp_path)
    xml = (folders / "version-1" / "page.xml").read_text("utf-8").replace("../", "")
    (folders / "own.xml").write_text(xml, "utf-8")
    lines = []
    page = open_page(
        folders / "own.xml", typeface="italic", epsilon=0.05, progress=lambda *n: lines.append(n)
    )
    reader = page.state.reader
    assert {prior.typeface for prior in reader.library.priors} - {""} == {"italic"}
    assert reader.epsilon == 0.05 and lines


@pytest.mark.parametrize("source", [BLANK, FOLDERS / "generated.png", FOLDERS / "version-1"])
def test_a_keyword_that_has_no_effect_gets_a_note(source):
    with catch_notes() as notes:
        open_page(source)
        open_page(source, typeface="roman")
    assert len(notes) == 1 and "typeface" in notes[0]
