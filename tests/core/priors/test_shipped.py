import configparser

import pytest

from hnb_core import InputError
from hnb_core.priors.classes import CLASSES
from hnb_core.priors.library import load_library
from hnb_core.priors.shipped import TYPEFACES, candidate_libraries, shipped_library
from hnb_core.support.data import data_path

COMMON = [
    "ſ",
    "ß",
    "æ",
    "&",
    "ſt",
    "ſi",
    "ſſ",
    "ct",
    "ff",
    "fi",
    "ll",
    "ä",
    "ö",
    "ü",
    "é",
    ".",
    ",",
    ";",
    ":",
    "!",
    "?",
    "(",
    ")",
]


@pytest.mark.parametrize("name", ["latin", *TYPEFACES])
def test_each_library_is_of_the_named_fonts(name):
    listing = configparser.ConfigParser(delimiters=" ")
    listing.read(data_path("letters/fonts.txt"))
    named = " ".join(listing[name].values()).split()
    assert list(load_library(data_path(f"letters/{name}.hnbp")).sources) == named


@pytest.mark.parametrize("typeface", TYPEFACES)
def test_each_typeface_has_all_of_its_classes(typeface):
    library = shipped_library(typeface)
    assert set(library.labels) == set(CLASSES[typeface])
    assert typeface == "typewriter" or set(library.labels) >= set(COMMON)
    assert all(prior.extent and prior.typeface == typeface for prior in library.priors)


def test_the_options_name_the_libraries():
    assert list(candidate_libraries()) == ["roman", "italic", "blackletter"]
    assert candidate_libraries("upper")["roman"].priors == load_library().select("upper")
    assert "ch" in candidate_libraries("lower", "blackletter")["blackletter"].labels
    own = candidate_libraries("all", "italic", load_library())
    assert {name: library.priors for name, library in own.items()} == {"": load_library().priors}
    with pytest.raises(InputError, match="unknown typeface 'gothic'"):
        candidate_libraries(typeface="gothic")
