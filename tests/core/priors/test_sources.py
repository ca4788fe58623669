import json

import numpy as np
import pytest
from fontTools.ttLib import TTFont

from hnb_core import InputError
from hnb_core.files.images import write_image
from hnb_core.pages.labelled_pages import page_glyphs
from hnb_core.priors.fonts import Font
from hnb_core.priors.library import load_library
from hnb_core.priors.mask_files import folder_glyphs
from hnb_core.priors.training import build_library
from hnb_core.support.boxes import window
from hnb_core.support.errors import catch_notes
from hnb_viewer.cli import main
from sample_data.letters.synthetic import generate_letter


@pytest.mark.parametrize("characters", ["H", "L", "O", "eT"])
@pytest.mark.parametrize("colour", ["black", "white"])
def test_the_ink_of_tight_masks_is_found_and_named(font, tmp_path, characters, colour):
    inks = {}
    for character in characters:
        letter = generate_letter(character, font.with_name("DejaVuSans-Bold.ttf"), seed=0)
        inks[character] = letter.mask[window(letter.box)]
        write_image(tmp_path / f"{character}.png", inks[character] ^ (colour == "black"))
    with catch_notes() as notes:
        glyphs = folder_glyphs(tmp_path)
    assert all(np.array_equal(glyph.mask, inks.pop(glyph.label)) for glyph in glyphs)
    assert not inks
    assert notes == [f"in {tmp_path}, {colour} is taken for the ink"]


def test_numbered_masks_are_listed_with_a_hint(letter, tmp_path, capsys):
    for name in ("R1", "R (2)"):
        write_image(tmp_path / f"{name}.png", letter.mask)
    assert main(["priors", "build", str(tmp_path), "--out", str(tmp_path / "x")]) == 0
    out, err = capsys.readouterr()
    assert "Learned: 'R (2)' R1" in out
    assert "A_1.png" in err


def test_web_fonts_are_read_and_hidden_files_are_not(font, tmp_path):
    tables = TTFont(font.with_name("cmr10.ttf"))
    tables.flavor = "woff"
    tables.save(tmp_path / "font.woff")
    (tmp_path / "._font.ttf").write_bytes(b"resource fork")
    plain, web = (
        build_library([source], characters=["a", "ch"], per_class=1).priors
        for source in (font.with_name("cmr10.ttf"), tmp_path)
    )
    assert [prior.label for prior in web] == ["a", "ch"]
    assert np.array_equal([p.rates for p in plain], [p.rates for p in web])


def test_ligatures_and_marks_are_shaped_or_composed(font):
    face = Font(font.with_name("DejaVuSerif.ttf"))
    assert np.array_equal(face.draw("fi").mask, face.draw("ﬁ").mask)
    c, h, ch = map(face.draw, ("c", "h", "ch"))
    assert 0.98 < ch.mask.sum() / (c.mask.sum() + h.mask.sum()) < 1  # They just touch.
    u, marked = face.draw("u"), face.draw("uͤ")
    assert np.array_equal(marked.mask[-len(u.mask) :], u.mask)
    assert len(marked.mask) > 1.5 * len(u.mask)
    assert face.draw("字") is None


def write_page(path, labels, boxes):
    glyphs = "".join(
        f'<Glyph id="g{left}"><Coords points="{left},{top} {right},{top} {right},{bottom} '
        f'{left},{bottom}"/><TextEquiv><Unicode>{label}</Unicode></TextEquiv></Glyph>'
        for label, (top, left, bottom, right) in zip(labels, boxes, strict=True)
    )
    coords = '<Coords points="0,0 9,0 9,9 0,9"/>'
    path.write_text(
        f'<PcGts><Page imageFilename="page.png"><TextRegion id="r">{coords}<TextLine id="l">'
        f'{coords}<Word id="w">{coords}{glyphs}</Word></TextLine></TextRegion></Page></PcGts>',
        encoding="utf-8",
    )


def test_a_labelled_page_teaches_its_own_ink(print_lines, tmp_path, capsys):
    scan, boxes = print_lines("noþeR")
    write_image(tmp_path / "page.png", scan)
    # The thorn is labelled with MUFI's ligature ch, and the R with a code that nobody has defined.
    write_page(tmp_path / "page.xml", "no\uf502e\ue000", boxes)
    glyphs = page_glyphs(tmp_path / "page.xml")
    assert [glyph.label for glyph in glyphs] == ["n", "o", "ch", "e", "\ue000"]
    for glyph, box in zip(glyphs, boxes, strict=True):
        assert glyph.mask.sum() == pytest.approx((scan[window(box)] < 128).sum(), rel=0.2)
    assert glyphs[1].extent == pytest.approx((1, 0), abs=0.1)
    assert glyphs[2].extent[1] < -0.3

    book = str(tmp_path / "book.hnbp")
    assert main(["priors", "build", str(tmp_path), "--out", book]) == 0
    assert "Learned: ch e n o '\\ue000'" in capsys.readouterr().out
    costs = {(p.label, bool(p.typeface)): p.cost for p in load_library(book).priors}
    assert costs["e", False] == costs["x", True] == 0 < costs["e", True]
    box = ",".join(map(str, boxes[2]))
    assert main(["read", str(tmp_path / "page.png"), "--box", box, "--priors", book, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["solutions"][0]["label"] == "ch"

    write_page(tmp_path / "page.xml", [], [])
    with pytest.raises(InputError, match="no labelled glyphs"):
        page_glyphs(tmp_path / "page.xml")
