"""Questions get their answers from the search, and replies are marked by those."""

import pytest

from hnb_core import InputError
from hnb_core.comparison.schedules import fewest_cycles
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.teaching.lessons import read_lesson
from hnb_viewer.explorer.teaching.steps import prepare_step


@pytest.fixture
def ask(tmp_path):
    def ask(answer, fields=""):
        (tmp_path / "lesson.toml").write_text(
            f'version = 3\n[[step]]\nscene = "six-places"\ntext = "x"\n{fields}\n'
            f'question = {{ ask = "?", answer = "{answer}" }}'
        )
        return prepare_step(read_lesson(tmp_path / "lesson.toml").steps[0], None, Job("", print))

    return ask


@pytest.mark.parametrize(
    ("answer", "right", "cycle"),
    [("next_refined", [0], 5), ("next_discarded", [1, 3, 4, 5], 6), ("winner", [2], 7)],
)
def test_a_prediction_is_marked_by_what_the_search_does(ask, answer, right, cycle):
    moment, _, _, question = ask(answer, "cycle = 4")
    assert [row for row, name in enumerate(question.choices) if question.mark(name)] == right
    assert question.cycle == cycle and question.choices[right[0]] in str(question.why)
    assert moment.run.search.cycles == 4  # the run on show gives nothing away


def test_a_number_is_read_as_students_type_it(ask):
    question = ask("lower").question  # −2,022.3
    for reply in ("-2022", "−2,022", " -2022,3 ", "-2 020", "-2.022e3"):
        assert question.mark(reply)
    assert not question.mark("2022") and not question.mark("-2000")
    assert not ask("active").question.mark("6.01")
    for reply in ("", "many", "nan", "1,2,3"):
        with pytest.raises(InputError, match="Type a number"):
            question.mark(reply)


@pytest.mark.parametrize("cycle", [0, 1, 2, 3])
def test_the_key_that_a_lesson_quotes_is_the_engines(ask, cycle):
    search = SCENES["six-places"].search()
    search.run(cycle + 1)
    question = ask("key", f"cycle = {cycle}\nselect = 2").question
    assert question.value == pytest.approx(search.explain().chosen.key)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ('answer = "winner"\ntask = "Look"', "field 'task'.*above the line \\[step.question\\]"),
        ("answer = 4.5", "field 'answer': the search works the answer out.*winner"),
        ('answer = "A (16, 16)"', "field 'answer': the search works the answer out"),
        ('answer = "winer"', "field 'answer'.*Did you mean 'winner'"),
    ],
)
def test_a_usual_mistake_in_a_question_gets_its_remedy(tmp_path, question, message):
    (tmp_path / "lesson.toml").write_text(
        'version = 3\n[[step]]\nscene = "by-hand"\ntext = "x"\n'
        f'[step.question]\nask = "?"\n{question}'
    )
    with pytest.raises(InputError, match=message):
        read_lesson(tmp_path / "lesson.toml")


def test_a_hint_is_of_the_bounds_in_use(ask):
    paper, tight = (
        ask("cell_lower", f'point = [20, 20]\nselect = 2\nsettings = {{ bounds = "{name}" }}')
        for name in ("paper", "tight")
    )
    assert "two totals" in paper.question.hint and not tight.question.hint


@pytest.mark.parametrize("seed", range(1, 17))
def test_a_level_hides_its_winner_and_the_foam_is_hard_to_beat(seed):
    settings = SCENES["game"].defaults.changed(seed=seed)
    search = settings.search(SCENES["game"].build(settings))
    first = search.state()
    assert search.problem.evidence().argmax() not in (first.lower.argmax(), first.upper.argmax())
    names = ("potential", "upper", "margin", "round-robin")
    foam, *others = (search.branch(0, strategy=name).run().cycles for name in names)
    assert 10 <= foam <= 40 and foam < min(others)
    assert 1 <= foam - fewest_cycles(search) <= 3
