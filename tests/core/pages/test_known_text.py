"""Reading a generated page with transcriptions as other programs write them."""

import numpy as np
import pytest
from PIL import Image

from hnb_core import InputError, open_page, read_page
from hnb_core.pages.labelled_pages import page_glyphs
from hnb_core.pages.reading.line_matching import match_lines
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.pages.transcriptions.placement import placed_on
from hnb_core.support.errors import catch_notes
from tests.core.pages.other_programs import LINES, alto, alto_line, page_line, page_xml, sheet

TEXT = "\n".join(LINES)


@pytest.fixture
def read(tmp_path):
    def run(text, name="a.xml", image=None, **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        with catch_notes():
            return read_page(sheet() if image is None else image, text=tmp_path / name, **options)

    return run


@pytest.mark.parametrize("width", [0, 5])
def test_slivers_are_not_taken_for_letters(read, tmp_path, width):
    page = read(alto("".join(alto_line(i, sliver=width) for i in range(3))))
    assert page.text() == TEXT and not page.warnings
    assert np.median([x.box[3] - x.box[1] for x in page.letters]) > 12
    with pytest.raises(InputError, match="no labelled glyphs with outlines"):
        page_glyphs(tmp_path / "a.xml")


def test_every_printed_character_is_a_letter_or_is_counted(read):
    texts = "The \uf1a7ine mil\u00adler\u200d kept", "a book of up\u00ad", LINES[2] + " ?!"
    page = read(page_xml(*(page_line(i, text) for i, text in enumerate(texts))))
    assert page.text().splitlines() == ["The \uf1a7ine miller kept", *LINES[1:]]
    assert page.warnings == (
        "no ink was found for 2 of the transcription's 45 characters, in its line l2",
    )


def test_omitted_lines_are_noted_and_show_as_unread(read):
    page = read(page_xml(page_line(0)))
    assert page.text() == LINES[0]
    assert any("2 lines of print lies outside" in warning for warning in page.warnings)
    assert page.unread()[90:].sum() > 0.9 * (sheet()[90:] < 128).sum()


def test_baselines_do_for_outlines_and_stray_lines_do_no_harm(read):
    strays = (
        '<TextLine id="off"><Coords points="5,900 50,900 50,930"/></TextLine>'
        '<TextLine id="nowhere"><TextEquiv><Unicode>lost</Unicode></TextEquiv></TextLine>'
    )
    page = read(page_xml(*(page_line(i, outline=False) for i in range(3)), strays))
    assert page.text() == TEXT
    assert len(page.warnings) == 1 and "its line nowhere" in page.warnings[0]


@pytest.mark.parametrize("scale", [1, 0.85])
def test_alto_that_states_no_unit(tmp_path, scale):
    (tmp_path / "a.xml").write_text(alto(alto_line(1, scale=scale), unit="", scale=scale))
    (line,) = placed_on(read_transcription(tmp_path / "a.xml"), sheet(), None, 0).lines
    assert np.abs(np.subtract(line.box, (85, 30, 135, 570))).max() <= 2


def test_alto_in_the_order_of_its_lines(tmp_path):
    order = '<ReadingOrder><OrderedGroup><ElementRef REF="l1 l2"/><ElementRef REF="l0"/>'
    blocks = f'{alto_line(2)}{alto_line(0)}</TextBlock><TextBlock ID="c">{alto_line(1)}'
    text = alto(blocks).replace("<Layout>", f"{order}</OrderedGroup></ReadingOrder><Layout>")
    (tmp_path / "a.xml").write_text(text)
    assert [line.id for line in read_transcription(tmp_path / "a.xml").lines] == ["l1", "l2", "l0"]


def test_page_xml_of_several_pages(tmp_path):
    first, second = page_xml(page_line(0)), page_xml(page_line(1))
    (tmp_path / "a.xml").write_text(first.replace("</PcGts>", second[second.index("<Page ") :]))
    texts = [read_transcription(tmp_path / "a.xml", n).lines[0].text for n in range(2)]
    assert texts == list(LINES[:2])
    with pytest.raises(InputError, match="no page 2"):
        read_transcription(tmp_path / "a.xml", 2)


@pytest.mark.parametrize(("orientation", "turns"), [(6, 1), (3, 2), (8, 3)])
def test_a_transcription_of_the_pixels_as_stored_comes_in_and_goes_back(
    tmp_path, orientation, turns
):
    stored, exif = np.rot90(sheet(), turns), Image.Exif()
    exif[274] = orientation
    Image.fromarray(stored).save(tmp_path / "a.png", exif=exif)
    lines = []
    for i, text in enumerate(LINES):
        band = np.zeros(sheet().shape, bool)
        band[25 + 60 * i : 75 + 60 * i] = True
        pixels = np.argwhere(np.rot90(band & (sheet() < 200), turns))
        lines.append(page_line(i, text, box=(*pixels.min(axis=0), *pixels.max(axis=0))))
    (tmp_path / "a.xml").write_text(page_xml(*lines, shape=stored.shape))
    page = open_page(tmp_path / "a.xml")
    assert page.text() == TEXT and max(letter.doubt for letter in page.letters) < 0.5
    page.save(tmp_path / "out")
    back = read_transcription(tmp_path / "out" / "page.xml")
    covered = np.zeros(stored.shape, bool)
    for top, left, bottom, right in (glyph.box for glyph in back.glyphs):
        covered[top:bottom, left:right] = True
    assert covered[stored < 128].mean() > 0.98 and covered.mean() < 0.25


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_plain_text_in_usual_encodings(tmp_path, encoding, end):
    (tmp_path / "a.txt").write_bytes(end.join(["", "Grüße", " ", "<a> b", "\f"]).encode(encoding))
    with catch_notes() as notes:
        lines = read_transcription(tmp_path / "a.txt").lines
    assert [(line.id, line.text) for line in lines] == [("2", "Grüße"), ("4", "<a> b")]
    assert ["Windows-1252" in text for text in notes] == [True] * (encoding == "cp1252")


@pytest.mark.parametrize("data", [b"PK\x03\x04word", b"{\\rtf1 a}", "é".encode() + b"\xe9"])
def test_what_is_not_plain_text_is_refused(read, data):
    with pytest.raises(InputError, match="UTF-8"):
        read(data, "a.txt")


def test_plain_text_labels_its_lines_even_those_that_read_otherwise(read):
    text = TEXT.replace(LINES[1], "ж жжжж жж жж-")
    page = read(f"another page\f{text}", "a.txt", page=1)
    assert page.text() == text and not page.warnings


def test_plain_text_with_other_lines_than_the_page(read):
    page = read(f"Chapter 12\n{LINES[0]}\n{LINES[2].replace('v', 'u')}\n", "a.txt")
    assert page.text() == TEXT.replace("v", "u")
    assert "for its line 1" in page.warnings[0] and "page's line 1" in page.warnings[1]
    with pytest.raises(InputError, match="1 lines of text and the page has 3"):
        read(" ".join(LINES * 2), "a.txt")


def test_a_drop_capital_takes_the_first_letter_of_its_line(tmp_path):
    (tmp_path / "a.txt").write_text("Barley is sown\nin the spring")
    text = read_transcription(tmp_path / "a.txt")
    lines = match_lines(text, ["8", "arleyissowu", "iuthespring"], [True, False, False])
    assert [line.text for line in lines] == ["B", "arley is sown", "in the spring"]
