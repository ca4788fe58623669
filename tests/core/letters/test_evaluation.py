from collections import Counter

import pytest

from hnb_core.letters.evaluation import Evaluation, Outcome, evaluate
from hnb_core.letters.samples import Sample, load_samples
from hnb_viewer.cli.letter_figures import confusion_figure, misread_figure


def test_performance_pools_the_solutions_as_the_paper_does(tmp_path):
    box, odd = (0, 0, 1, 1), r"$\x字$"
    evaluation = Evaluation(
        [Sample("", "A", None, box), Sample("", odd, None, box)],
        [Outcome((Counter(A=6, B=3), Counter(A=2, B=1), Counter(A=1))), Outcome(error="lost")],
    )
    assert [evaluation.performance(beta) for beta in (0, 0.5, 1)] == [0.6, 0.5, 0.5]
    classes, counts = evaluation.confusion(0)
    assert counts[classes.index("A"), classes.index("B")] == 3
    confusion_figure(evaluation).savefig(tmp_path / "confusion.png")
    figure = misread_figure(evaluation)
    figure.savefig(tmp_path / "misread.png")
    assert [axes.get_title() for axes in figure.axes] == [r"$\xU+5B57$ → none"]


def test_pose_errors_are_measured_from_the_box(letter):
    top, left, bottom, right = letter.box
    boxes = (letter.box, (top, left, bottom, right + 10))
    exact, wide = evaluate([Sample("", "R", letter.image, box) for box in boxes], "upper").outcomes
    assert exact.pose_errors[0] < 1.5
    assert exact.pose_errors[2] < 8
    assert wide.pose_errors[0] == pytest.approx(5, abs=1.5)


@pytest.mark.parametrize("alphabet", ["upper", "lower"])
def test_real_letters(shared_data, alphabet):
    samples = load_samples(shared_data / "letters" / "index.csv", alphabet)[::20]
    assert evaluate(samples, alphabet).performance(1) >= 0.95
