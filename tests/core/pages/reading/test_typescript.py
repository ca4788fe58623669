"""Typescript is told by its fixed pitch, and read with a typewriter's priors."""

import pytest

from hnb_core import read_page
from hnb_core.pages.layout import find_layout
from hnb_core.pages.reading.pitch import has_fixed_pitch
from hnb_core.pages.state import text_of
from tests.core.pages.reading.worn_print import ITALIC, SANS, SERIF, TIMES, worn_print

TYPED = "cmtt10"
TEXT = "The miller will sell all his flour,\nin 12 little sacks; it is just\nas fine as last fall."


@pytest.mark.parametrize("font", [TYPED, "DejaVuSansMono", SERIF, SANS, TIMES, ITALIC])
def test_only_a_typewriter_has_a_fixed_pitch(font):
    strips = find_layout(worn_print(TEXT, font, wear=0.1)).strips
    assert has_fixed_pitch(strips) == (font in (TYPED, "DejaVuSansMono"))


def test_typescript_is_read_with_its_spaces():
    page = read_page(worn_print(TEXT, TYPED))
    assert "\n".join(map(text_of, page.lines())) == TEXT
    assert page.typeface == "typewriter"


def test_print_and_named_typefaces_get_no_typewriter_priors():
    printed = read_page(worn_print(TEXT, TIMES))
    named = read_page(worn_print(TEXT, TYPED), typeface="roman")
    for page in (printed, named):
        assert all(prior.typeface != "typewriter" for prior in page.reader.library.priors)
