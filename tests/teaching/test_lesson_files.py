"""Reading the lesson files that teachers write."""

import random
from pathlib import Path

import pytest

from hnb_core import InputError
from hnb_viewer.control.worker import Job
from hnb_viewer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.teaching.teacher import narrate_step, stage_step

VERSION_1 = Path(__file__).with_name("version-1.toml")
FIRST = '[[step]]\nscene = "four-hypotheses"\ntext = "One"\n[[step]]\n'


def play(path):
    run, texts = None, []
    for step in read_lesson(path).steps:
        moment = stage_step(step, run, Job("", print))
        run, texts = moment.run, [*texts, narrate_step(step, moment)]
    return texts


@pytest.mark.parametrize("number", range(6))
def test_the_claims_of_a_shipped_lesson_hold(number):
    """`play` raises at a step whose `expect` is false."""
    path = shipped_lessons()[number]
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
        ("text = x", "not valid TOML.*line 5"),
    ],
)
def test_a_mistake_names_its_step_and_field(tmp_path, second, message):
    (tmp_path / "lesson.toml").write_text(FIRST + second)
    with pytest.raises(InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


def test_a_newer_lesson_is_refused(tmp_path):
    (tmp_path / "lesson.toml").write_text("version = 2\nnovelty = 1\n" + FIRST)
    with pytest.raises(InputError, match="newer"):
        read_lesson(tmp_path / "lesson.toml")


def test_mutations_play_or_get_a_clear_error(tmp_path):
    values = ["-1", "0", "99999", "1e400", "nan", "true", '""', '"end"', "[]", "[1, 2]", "{}"]
    values += ["[[1]]", "{ m = 3 }", "2026-01-01", '"$tau"', "9" * 5000, '["a", "b"]']
    lines, path, outcomes = VERSION_1.read_bytes().splitlines(), tmp_path / "lesson.toml", set()
    for seed in range(300):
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
