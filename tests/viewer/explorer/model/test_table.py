"""The table's order and filter, against Python's own sorting."""

from itertools import product

import numpy as np
import pytest

from hnb_core import InputError, Search, pose_problem
from hnb_viewer.explorer.model.columns import COLUMNS
from hnb_viewer.explorer.model.table import Filter, HypothesisTable, find_row


@pytest.fixture(scope="module")
def problem():
    random = np.random.default_rng(0)
    priors = {name: random.random((5, 5)) for name in ("ch", "c", "7")}
    return pose_problem(random.random((16, 16)), priors)


@pytest.mark.parametrize("by", ["pose", "class"])
def test_every_order_and_filter(problem, by):
    search = Search(problem, by=by)
    search.run()
    state, rows = search.state(search.cycles // 2), search.rows
    keys = {
        "name": lambda row: sorted(problem.classes).index(rows.label(row)),
        "pose": lambda row: np.dot(problem.pose(state.best(row))["offset"], (100, 1)),
        "upper − γ": lambda row: state.upper[row],
        "lower": lambda row: state.lower[row],
        "upper": lambda row: state.upper[row],
        "margin": lambda row: state.upper[row] - state.lower[row],
        "cycles": lambda row: state.spent[row],
        "number": state.best,
    }
    passes = {
        Filter(): lambda row: True,
        Filter("c"): lambda row: rows.label(row) == "c",
        Filter("h", active_only=True): lambda row: rows.label(row) == "ch" and state.active[row],
        Filter("nothing"): lambda row: False,
    }
    for column, sign, (wanted, passing) in product(COLUMNS, (1, -1), passes.items()):
        key = keys[column.name]
        expected = sorted(filter(passing, range(len(rows))), key=lambda r: sign * key(r))
        table = HypothesisTable(state, column, sign < 0, wanted)
        assert [table.row_at(line) for line in range(len(table))] == expected
        for row in range(0, len(rows), 7):
            assert table.line_of(row) == (expected.index(row) if passing(row) else None)


def test_each_column_writes_its_own_quantity(problem):
    search = Search(problem)
    search.run(20)
    state = search.state()
    row = int(np.argmax((state.spent > 0) & (state.lower < state.gamma)))
    lower, upper = state.lower[row], state.upper[row]
    texts = {column.name: column.text(state, row) for column in COLUMNS if column.numeric}
    expected = {"lower": lower, "upper": upper, "margin": upper - lower}
    expected |= {"upper − γ": upper - state.gamma, "cycles": state.spent[row]}
    written = {name: float(text.replace("−", "-")) for name, text in texts.items()}
    assert written == pytest.approx(expected, rel=0.01) and len(set(written.values())) == 5


def test_finding_a_row(problem):
    by_pose, by_class = (Search(problem, by=by).rows for by in ("pose", "class"))
    assert [find_row(by_pose, text) for text in ("7", " #7", "c #150")] == [7, 7, 150]
    assert [find_row(by_class, text) for text in ("7", "#7", "c", "150")] == [2, 0, 1, 1]
    assert [find_row(by_pose, text) for text in ("", "c", "-1", "²", "3,5,40", "0,007")] == [
        None
    ] * 6
    assert find_row(by_pose, "#0,007") == 7
    with pytest.raises(InputError, match="up to 431"):
        find_row(by_pose, "432")
