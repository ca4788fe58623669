"""What makes a letter on a page doubtful."""

from dataclasses import replace
from statistics import mode

import numpy as np
import pytest

from benchmarks.scans import books_in
from hnb_core import InputError, catch_notes, read_page
from hnb_core.pages.reading.doubt import doubt_of, name_doubt
from hnb_core.pages.results import DOUBTFUL, UNSURE
from hnb_core.priors.library import Library, load_library
from hnb_core.search.ranking import Reading
from tests.core.pages.reading.worn_print import SERIF, TIMES, worn_print

ENGLISH = (
    "the harbour master kept a book\nof every ship that came to port\nand all that she carried"
)
GREEK = "ἄνδρα μοι ἔννεπε μοῦσα πολύτροπον\nπλάγχθη ἐπεὶ τροίης ἱερὸν πτολίεθρον"


def read(text, *look):
    with catch_notes():
        return read_page(worn_print(text, *look))


def test_doubt_rises_with_a_weak_fit_a_close_runner_up_and_a_close_cut():
    def doubt(fit=0.9, rival="c", rival_fit=0.0, cut_margin=np.inf):
        return doubt_of(Reading("e", 0, fit), [Reading(rival, 1, rival_fit)], 1, cut_margin)

    assert min(doubt(fit=0.7), doubt(rival_fit=0.85), doubt(cut_margin=0)) > 2 * doubt()
    assert doubt(rival="é", rival_fit=0.85) == doubt() < UNSURE


def test_a_name_is_doubtful_if_another_is_close_or_if_it_fits_poorly():
    assert name_doubt(0.7, 0.1) < UNSURE
    assert min(name_doubt(0.55, 0.01), name_doubt(0.4, np.inf)) > DOUBTFUL


def test_a_form_that_no_font_has_gains_no_certainty_from_its_own_average():
    text = "the old lord held all\nthe mild child did nod\nand told odd bold deeds"
    page = read(text.replace("d", "λ"), SERIF, 4)
    # The letters are read by themselves here, so the merit of their words plays no part.
    letters = page.reader.read_again(page.letters, page.text_lines)
    name = mode(x.label for x in letters if x.label not in text)
    odd = [x for x in letters if x.label == name]
    assert len(odd) >= 8 and min(x.fit for x in odd) > 0.8
    assert min(x.doubt for x in odd) >= DOUBTFUL
    assert max(x.doubt for x in letters if x.label == "e") < UNSURE


def test_words_in_another_script_are_doubtful_and_get_a_note():
    page = read(f"{ENGLISH}\n{GREEK}\nhe wrote φιλοσοφίας in the margin", SERIF, 2)
    doubtful = [[x.doubt >= DOUBTFUL for x in line] for line in page.lines()]
    assert np.mean(np.concatenate(doubtful[:3])) < 0.05
    assert np.mean(np.concatenate(doubtful[3:5])) > 0.8
    assert all(doubtful[5][7:-11]) and not any(doubtful[5][:7])
    assert any("another script" in warning for warning in page.warnings)


def test_a_page_that_is_all_in_another_script_is_doubtful():
    page = read(GREEK, SERIF, 2)
    assert np.mean([x.doubt >= DOUBTFUL for x in page.letters]) > 0.8
    assert any("another script" in warning for warning in page.warnings)


def test_worn_print_is_not_taken_for_another_script():
    assert not read(ENGLISH, TIMES, 1, 0.25).warnings


def test_greek_beside_english_gets_a_note(shared_data):
    with catch_notes():
        page = read_page(shared_data / "other-print/greek-commentary/1.png")
    verse = [x for x in page.letters if 180 < x.box[0] < 760 and 170 < x.box[1] < 1120]
    assert np.mean([x.doubt >= DOUBTFUL for x in verse]) > 0.85
    assert any("another script" in warning for warning in page.warnings)


def test_worn_black_letter_gets_no_note(shared_data):
    scan = books_in(shared_data / "books/black-sbb688")[0].other_truth.find_image()
    with catch_notes():
        assert not any("another script" in warning for warning in read_page(scan).warnings)


def test_a_priors_doubt_is_saved(tmp_path):
    prior = load_library().priors[0]
    Library((replace(prior, doubt=0.25), prior)).save(tmp_path / "a.hnbp")
    assert [x.doubt for x in load_library(tmp_path / "a.hnbp").priors] == [0.25, 0]
    with pytest.raises(InputError, match="has the doubt"):
        replace(prior, doubt=np.nan)
