"""The columns of the table of hypotheses. A new one is an entry of `COLUMNS`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hnb_core.analysis.state import State
from hnb_core.problems.base import Problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_viewer.common.style import number, numbers
from hnb_viewer.explorer.model.names import named_by_number, named_by_pose, row_name, short_labels
from hnb_viewer.explorer.model.outcomes import row_state

_SAMPLED_POSES = 60  # The longest form of a pose is also the commonest, so a sample finds it.


class Column(NamedTuple):
    """A column's heading and tooltip, and how it is sorted, written and sized."""

    name: str
    about: str
    sort_keys: Callable[[State], Array]  # one for each row
    text: Callable[[State, int], str]  # of one row, in one or two lines
    # Its longest likely texts, which fix its width. With none, the column is hidden.
    longest: Callable[[State], Sequence[str]] = lambda state: ["−88,888"]
    numeric: bool = True


def _name_text(state: State, row: int) -> str:
    """Where a name would give the pose, the next column does."""
    name = row_name(state.rows, row, short=True)[0]
    if named_by_pose(state.rows):
        name = short_labels(state.problem.classes)[int(state.rows.class_of(row))]
    return f"{name}\n{row_state(state, row)}"


def _longest_names(state: State) -> list[str]:
    suffix = f" #{len(state.rows)}" * named_by_number(state.rows)
    return [*(label + suffix for label in short_labels(state.problem.classes)), "discarded"]


def _numbers(state: State) -> Array:
    rows = np.arange(len(state.rows))
    return np.array([*map(state.best, rows.tolist())]) if state.rows.by == "class" else rows


def _pose_keys(state: State) -> Array:
    problem, count = state.problem, len(state.rows)
    if not isinstance(problem, ShapeProblem):
        return np.arange(count)
    if state.rows.by == "class":
        offsets = problem.placements(_numbers(state)).offsets
    else:
        offsets = problem.hypotheses.offsets
    shifted = [axis - axis.min() for axis in offsets.T]
    return np.ravel_multi_index(shifted, [axis.max() + 1 for axis in shifted])


def _pose_text(problem: Problem, hypothesis: int) -> str:
    if not isinstance(problem, ShapeProblem):
        return ""
    place, rest = problem.pose_name(hypothesis)
    rest, word, prior = rest.partition("prior")  # which fits better beside the place
    return f"{place} {word}{prior}".strip() + f"\n{rest}".rstrip()


def _longest_poses(state: State) -> list[str]:
    if not isinstance(problem := state.problem, ShapeProblem):
        return []
    sample = np.random.default_rng(0).integers(len(problem), size=_SAMPLED_POSES).tolist()
    texts = (_pose_text(problem, h) for h in (0, len(problem) - 1, *sample))
    return ["pose ▾▾", *(line for text in texts for line in text.split("\n"))]


NAME = Column(
    "name",
    "Its class. Below: best, active, finished (completely refined) or discarded",
    lambda s: np.argsort(np.argsort(s.problem.classes))[s.rows.class_of(slice(None))],
    _name_text,
    _longest_names,
    numeric=False,
)
UPPER_LESS_GAMMA = Column(
    "upper − γ",
    "How far its upper bound lies above γ, in nats. Below 0, it is discarded",
    lambda s: s.upper,
    lambda s, row: number(s.upper[row] - s.gamma),
    lambda s: ["upper − γ ▾"],  # its heading, with room for the arrow of the order
)
COLUMNS = (
    NAME,
    Column(
        "pose",
        "The first corner of its prior, and any scale, turn or shear. "
        "For a class, those of its best member so far",
        _pose_keys,
        lambda s, row: _pose_text(s.problem, s.best(row)),
        _longest_poses,
        numeric=False,
    ),
    UPPER_LESS_GAMMA,
    Column(
        "lower",
        "Its lower bound on the evidence, in nats",
        lambda s: s.lower,
        lambda s, row: numbers(s.lower[row], s.upper[row])[0],
    ),
    Column(
        "upper",
        "Its upper bound on the evidence, in nats",
        lambda s: s.upper,
        lambda s, row: numbers(s.lower[row], s.upper[row])[1],
    ),
    Column(
        "margin",
        "Its upper bound less its lower bound",
        lambda s: s.upper - s.lower,
        lambda s, row: number(s.upper[row] - s.lower[row]),
    ),
    Column(
        "cycles",
        "The cycles spent on it so far. Each splits a cell, or a group of a class's poses",
        lambda s: s.spent,
        lambda s, row: f"{s.spent[row]:,}",
    ),
    Column(
        "number",
        "Its number, for scripts and for “go to”. For a class, that of its best member so far",
        _numbers,
        lambda s, row: f"#{s.best(row)}",
        lambda s: [f"#{len(s.problem)}", "number ▾▾"],
        numeric=False,
    ),
)
