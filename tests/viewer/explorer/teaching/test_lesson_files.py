"""Reading the lesson files that teachers write."""

import random
from pathlib import Path

import numpy as np
import pytest

from hnb_core import InputError, Search, custom_problem, pose_problem, random_problems
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.render.exports.page import lesson_page
from hnb_viewer.explorer.teaching.facts import FACTS
from hnb_viewer.explorer.teaching.lessons import read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.steps import prepare_step

VERSION_1 = Path(__file__).with_name("version-1.toml")
VERSION_2 = Path(__file__).with_name("version-2.toml")
VERSION_3 = Path(__file__).with_name("version-3.toml")
FIRST = '[[step]]\nscene = "four-hypotheses"\ntext = "One"\n[[step]]\n'


def prepared(path):
    steps = []
    for step in read_lesson(path).steps:
        steps.append(prepare_step(step, steps[-1].moment.run if steps else None, Job("", print)))
    return steps


def play(path):
    return [str(step.text) for step in prepared(path)]


@pytest.mark.parametrize("path", shipped_lessons(), ids=lambda path: path.stem)
def test_the_claims_of_a_shipped_lesson_hold(path):
    """`play` raises at a step whose `expect` is false."""
    assert sum(bool(step.expect) for step in read_lesson(path).steps) >= 3
    assert all("$" not in text and len(text) < 480 for text in play(path))


def test_the_comparison_that_lesson_5_quotes():
    """A step's claims are about one search, so this one is checked here."""
    text, problems = shipped_lessons()[4].read_text("utf-8"), random_problems(200, seed=1)
    potential, upper = (
        np.median([Search(problem, "paper", strategy).run().cycles for problem in problems])
        for strategy in ("potential", "upper")
    )
    assert f"200 random problems, the median was {potential:.0f} cycles against {upper:.0f}" in text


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
    assert len(texts) == 6 and texts[-1].startswith("After 34 cycles only A (64, 64) is left")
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


def test_version_3_plays():
    first, second, third = prepared(VERSION_3)
    assert first.text.html() == (
        "<p>The <strong>flag</strong> &lt;b&gt; has <em>δ</em><sub><em>H</em></sub> of 3 * 1.</p>"
        '<p align="center">L<sub>exact</sub> = 20, in cell_lower *</p>'
    )
    assert str(first.task) == "Paint on flag." and first.question is None
    assert second.question.answers == ("boot",) and str(second.question.why).endswith("Two!")
    assert third.moment.run.game and read_lesson(VERSION_3).steps[2].levels == 2


def test_before_version_3_no_sign_is_a_mark(tmp_path):
    (tmp_path / "lesson.toml").write_text(f'version = 2\n{FIRST}text = "> a*b x_1\\n\\n*c"')
    assert prepared(tmp_path / "lesson.toml")[1].text.html() == "<p>&gt; a*b x_1 *c</p>"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ('task = "*open"', "field 'task': a . begins emphasis"),
        ('question = { ask = "?" }', "field 'question': it needs both"),
        ('question = { ask = "?", answer = "winer" }', "question, field 'answer'.*'winner'"),
        ('question = { ask = "?", answer = "name" }', "field 'question': the fact name is not a"),
        ('cycle = "end"\nquestion = { ask = "?", answer = "winner" }', "field 'question'.*ended"),
        ('scene = "playground"\nquestion = { ask = "?", answer = "winner" }', "field.*at most 8"),
        ("levels = 3", "field 'levels': they need `game = true`"),
        ('run = "none.hnb"', "field 'run'.*none.hnb"),
        ('run = "a.hnb"\nscene = "by-hand"', "field 'run': a step has either"),
        ('run = "a.hnb"\nsettings = { m = 2 }', "field 'settings': a saved run keeps its own"),
    ],
)
def test_a_mistake_in_what_version_3_adds_is_refused(tmp_path, fields, message):
    (tmp_path / "lesson.toml").write_text(f'version = 3\n{FIRST}text = "x"\n{fields}')
    with pytest.raises(InputError, match=f"step 2, {message}"):
        play(tmp_path / "lesson.toml")


def test_a_saved_run_is_a_scene_and_keeps_its_choices(tmp_path):
    search = Search(pose_problem(np.eye(8), {"*a*": np.eye(8), "$b_1": np.eye(8)[::-1]}))
    search.step(hypothesis=1)
    search.step(hypothesis=0)
    search.save(tmp_path / "mine.hnb")
    (tmp_path / "lesson.toml").write_text(
        'version = 3\n[[step]]\nrun = "mine.hnb"\ncycle = 1\ntext = "$cycle: $refined"\n'
        '[[step]]\ncycle = "end"\ntext = "$cycle: $refined"\n'
    )
    assert play(tmp_path / "lesson.toml") == ["1: $b_1", "2: *a*"]


def test_a_saved_run_needs_no_image(tmp_path):
    search = Search(custom_problem("ab", lambda i: ((i - 1 / n, i + 1 / n) for n in range(1, 9))))
    search.run()
    search.save(tmp_path / "mine.hnb")
    path, start = tmp_path / "lesson.toml", 'version = 3\n[[step]]\nrun = "mine.hnb"\n'
    path.write_text(start + 'text = "$upper"\nquestion = { ask = "Who?", answer = "winner" }')
    (step,) = prepared(path)
    assert step.question.mark("b #1") and not step.question.mark("a #0")
    path.write_text(start + 'text = "No cells"\ntab = "Cell"')
    assert lesson_page(read_lesson(path), lambda share: None)
    refused = set()
    for fact in FACTS:
        path.write_text(start + f'text = "${fact}"')
        try:
            play(path)
        except InputError:
            refused.add(fact)
    assert {"constant", "edge_share", "cell_lower"} <= refused and "gamma" not in refused


def test_a_newer_lesson_is_refused(tmp_path):
    (tmp_path / "lesson.toml").write_text("version = 4\nnovelty = 1\n" + FIRST)
    with pytest.raises(InputError, match="newer"):
        read_lesson(tmp_path / "lesson.toml")


@pytest.mark.parametrize("original", [VERSION_1, VERSION_2, VERSION_3], ids=lambda path: path.stem)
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
