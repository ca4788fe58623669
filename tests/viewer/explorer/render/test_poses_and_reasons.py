"""What the Why tab says of poses in a volume, and of strategies that predict nothing."""

import numpy as np
import pytest

from hnb_core import Search, pose_problem
from hnb_core.analysis.explain import explain
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.render.plots.rankings import Angles, Sizes
from hnb_viewer.explorer.teaching.reasons import describe_choice, describe_node
from tests.viewer.explorer.plots import drawn


def after_a_step(axes, strategy="potential", **poses):
    random = np.random.default_rng(0)
    problem = pose_problem(random.random((12,) * axes), {"a": random.random((4,) * axes)}, **poses)
    search = Search(problem, strategy=strategy, by="class")
    search.step()
    return Moment(adopt(search, ""), 1)


def bars(kind, moment):
    return [name.text for name in drawn(kind, moment).names.labels]


def test_angles_about_another_axis_are_charted_and_named():
    moment = after_a_step(3, angles=[-2, 0, 2], about=[1])
    assert bars(Angles, moment) == ["-2°", "0°", "2°"]
    text = describe_node(moment, moment.group_tree.roots()[0])
    assert "Angles: 0° / -2 to 2° / 0°" in text and "scalings" not in text


def test_each_bar_holds_as_many_sizes():
    assert len(bars(Sizes, after_a_step(2, sizes="1:1.8:0.1"))) == 9
    pairs = [f"×{low / 10:g} to {(low + 1) / 10:g}" for low in range(10, 24, 2)]
    assert bars(Sizes, after_a_step(2, sizes="1:2.3:0.1")) == pairs


@pytest.mark.parametrize("strategy", ["potential", "upper"])
def test_a_gain_is_predicted_only_by_a_strategy_that_predicts(strategy):
    moment = after_a_step(2, strategy)
    why = explain(moment.history, 1)
    for text in (describe_choice(moment, why), str(why)):
        assert ("predicted" in text) == (strategy == "potential")
    assert "is the only one." in describe_choice(moment, why)
