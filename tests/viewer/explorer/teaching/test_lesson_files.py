"""Reading the lesson files that teachers write."""

import random
from pathlib import Path

import pytest

from hnb_core import InputError
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.steps import prepare_step

VERSION_1 = Path(__file__).with_name("version-1.toml")
VERSION_2 = Path(__file__).with_name("version-2.toml")
FIRST = '[[step]]\nscene = "four-hypotheses"\ntext = "One"\n[[step]]\n'


def play(path):
    run, texts = None, []
    for step in read_lesson(path).steps:
        moment, text = prepare_step(step, run, Job("", print))
        run, texts = moment.run, [*texts, text]
    return texts


@pytest.mark.parametrize("path", shipped_lessons(), ids=lambda path: path.stem)
def test_the_claims_of_a_shipped_lesson_hold(path):
    """`play` raises at a step whose `expect` is false."""
    assert sum(bool(step.expect) for step in read_lesson(path).steps) >= 3
    assert all("$" not in text and len(text) < 330 for text in play(path))


def test_a_false_claim_is_refused(tmp_path):
    (tmp_path / "lesson.toml").write_text(FIRST + 'text = "x"\nexpect = { tau = [2, 3] }')
    with pytest.raises(InputError, match="field 'expect': tau is 1, not"):
        play(tmp_path / "lesson.toml")


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_version_1_plays_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "lesson.toml"
    path.write_text(VERSION_1.read_text("utf-8"), encoding, newline=newline)
    texts = play(path)
    assert len(texts) == 6 and texts[-1].startswith("After 34 cycles only A #0 is left")
    assert "γ (gamma)" in texts[3]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ('text = "x"\ncycel = 3', "step 2, field 'cycel'.*Did you mean 'cycle'"),
        ('text = "x"\ncycle = "soon"', "step 2, field 'cycle': expected a whole number"),
        ('text = "x"\nscene = "volumes"', "step 2, field 'scene'.*'volume'"),
        ('text = "x"\nsettings = { m = 0 }', "step 2, settings, field 'm'.*between"),
        ('text = "x"\nsettings = { alphabet = "all" }', "step 2, settings, field 'alphabet'"),
        ('text = "$gama"', "step 2, field 'text'.*'gamma'"),
        ('text = "5 $"', "step 2, field 'text'"),
        ("cycle = 1", "step 2, field 'text'"),
        ('text = "x"\nexpect = { tau = [1] }', "step 2, expect, field 'tau'"),
        ('text = "x"\nplots = []', "step 2, field 'plots'.*version = 2"),
        ("text = x", "not valid TOML.*line 5"),
    ],
)
def test_a_mistake_names_its_step_and_field(tmp_path, second, message):
    (tmp_path / "lesson.toml").write_text(FIRST + second)
    with pytest.raises(InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ('pictures = ["feild"]', "field 'pictures'.*Did you mean 'field'"),
        ('plots = "race"', "field 'plots': expected a list"),
        ('pictures = ["scan"]', "field 'pictures': this step has no 'scan'"),
        ('pictures = ["group"]', "field 'pictures': this step has no 'group'"),
        ('plots = []\nspotlight = "tracks"', "field 'spotlight': 'tracks' is not on show"),
        ("evidence_range = [5, 1]", "field 'evidence_range': expected a range"),
        ("evidence_range = [0, inf]", "field 'evidence_range': expected a range"),
        ("expect = { fit = 1 }", "field 'expect': only a letter"),
        ("expect = { group_size = 1 }", "field 'expect': only a search by class"),
        ('settings = { by = "class" }\nselect = 1', "field 'select': the classes run from 0 to 0"),
    ],
)
def test_a_step_that_cannot_be_shown_is_refused(tmp_path, fields, message):
    (tmp_path / "lesson.toml").write_text(f'version = 2\n{FIRST}text = "x"\n{fields}')
    with pytest.raises(InputError, match=f"step 2, {message}"):
        play(tmp_path / "lesson.toml")


def test_version_1_keeps_its_search_by_pose_and_its_names():
    path = VERSION_1.with_name("version-1-letter.toml")
    assert [(s.settings.by, s.tab) for s in read_lesson(path).steps] == [("pose", "Problem")] * 3
    texts = play(path)
    assert texts[1] == "After 100 cycles the search goes on." and texts[2].endswith("leaves 1.")


def test_version_2_plays():
    steps = read_lesson(VERSION_2).steps
    assert (steps[0].look.pictures, steps[0].look.plots) == (("field", "sum"), ())
    assert steps[1].look.spotlight == "intervals" and steps[1].settings.by == "class"
    assert play(VERSION_2) == ["Z is −30, and L(H) is 20.", "flag wins, and by pose it takes 2."]


def test_a_newer_lesson_is_refused(tmp_path):
    (tmp_path / "lesson.toml").write_text("version = 3\nnovelty = 1\n" + FIRST)
    with pytest.raises(InputError, match="newer"):
        read_lesson(tmp_path / "lesson.toml")


@pytest.mark.parametrize("original", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
def test_mutations_play_or_get_a_clear_error(tmp_path, original):
    values = ["-1", "0", "99999", "1e400", "nan", "true", '""', '"end"', "[]", "[1, 2]", "{}"]
    values += ["[[1]]", "{ m = 3 }", "2026-01-01", '"$tau"', "9" * 5000, '["a", "b"]']
    lines, path, outcomes = original.read_bytes().splitlines(), tmp_path / "lesson.toml", set()
    for seed in range(120):
        rng, mutant = random.Random(seed), list(lines)
        row = rng.choice([i for i, line in enumerate(lines) if b" = " in line])
        if seed % 3:
            mutant[row] = mutant[row].split(b" = ")[0] + b" = " + rng.choice(values).encode()
        else:
            mutant[row] = bytes(rng.randrange(256) if rng.random() < 0.1 else b for b in lines[row])
        path.write_bytes(b"\n".join(mutant))
        try:
            outcomes.add(bool(play(path)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
