"""What comes in as PAGE or ALTO goes back whole, with only glyphs and the user's edits added."""

import re

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from hnb_core import open_page
from hnb_core.pages.labelled_pages import page_glyphs
from hnb_core.pages.storage.exchange.revision import characters, revise
from hnb_core.pages.transcriptions import read_transcription
from hnb_core.support.errors import catch_notes
from tests.core.pages.other_programs import (
    LINES,
    alto,
    alto_line,
    assert_valid_page,
    column,
    coords,
    equiv,
    losses,
    page_line,
    page_xml,
    sheet,
)

WRITTEN = " The \ufb01ne  mille\u0301r\u200d kept ?"  # The last character is not printed.
TAG = "readingOrder {index:0;} person {offset:16; length:5;}"


@pytest.fixture
def opened(tmp_path):
    def run(text, name="a.xml"):
        Image.fromarray(sheet()).save(tmp_path / "a.png")
        (tmp_path / name).write_text(text, "utf-8")
        page = open_page(tmp_path / "a.png")
        with catch_notes():
            page.read(text=tmp_path / name)
        page.save(tmp_path / "out")
        return open_page(tmp_path / "out")

    return run


def at(page, line, index):
    middle = (column(LINES[line], index) + column(LINES[line], index + 1)) / 2
    return page.state.index_at((50 + 60 * line, middle))


def add(page, line, index):
    left, right = column(LINES[line], index), column(LINES[line], index + 1)
    page.label(page.add((25 + 60 * line, left, 75 + 60 * line, right)), LINES[line][index])


def saved(page, tmp_path, name="page.xml"):
    page.save(tmp_path / "out")
    return read_transcription(tmp_path / "out" / name)


def rich_page():
    order = (
        '<ReadingOrder><OrderedGroup id="order"><RegionRefIndexed index="0" regionRef="body"/>'
        '<RegionRefIndexed index="1" regionRef="table"/></OrderedGroup></ReadingOrder>'
    )
    place = coords(140, 0, 219, 599)
    others = (
        f'<!-- checked --><TableRegion id="table" rows="1">{place}<TextRegion id="r0">{place}'
        f'{page_line(2)}</TextRegion></TableRegion><ImageRegion id="l0_w0">{place}</ImageRegion>'
    )
    lines = page_line(0, WRITTEN, custom=TAG), page_line(1, "a book of up\u00ad")
    text = equiv(f"{WRITTEN}\na book of up\u00ad")
    return page_xml(*lines, text, before=order, after=others)


def test_page_goes_back_whole_and_the_other_formats_have_its_text(opened, tmp_path):
    page = opened(rich_page())
    back = saved(page, tmp_path)
    assert losses(tmp_path / "a.xml", back.path) == []
    assert [(x.text, x.box) for x in back.glyphs] == [(x.label, x.box) for x in page.letters]
    text = (tmp_path / "out" / "page.txt").read_text("utf-8")
    assert text == f"{WRITTEN}\na book of up\u00ad\n\n{LINES[2]}\n"
    as_alto = read_transcription(tmp_path / "out" / "alto.xml")
    assert [x.written.split() for x in as_alto.lines] == [x.written.split() for x in back.lines]
    assert [(x.text, x.box) for x in as_alto.glyphs] == [(x.label, x.box) for x in page.letters]
    assert len(page_glyphs(back.path)) == len(page.letters)
    assert_valid_page(back.path)


def test_an_edit_changes_only_its_characters_and_moves_the_tags(opened, tmp_path):
    page = opened(rich_page())
    page.label(at(page, 0, 0), "Qu")
    page.delete([i for i, letter in enumerate(page.letters) if letter.line == 2])
    back = saved(page, tmp_path)
    new = WRITTEN.replace("T", "Qu")
    assert [line.written for line in back.lines] == [new, "a book of up\u00ad", ""]
    assert back.regions[0].written == f"{new}\na book of up\u00ad"
    assert TAG.replace("16", "17") in back.path.read_text("utf-8")
    assert len(losses(tmp_path / "a.xml", back.path)) == 4  # the tag, two lines and a region
    assert_valid_page(back.path)


def test_reading_again_is_no_edit(opened, tmp_path):
    page = opened(page_xml(page_line(0, "The miller kept"), page_line(1), page_line(2)))
    page.read()
    assert losses(tmp_path / "a.xml", saved(page, tmp_path).path) == []


def test_added_lines_join_the_region_round_them_or_a_new_one(opened, tmp_path):
    page = opened(page_xml(page_line(1, custom="readingOrder {index:0;}")))
    add(page, 0, 0)
    add(page, 2, 0)
    back = saved(page, tmp_path)
    assert [region.text for region in back.regions] == [f"T\n{LINES[1]}", "p"]
    assert re.findall(r"index:(\d)", back.path.read_text("utf-8")) == ["0", "1"]
    assert_valid_page(back.path)


@pytest.mark.parametrize("depth", [1, 2])
def test_a_files_own_words_and_glyphs_stay(opened, tmp_path, depth):
    page = opened(page_xml(*(page_line(i, depth=depth) for i in range(3))))
    assert losses(tmp_path / "a.xml", saved(page, tmp_path).path) == []
    page.label(at(page, 0, 2), "o")
    page.delete([at(page, 1, 0), at(page, 2, 4)])
    back = saved(page, tmp_path)
    texts = ["Tho fine miller kept", "book of up-", "per arms and river"]
    assert [line.written for line in back.lines] == texts
    assert [word.written for word in back.words] == " ".join(texts).split()
    assert [glyph.written for glyph in back.glyphs] == list("".join(texts).replace(" ", ""))
    lost = {"The", "Word1_0", "farms", *LINES} | ({"e", "Glyph2_4"} if depth == 2 else set())
    assert set(losses(tmp_path / "a.xml", back.path)) == lost
    assert_valid_page(back.path)


def test_an_old_version_goes_back_in_its_own_form(opened, tmp_path):
    def as_elements(match):
        points = (pair.split(",") for pair in match[1].split())
        return "<Coords>" + "".join(f'<Point x="{x}" y="{y}"/>' for x, y in points) + "</Coords>"

    text = re.sub("<Baseline.*?>", "", page_xml(page_line(0), version="2010-03-19"))
    back = saved(opened(re.sub('<Coords points="(.*?)"/>', as_elements, text)), tmp_path)
    assert losses(tmp_path / "a.xml", back.path) == [] and len(back.glyphs) > 15
    assert not re.search("points=|conf=", back.path.read_text("utf-8"))


@pytest.mark.parametrize(
    "text",
    [
        '<?xml version="1.0" encoding="mac-roman"?>' + page_xml(page_line(0)),
        alto(alto_line(0)).replace("<alto ", '<alto xmlns:own="C:/my schemas/own.xsd" '),
    ],
    ids=["encoding", "namespace"],
)
def test_a_file_that_can_be_read_but_not_updated_does_not_stop_the_save(opened, tmp_path, text):
    with catch_notes() as notes:
        page = opened(text)
        page.label(0, "Qu")
        lines = [saved(page, tmp_path, name).lines for name in ("page.xml", "alto.xml")]
    assert [(x.id, x.written) for (x,) in lines] == [("l0", LINES[0].replace("T", "Qu"))] * 2
    assert len(notes) == 1 and notes[0].startswith("a.xml cannot be brought up to date")


@pytest.mark.parametrize(
    ("line", "file"),
    [({}, {}), ({"whole": True}, {}), ({"scale": 2}, {"scale": 2, "unit": "mm10", "version": 2})],
)
def test_alto_goes_back_whole(opened, tmp_path, line, file):
    page = opened(alto("".join(alto_line(i, **line) for i in range(3)), **file))
    back = saved(page, tmp_path, "alto.xml")
    assert losses(tmp_path / "a.xml", back.path) == []
    assert bool(back.glyphs) == ("version" not in file)
    assert open_page(back.path).text() == "\n".join(LINES)
    page.label(at(page, 1, 2), "ch")
    page.delete([at(page, 1, 12), *(i for i, x in enumerate(page.letters) if x.line == 2)])
    back = saved(page, tmp_path, "alto.xml")
    assert [line.written for line in back.lines] == [LINES[0], "a chook of up", ""]
    assert len(etree.parse(back.path).findall(".//{*}TextLine[@ID='l2']/{*}String")) == 1


def test_slivers_go_back_as_outlines_under_their_ids(opened, tmp_path):
    page = opened(alto(alto_line(2, sliver=0)))
    back = saved(page, tmp_path, "alto.xml")
    assert [x.id for x in back.glyphs] == [
        x.id for x in read_transcription(tmp_path / "a.xml").glyphs
    ]
    assert [x.box for x in back.glyphs] == [x.box for x in page.letters]


def test_plain_text_goes_back_with_the_lines_that_got_no_ink(opened, tmp_path):
    text = f"{WRITTEN}\nXYZ 12\n{LINES[1]}\n{LINES[2]}\n"
    back = saved(opened(text, "a.txt"), tmp_path)
    assert (tmp_path / "out" / "page.txt").read_text("utf-8") == text
    assert [line.written for line in back.lines] == [WRITTEN, *LINES[1:]]
    assert_valid_page(back.path)


def test_the_files_of_a_later_page_lead_to_that_page(tmp_path):
    first, second = (Image.fromarray(sheet(lines)) for lines in (("wxyz",), LINES))
    first.save(tmp_path / "b c.tif", save_all=True, append_images=[second])
    page = open_page(tmp_path / "b c.tif", 1)
    page.read()
    page.save(tmp_path / "out")
    (tmp_path / "copy").mkdir()
    for name in ("page.xml", "alto.xml"):
        copy = (tmp_path / "out" / name).rename(tmp_path / "copy" / name)
        assert len(page_glyphs(copy)) == len(page.letters)
    assert np.array_equal(open_page(copy).scan.pixels, sheet())
    # A folder of an earlier release has only its table to say so.
    unlinked = re.sub(r"<\?hnb.*?>", "", (tmp_path / "copy" / "page.xml").read_text("utf-8"))
    (tmp_path / "out" / "page.xml").write_text(unlinked, "utf-8")
    assert len(page_glyphs(tmp_path / "out" / "page.xml")) == len(page.letters)


def test_a_real_page_goes_back_whole(shared_data, tmp_path):
    source = shared_data / "books" / "italic-ammolibr" / "2.xml"
    with catch_notes():
        open_page(source).save(tmp_path)
    assert losses(source, tmp_path / "page.xml") == []
    assert_valid_page(tmp_path / "page.xml")


def test_random_edits_give_the_letters_text_and_keep_tags_on_their_word():
    random = np.random.default_rng(0)
    for _ in range(300):
        head, tail = ("".join(random.choice([*"ab \ufb01", "e\u0301"], 8)) for _ in range(2))
        written = f"{head}\U0001d504XYZ{tail}"
        first = characters(written)
        now, marked = list(first), range(first.index("X"), first.index("Z") + 1)
        for i in random.choice(len(first), 2):
            if i not in marked:
                now[i] = random.choice(["", "q", now[i] + "q"])
        revision = revise(written, "".join(first), "".join(now))
        assert "".join(characters(revision.text)) == "".join(now)
        start = len(head) + 2  # The letter before X takes two units of UTF-16.
        tag = revision.moved_tags(f"t {{offset:{start}; length:3;}}")
        offset, length = map(int, re.findall(r"\d+", tag))
        units = revision.text.encode("utf-16-le")[2 * offset : 2 * (offset + length)]
        assert units.decode("utf-16-le") == "XYZ"


@pytest.mark.parametrize(
    ("written", "first", "now", "revised"),
    [
        ("mill.", "mil", "mil.", "mill."),  # A character that had no ink gets some.
        ("a mist, so", "a miſt so", "a miſt to", "a mist, to"),  # The glyphs differ from the text.
        ("a mist", "a miſt", "a mift", "a mift"),
        ("\ufb01\ufb01", "fifi", "fifl", "\ufb01fl"),
    ],
)
def test_revising(written, first, now, revised):
    assert revise(written, first, now).text == revised


def test_tags_move_whatever_the_order_of_their_entries():
    tags = "abbrev {length:2; expansion:x; offset:3} gap {offset:5;} size {length:9;}"
    moved = "abbrev {length:1; expansion:x; offset:4} gap {offset:5;} size {length:9;}"
    assert revise("ab cd", "ab cd", "xab c").moved_tags(tags) == moved


def test_both_parts_of_a_hyphenated_word_follow_an_edit(opened, tmp_path):
    text = alto(alto_line(1) + alto_line(2))
    for part, word in enumerate(("up", "per"), 1):
        text = text.replace(f'"{word}"', f'"{word}" SUBS_TYPE="HypPart{part}" SUBS_CONTENT="upper"')
    page = opened(text)
    page.label(at(page, 2, 1), "a")
    assert saved(page, tmp_path, "alto.xml").data.count(b'SUBS_CONTENT="uppar"') == 2
