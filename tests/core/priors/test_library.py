import string
from concurrent.futures import CancelledError
from pathlib import Path

import numpy as np
import pytest

from hnb_core import InputError
from hnb_core.files.archive import read_archive, write_archive
from hnb_core.files.images import write_image
from hnb_core.priors.k_medoids import k_medoids
from hnb_core.priors.library import load_library
from hnb_core.priors.training import add_letter, build_library
from sample_data.letters.synthetic import generate_letter

VERSION_1 = Path(__file__).with_name("version-1.hnbp")


def test_the_shipped_library_has_six_priors_a_class():
    labels = [prior.label for prior in load_library().priors]
    assert sorted(labels) == sorted(6 * (string.ascii_letters + string.digits))


def test_k_medoids_finds_the_middles_of_clusters():
    points = np.array([0, 1, 2, 10, 11, 12, 30, 31, 32.0])
    assert sorted(k_medoids(np.abs(points[:, None] - points), 3)) == [1, 4, 7]
    assert len(k_medoids(np.zeros((4, 4)), 3)) == 1


def test_any_character_can_be_a_class(font, read, tmp_path):
    fonts = [font.with_name("DejaVuSerif.ttf"), font.with_name("DejaVuSans.ttf")]
    build_library(fonts, characters="ΩЖß& 字", per_class=2).save(tmp_path / "ü.hnbp")
    library = load_library(tmp_path / "ü.hnbp")
    assert sorted(prior.label for prior in library.priors) == sorted("ΩЖß&" * 2)
    assert {prior.label for prior in library.select("upper")} == set("ΩЖ")
    for character in "ΩЖß&":
        image = generate_letter(character, font, seed=0).image
        assert read(image, None, "all", priors=tmp_path / "ü.hnbp")[0] == character
    with pytest.raises(InputError, match="no class"):
        library.select("digits")


@pytest.mark.filterwarnings("ignore:.*black is taken")
def test_masks_are_aligned_by_translation_and_scale(font, tmp_path):
    (tmp_path / "U+0041").mkdir()
    for height in (40, 64, 90):
        mask = generate_letter("A", font, seed=0, height=height).mask
        write_image(tmp_path / "U+0041" / f"{height}.png", np.pad(mask, ((height, 0), (0, 9))))
    write_image(tmp_path / "B_black.png", ~mask)
    mean, single = build_library([tmp_path], per_class=1).priors
    assert (mean.label, single.label) == ("A", "B")
    assert np.abs(mean.rates / 255 - single.rates / 255).mean() < 0.03


def test_a_corrected_letter_is_learned(font, read, tmp_path):
    first, second = (generate_letter("Þ", font, seed=n, height=40 + 5 * n) for n in range(2))
    label, mask = read(first.image)
    assert label != "Þ"
    add_letter(tmp_path / "mine.hnbp", "Þ", mask)
    assert read(second.image, priors=tmp_path / "mine.hnbp")[0] == "Þ"
    grown = add_letter(tmp_path / "mine.hnbp", "Þ", second.mask)
    assert len(grown.priors) == len(load_library().priors) + 2
    with pytest.raises(InputError, match="printable"):
        add_letter(tmp_path / "mine.hnbp", " ", mask)


def test_bad_sources(font, tmp_path):
    with pytest.raises(InputError, match="holds no masks"):
        build_library([tmp_path])
    (tmp_path / "cut.ttf").write_bytes(font.read_bytes()[:300])
    with pytest.raises(InputError, match="not a TrueType"):
        build_library([tmp_path / "cut.ttf"])
    with pytest.raises(CancelledError):
        build_library([font], cancel=lambda: True)


def test_version_1_stays_readable(letter, read):
    library = load_library(VERSION_1)
    assert (library.labels, library.sources) == (("O", "R"), ("DejaVuSerif.ttf",))
    assert read(letter.image, priors=library)[0] == "R"


def test_damaged_bytes_are_refused_or_harmless(tmp_path):
    data, rng, refused = VERSION_1.read_bytes(), np.random.default_rng(0), 0
    rates = [prior.rates for prior in load_library(VERSION_1).priors]
    for trial in range(300):
        mutant = bytearray(data)
        mutant[rng.integers(len(data))] ^= int(rng.integers(1, 256))
        (tmp_path / "x").write_bytes(mutant[: rng.integers(len(data))] if trial < 30 else mutant)
        try:
            assert np.array_equal([p.rates for p in load_library(tmp_path / "x").priors], rates)
        except InputError:
            refused += 1
    assert refused > 200


@pytest.mark.parametrize("key", ["label", "aspect", "extent"])
@pytest.mark.parametrize("value", ["", "\0", -1, 10**400, [], [1, 2], [1, 2, 3], {"a": 1}])
def test_unsound_entries_are_refused(tmp_path, key, value):
    header, arrays = read_archive(VERSION_1, "prior library", 1)
    header["priors"][0][key] = value
    write_archive(tmp_path / "x", "prior library", 1, header, arrays)
    with pytest.raises(InputError, match="damaged"):
        load_library(tmp_path / "x")


def test_a_later_version_asks_for_an_upgrade(tmp_path):
    write_archive(tmp_path / "x", "prior library", 2, {}, {})
    with pytest.raises(InputError, match="upgrade"):
        load_library(tmp_path / "x")
