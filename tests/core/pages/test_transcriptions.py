import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from hnb_core import InputError
from hnb_core.files.images import write_image
from hnb_core.pages.transcriptions import is_page_xml, read_transcription
from hnb_core.pages.transcriptions.placement import placed_on

PAGE = """<?xml version="1.0" encoding="UTF-8"?>
<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
<Page imageFilename="scans/a.png" imageWidth="100" imageHeight="60">
<ReadingOrder><OrderedGroup id="g">
  <RegionRefIndexed index="1" regionRef="second"/>
  <OrderedGroupIndexed index="0" id="h"><RegionRefIndexed index="0" regionRef="table"/>
  </OrderedGroupIndexed>
</OrderedGroup></ReadingOrder>
<TextRegion id="second"><Coords points=""/>
  <TextLine id="b"><Coords><Point x="5" y="40"/><Point x="49" y="49"/></Coords>
    <TextEquiv index="2"><Unicode>wrong</Unicode></TextEquiv>
    <TextEquiv index="1"><Unicode>u\u0308ber</Unicode></TextEquiv></TextLine>
</TextRegion>
<TableRegion id="table"><TextRegion id="cell"><Coords points="5,5 49,5 49,19 5,19"/>
  <TextLine id="a"><Coords points="5,5 49,5 49,19 5,19"/><Baseline points="5,17 49,16"/>
    <Word id="w"><Coords points="5,5 29,19"/>
      <Glyph id="i"><Coords points="5,5 9,19"/><TextEquiv conf="0.5"><Unicode>i</Unicode>
      </TextEquiv></Glyph>
      <Glyph id="ch"><Coords points="10,5 29,19"/><TextEquiv><Unicode>\uf502</Unicode>
      </TextEquiv></Glyph>
    </Word></TextLine>
</TextRegion></TableRegion></Page></PcGts>"""

ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><MeasurementUnit>pixel</MeasurementUnit></Description>
<Layout><Page WIDTH="100" HEIGHT="60"><PrintSpace><TextBlock ID="r">
<TextLine ID="a" HPOS="5" VPOS="5" WIDTH="45" HEIGHT="15" BASELINE="5 17 49 16">
<Shape><Polygon POINTS="5 5 50 5 50 20 5 20"/></Shape>
<String CONTENT="i\uf502"/><SP/><String CONTENT="ge"/><HYP CONTENT="-"/>
</TextLine></TextBlock></PrintSpace></Page></Layout></alto>"""

HTML = """<!DOCTYPE html><html><head><meta charset=utf-8></head><body>
<div class=ocr_page title="bbox 0 0 100 60"><p>
<span class=ocr_line title="bbox 5 5 50 20; baseline 0 -3">a&nbsp;&amp; <b>b</b></span><br>
</div></body></html>"""


def read(tmp_path, text, encoding="utf-8", shape=None, **options):
    (tmp_path / "text.xml").write_text(text, encoding)
    parsed = read_transcription(tmp_path / "text.xml", **options)
    return placed_on(parsed, np.zeros(shape), None, 0) if shape else parsed


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16"])
def test_page_xml(tmp_path, encoding):
    page = read(tmp_path, PAGE.replace("UTF-8", encoding), encoding)
    assert is_page_xml(page.path)
    assert [(line.text, line.box) for line in page.lines] == [
        ("ich", (5, 5, 20, 50)),
        ("über", (40, 5, 50, 50)),
    ]
    assert page.lines[0].baseline == ((17, 5), (16, 49))
    assert [glyph.text for glyph in page.glyphs] == ["i", "ch"]


def test_alto(tmp_path):
    (line,) = read(tmp_path, ALTO).lines
    assert (line.text, line.box, line.baseline) == ("ich ge-", (5, 5, 20, 50), ((17, 5), (16, 49)))
    assert not is_page_xml(tmp_path / "text.xml")
    (line,) = read(tmp_path, ALTO.replace("pixel", "mm10"), shape=(120, 200)).lines
    assert line.box == (10, 10, 40, 100)


def test_hocr_that_is_not_xml(tmp_path):
    (line,) = read(tmp_path, HTML).lines
    assert (line.text, line.box, line.baseline) == ("a & b", (5, 5, 20, 50), ((17, 5), (17, 50)))


def test_hocr_in_a_code_page_keeps_its_accents(tmp_path):
    with pytest.warns(UserWarning, match="read as Windows-1252, which gives é"):
        (line,) = read(tmp_path, HTML.replace("<b>b", "<b>é"), "cp1252").lines
    assert line.text == "a & é"


@pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
def test_what_tesseract_writes(tmp_path):
    image, font = Image.new("L", (400, 130), 255), ImageFont.load_default(36)
    ImageDraw.Draw(image).text((20, 15), "the harbour master\nkept a book", 0, font)
    image.save(tmp_path / "a.png")
    command = "tesseract a.png a -c hocr_char_boxes=1 hocr alto"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    hocr, alto = (read_transcription(tmp_path / f"a.{kind}") for kind in ("hocr", "xml"))
    for text in (hocr, alto):
        assert [line.text for line in text.lines] == ["the harbour master", "kept a book"]
        assert text.find_image() == tmp_path / "a.png"
        assert text.shape == (130, 400)
    assert [word.box for word in hocr.words] == [word.box for word in alto.words]
    assert "".join(glyph.text for glyph in hocr.glyphs) == "theharbourmasterkeptabook"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "malformed"),
        (PAGE[:-30], "malformed"),
        (HTML[:-30], "malformed"),
        (HTML.replace("<b>b", "<b>\x01"), r"line 3 has the unprintable character U\+0001"),
        ("<TEI/>", "not PAGE, ALTO or hOCR"),
        ("<html/>", "not hOCR"),
        ('<!DOCTYPE alto [<!ENTITY a "b">]><alto>&a;</alto>', "entities"),
        ('<!DOCTYPE html [<!ENTITY a SYSTEM "other.txt">]><html>&a;</html>', "entities"),
        ("<alto>" + "<a/>" * 600_000 + "</alto>", "too large"),
        (PAGE.replace("10,5", "nan,5"), "not a list of coordinates"),
        (PAGE.replace('imageWidth="100"', 'imageWidth="200"'), "for another image"),
        (ALTO.replace("5 5 50 5 50 20 5 20", "5 65 50 65 50 80 5 80"), "for another image"),
    ],
    ids=range(12),
)
def test_what_cannot_be_used_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, shape=(60, 100))


def test_finding_the_image(tmp_path):
    (tmp_path / "page").mkdir()
    page = read(tmp_path / "page", PAGE)
    with pytest.raises(InputError, match=r"scans/a\.png"):
        page.find_image()
    for name in ("page/text.tif", "scans/a.png", "page/scans/a.png"):  # Each beats the last.
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write_image(tmp_path / name, np.zeros((60, 100), bool))
        assert page.find_image() == tmp_path / name
