import csv
from concurrent.futures import CancelledError
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import ndimage

from hnb_core import InputError, Search
from hnb_core.files.images import read_image
from hnb_core.files.index import read_index
from hnb_core.letters.runners_up import best_classes
from hnb_core.pages.lines import words_of
from hnb_core.pages.page import find_box, read_page
from hnb_core.pages.page_files import save_page, text_of

LINES = ("Cocoa is Still, Ill.", "VOX COW", "size 1705")


def text(page):
    return [" ".join(map(text_of, words_of(line))) for line in page.lines()]


@pytest.fixture(scope="module")
def printed(print_lines):
    return print_lines(*LINES)


@pytest.fixture(scope="module")
def page(printed):
    return read_page(printed[0])


def test_the_line_tells_c_from_capital_c_and_l_from_capital_i(page, printed):
    assert text(page) == ["Cocoa is Still Ill", "VOX COW", "size 1705"]
    assert np.abs(np.subtract([x.box for x in page.letters], printed[1])).max() <= 2


def test_a_row_opens_the_search_that_read_it(page):
    letter, problem = page.letters[3], page.problem(3)
    result = Search(problem).run()
    assert result.solutions[0].label == letter.label
    assert np.array_equal(result.mask, page.labels() == 4)
    best, rival = best_classes(problem, 2)
    assert (letter.rival, letter.gap) == (rival.label, best.evidence - rival.evidence)


def test_touching_letters_are_cut_apart(print_lines):
    image, _ = print_lines("a hand made", spacing=-3)
    assert ndimage.label(image < 128, np.ones((3, 3)))[1] < 9
    assert text_of(read_page(image, "lower").letters) == "ahandmade"


def test_a_dot_keeps_an_i_from_joining_its_neighbour(print_lines):
    image, _ = print_lines("qui minime", spacing=-2)
    assert text_of(read_page(image, "lower").letters) == "quiminime"


def test_an_underline_joins_no_letters(print_lines):
    image, boxes = print_lines("underhand")
    image[boxes[0][2] - 1 : boxes[0][2] + 2, 30:-30] = 50
    assert text(read_page(image, "lower")) == ["underhand"]


def test_large_light_type_on_dark(print_lines):
    image, boxes = print_lines("Bold", size=260)
    page = read_page(255 - image)
    assert text(page) == ["Bold"]
    assert np.abs(np.subtract([x.box for x in page.letters], boxes)).max() <= 5


@pytest.mark.parametrize("index", [0, 1, 5, 16])
def test_a_click_finds_the_box(printed, index):
    image, boxes = printed
    middle = np.reshape(boxes[index], (2, 2)).mean(axis=0)
    assert np.abs(np.subtract(find_box(image, middle), boxes[index])).max() <= 2


def test_a_click_on_a_huge_letter(print_lines):
    image, boxes = print_lines("H", size=600)
    middle = np.reshape(boxes[0], (2, 2)).mean(axis=0)
    assert np.abs(np.subtract(find_box(image, middle), boxes[0])).max() <= 12


def test_nothing_to_read(printed):
    with pytest.raises(InputError, match="no letter"):
        find_box(printed[0], (3, 3))
    with pytest.raises(InputError, match="point"):
        find_box(printed[0], (-3, 3))
    with pytest.raises(InputError, match="no ink"):
        read_page(np.random.default_rng(0).normal(200, 6, (300, 300)))


def test_progress_and_cancel(printed):
    seen = []
    with pytest.raises(CancelledError):
        read_page(
            printed[0], progress=lambda *step: seen.append(step), cancel=lambda: len(seen) > 1
        )
    assert seen == [(0, 3), (1, 3)]


def test_saved_files(page, tmp_path):
    save_page(page, tmp_path / "out", tmp_path / "a&b.png")
    rows = read_index(tmp_path / "out" / "letters.csv")
    assert [(r.label, r.box) for r in rows] == [(x.label, x.box) for x in page.letters]
    assert rows[0].file.resolve() == tmp_path.resolve() / "a&b.png"
    with (tmp_path / "out" / "letters.csv").open() as file:
        assert float(next(csv.DictReader(file))["gap"]) == round(page.letters[0].gap, 2)
    assert np.array_equal(read_image(tmp_path / "out" / "mask.png") > 0, page.labels() > 0)
    root = ElementTree.parse(tmp_path / "out" / "page.xml")
    assert root.find("{*}Page").get("imageFilename") == "../a&b.png"
    glyphs = root.findall(".//{*}TextLine/{*}Word/{*}Glyph")
    assert [g.findtext("{*}TextEquiv/{*}Unicode") for g in glyphs] == [r.label for r in rows]
    top, left, _, right = rows[0].box
    assert glyphs[0].find("{*}Coords").get("points").startswith(f"{left},{top} {right},{top} ")


def test_a_cluster_reads_the_same(page, printed):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = read_page(printed[0], scheduler=cluster.scheduler_address)
    assert [(x.label, x.box, x.gap) for x in remote.letters] == [
        (x.label, x.box, x.gap) for x in page.letters
    ]


def test_real_lines(shared_data):
    image = read_image(shared_data / "pages" / "browned.tif")[:300]
    listed = [r for r in read_index(shared_data / "pages" / "browned.csv") if r.box[2] < 245]
    letters = read_page(image).letters
    nearest = [min(letters, key=lambda x: np.abs(np.subtract(x.box, r.box)).sum()) for r in listed]
    assert np.mean([x.label == r.label for x, r in zip(nearest, listed, strict=True)]) > 0.9
