"""The parts of the page reader against plain oracles, and reading given ink or a given text."""

import shutil
import subprocess
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from PIL import Image
from scipy.signal import find_peaks
from scipy.special import logit

from hnb_core import InputError, Search
from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.pages.page import read_near, read_page
from hnb_core.pages.reading.baselines import guides_from_ink
from hnb_core.pages.reading.best_path import best_path, shortfalls
from hnb_core.pages.reading.cuts import _valley_depths
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.reading.lattice import Lattice
from hnb_core.pages.reading.matcher import Matcher
from hnb_core.pages.results import Ink
from hnb_core.pages.state import text_of
from hnb_core.priors.shipped import shipped_library
from hnb_core.search.ranking import best_classes
from hnb_core.support.boxes import grow
from hnb_core.support.errors import catch_notes

LINES = ("The harbour master kept a book", "of every ship that came to port")


@pytest.fixture(scope="module")
def printed(print_lines):
    return print_lines(*LINES, spacing=0)


@pytest.fixture(scope="module")
def page(printed):
    return read_page(printed[0])


@pytest.mark.parametrize("seed", range(5))
def test_the_best_path_is_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    starts, stops = np.array([run for run in combinations(range(6), 2) if run[1] - run[0] < 3]).T
    spaced = rng.random(5) < 0.5
    lattice = Lattice([], starts, stops, None, None, None, None, spaced)
    scores, costs = rng.normal(0.3, 1, (len(starts), 2)), rng.random((2, 2, 2))
    paths = [
        path
        for length in range(6)
        for path in combinations(range(len(starts)), length)
        if all(stops[a] <= starts[b] for a, b in pairwise(path))
    ]

    def total(path, states):
        steps = [costs[int(spaced[starts[i]]), :, s] for i, s in zip(path, states, strict=True)]
        paid = [step[states[k - 1]] if k else step.min() for k, step in enumerate(steps)]
        return sum(scores[i, s] for i, s in zip(path, states, strict=True)) - sum(paid)

    best = max(total(p, states) for p in paths for states in product((0, 1), repeat=len(p)))
    assert total(*best_path(lattice, scores, costs)) == pytest.approx(best)
    plain = {path: scores[list(path), 0].sum() for path in paths}
    through = [max(plain[path] for path in paths if i in path) for i in range(len(starts))]
    assert shortfalls(lattice, scores[:, 0]) == pytest.approx(
        max(plain.values()) - np.array(through)
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_depths_of_valleys_are_scipys_prominences(seed):
    values = np.random.default_rng(seed).integers(0, 6, 60).astype(float)
    depths, expected = np.zeros((2, len(values)))
    _valley_depths(values, depths)
    valleys, properties = find_peaks(-values, prominence=0)
    expected[valleys] = properties["prominences"]
    assert np.array_equal(depths, expected)


def test_guides_follow_a_sloping_line(print_lines):
    image, _ = print_lines("a sloping line of many more small letters")
    ink = np.transpose([np.roll(column, i // 40) for i, column in enumerate((image < 128).T)])
    guides = guides_from_ink(ink)
    columns = np.arange(100, image.shape[1] - 100)
    assert np.abs(guides.baseline[columns] - 72 - columns / 40).max() < 2.5
    assert guides.x_height == pytest.approx(22, abs=1.5)


def test_plain_data_reads_the_same_again(page, printed):
    reader = InkReader(printed[0], page.reader.library, page.reader.upright)
    again = reader.read_again(page.letters[::-1], page.text_lines)[::-1]
    assert [(x.label, x.evidence, x.gap) for x in again] == [
        (x.label, x.evidence, x.gap) for x in page.letters
    ]


def test_a_disputed_label_is_doubted_and_bends_no_mask(page):
    e = page.letters[2]
    ink, line = Ink(e.box, e.coverage), page.text_lines[0]
    right, wrong, unknown = (page.reader.read(ink, line, label=label) for label in "eoж")
    assert right.doubt < 0.1 < 0.5 < wrong.doubt <= unknown.doubt == 1
    assert (wrong.label, wrong.rival) == ("o", "e") and wrong.gap < 0
    assert (wrong.mask == e.ink).all() and (unknown.mask == e.ink).all()


def test_the_two_terms_add_up_to_the_evidence(page):
    e, line = page.letters[2], page.text_lines[0]
    relabelled = [page.reader.read(Ink(e.box, e.coverage), line, label=x) for x in "oWж"]
    for letter in (*page.letters[:12], *relabelled):
        terms = page.reader.terms(letter, line)
        expected = [(letter.label, letter.evidence), *letter.runners_up]
        assert [x.label for x in terms] == [label for label, _ in expected]
        assert [x.pixels + x.outline for x in terms] == pytest.approx([x for _, x in expected])


def test_the_pixels_term_is_the_evidence_of_the_paper(page):
    problem = page.problem(2)
    terms = page.reader.terms(page.letters[2], page.text_lines[0])
    for term, reading in zip(terms, best_classes(problem, 5), strict=True):
        field, prior = (logits * problem.unit for logits in problem.patches(reading.hypothesis))
        z = (np.logaddexp(0, logit(EPSILON)) - np.logaddexp(0, prior)).sum()
        assert term.pixels == pytest.approx(z + (field + prior).clip(min=0).sum(), abs=5)
    assert terms[-1].outline < -100


def test_given_ink_is_found_and_split(page):
    a, r = page.letters[4:6]
    both = Ink(a.box, a.coverage).joined(Ink(r.box, r.coverage))
    parts = page.reader.split(both, page.text_lines[0])
    assert [page.reader.read(part, page.text_lines[0]).label for part in parts] == ["a", "r"]
    assert (page.reader.ink_in(a.box).drawn_in(a.box) > 127).sum() == pytest.approx(
        a.ink.sum(), 0.1
    )
    assert page.reader.ink_in((0, 0, 20, 20)) is None


def test_a_click_reads_its_line_as_the_page_does(page, printed):
    letter = page.letters[30]
    point = np.reshape(letter.box, (2, 2)).mean(axis=0)
    near = read_near(printed[0], point)
    clicked = near.letters[near.index_at(point)]
    assert clicked.label == letter.label and np.abs(np.subtract(clicked.box, letter.box)).max() <= 1


def test_a_turned_page_keeps_the_boxes_of_the_input(page, printed):
    with catch_notes():
        turned = read_page(np.rot90(printed[0]))
    assert [text_of(line) for line in turned.lines()] == list(LINES)
    assert (np.rot90(page.labels() > 0) != (turned.labels() > 0)).mean() < 0.003
    assert Search(turned.problem(0), by="class").run().solutions[0].label == "T"


def page_xml(path, image, lines):
    """Write a transcription. A line is its text, and the boxes of glyphs for it or None."""

    def element(tag, box, text, parts=""):
        top, left, bottom, right = np.subtract(box, (0, 0, 1, 1))
        corners = f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}"
        unicode = f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv>"
        return f'<{tag} id="x"><Coords points="{corners}"/>{parts}{unicode}</{tag}>'

    (height, width), body = image.shape, ""
    for number, (text, boxes) in enumerate(lines):
        box = (30 + 72 * number, 20, 90 + 72 * number, width - 20)
        glyphs = "".join(map(element, ["Glyph"] * len(text), boxes or [], text))
        body += element("TextLine", box, text, glyphs and element("Word", box, text, glyphs))
    path.write_text(
        '<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">'
        f'<Page imageFilename="a.png" imageWidth="{width}" imageHeight="{height}">'
        f"{element('TextRegion', (0, 0, height, width), '', body)}</Page></PcGts>",
        "utf-8",
    )
    return path


def test_a_transcription_labels_the_letters_and_its_slips_are_doubted(printed, tmp_path):
    image, boxes = printed
    slipped = "The harbour mastor kept a booж"
    page = read_page(image, text=page_xml(tmp_path / "a.xml", image, [(slipped, None), ("", None)]))
    assert [text_of(line) for line in page.lines()] == [slipped, LINES[1]]
    assert np.abs(np.subtract([x.box for x in page.letters], boxes)).max() <= 4
    assert [x.label for x in page.letters if x.doubt > 0.5] == ["o", "ж"]


def test_glyphs_keep_their_boxes(printed, tmp_path):
    image, boxes = printed
    loose = [grow(box, 2, image.shape) for box in boxes[:3]]
    page = read_page(image, text=page_xml(tmp_path / "a.xml", image, [("Tke", loose)]))
    assert [(x.label, x.box) for x in page.letters] == list(zip("Tke", loose, strict=True))
    assert [x.doubt > 0.5 for x in page.letters] == [False, True, False]


def test_the_text_of_another_page_is_noticed(printed, tmp_path):
    image = printed[0]
    other = page_xml(tmp_path / "a.xml", image, [(LINES[1], None), (LINES[0], None)])
    with catch_notes():
        assert any("do not look like" in x for x in read_page(image, text=other).warnings)
    with pytest.raises(InputError, match=r"a\.xml"):
        read_page(image[:100, :300], text=other)


@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_tesseracts_alto_and_hocr_are_aligned(printed, tmp_path):
    image, boxes = printed
    Image.fromarray(image).save(tmp_path / "a.png")
    command = ["tesseract", "a.png", "a", "--psm", "6", "alto", "hocr", "txt"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    said = (tmp_path / "a.txt").read_text("utf-8").split()
    for name in ("a.xml", "a.hocr"):
        page = read_page(image, text=tmp_path / name)
        assert " ".join(map(text_of, page.lines())).split() == said
        errors = np.abs(np.array([x.box for x in page.letters])[:, None] - boxes).max(axis=2)
        assert (errors.min(axis=0) <= 3).mean() > 0.9


def test_a_matcher_with_more_priors_is_that_of_them_all():
    roman, italic = (shipped_library(name).priors[::20] for name in ("roman", "italic"))
    extended, whole = Matcher(roman, EPSILON).with_priors(italic), Matcher(roman + italic, EPSILON)
    assert extended.priors == whole.priors
    np.testing.assert_array_equal(extended._edges, whole._edges)
