"""Font files that hold several faces, or whose character map is older than Unicode."""

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from fontTools.ttLib.tables.TupleVariation import TupleVariation

from hnb_core import catch_notes
from hnb_core.priors.fonts import font_faces
from hnb_core.priors.training import build_library


def bar_font(width):
    """Return the builder of a font whose l and é are a bar, in units of one pixel as drawn."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for point in ((0, 80), (width, 80), (width, 0)):
        pen.lineTo(point)
    pen.closePath()
    builder = FontBuilder(128)
    builder.setupGlyphOrder([".notdef", "bar"])
    builder.setupCharacterMap({ord("l"): "bar", ord("é"): "bar"})
    builder.setupGlyf({"bar": pen.glyph(), ".notdef": TTGlyphPen(None).glyph()})
    builder.setupHorizontalMetrics({".notdef": (60, 0), "bar": (60, 0)})
    builder.setupHorizontalHeader(ascent=100, descent=-28)
    builder.setupNameTable({"familyName": "Bar", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    return builder


def widths(path, label):
    return [face.draw(label).mask.shape[1] for face in font_faces(path)]


@pytest.mark.parametrize("name", ["bars.ttc", "bars.otc"])
def test_every_face_of_a_collection_is_learned(tmp_path, name):
    collection = TTCollection()
    collection.fonts = [bar_font(width).font for width in (10, 40)]
    collection.save(tmp_path / name)
    assert widths(tmp_path / name, "l") == [10, 40]
    assert widths(tmp_path / name, "ll") == [19, 79]
    thin, bold = build_library([tmp_path], characters="l", per_class=2).priors
    assert not np.array_equal(thin.rates, bold.rates)


def test_every_named_weight_is_drawn(tmp_path):
    builder = bar_font(10)
    styles = [{"location": {"wght": w}, "stylename": f"W{w}"} for w in (400, 600, 800)]
    builder.setupFvar([("wght", 400, 400, 800, "Weight")], styles)
    moves = [(0, 0), (0, 0), (20, 0), (20, 0), *[(0, 0)] * 4]
    builder.setupGvar({"bar": [TupleVariation({"wght": (0, 1, 1)}, moves)]})
    builder.save(tmp_path / "bar.ttf")
    assert widths(tmp_path / "bar.ttf", "l") == [10, 20, 30]
    assert widths(tmp_path / "bar.ttf", "ll") == [19, 39, 59]


@pytest.mark.parametrize(
    ("platform", "form", "codes"), [(1, 0, (0x6C, 0x8E)), (3, 4, (0xF06C, 0xF0E9))]
)
def test_mac_roman_and_symbol_maps_are_read(tmp_path, platform, form, codes):
    font, table = bar_font(10).font, CmapSubtable.newSubtable(form)
    table.platformID, table.platEncID, table.language = platform, 0, 0
    table.cmap = dict.fromkeys(codes, "bar")
    font["cmap"].tables = [table]
    font.save(tmp_path / "old.ttf")
    with catch_notes() as notes:
        library = build_library([tmp_path / "old.ttf"], characters=["a", "l", "é", "ll"])
    assert set(library.labels) == {"l", "é", "ll"}
    assert len(notes) == (platform == 3)
