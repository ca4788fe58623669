"""Each number in the words, the table and the plots, against exhaustive evaluation.

The oracle evaluates every hypothesis, and finds each cycle's bounds by stepping a second search.
"""

import re

import numpy as np
import pytest

from hnb_core import Search, pose_problem
from hnb_core.analysis.attention import cycles_by_pose
from hnb_viewer.explorer.model.columns import COLUMNS
from hnb_viewer.explorer.model.moment import Look, Moment
from hnb_viewer.explorer.model.picks import Picks
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.render.plots.intervals import Intervals
from hnb_viewer.explorer.render.plots.race import Race
from hnb_viewer.explorer.render.plots.rankings import Angles, Sizes
from hnb_viewer.explorer.render.tiles.pictures import pictures_of
from hnb_viewer.explorer.teaching import reasons
from hnb_viewer.explorer.teaching.facts import cell_report
from hnb_viewer.explorer.teaching.narration import counters, narrate
from tests.core.own_bounds import cauchy_schwarz
from tests.viewer.explorer.plots import drawn

N = r"(−?[\d,]*\d(?:\.\d+)?(?:e[-−+]?\d+)?)"
SETTINGS = {
    "tight": {},
    "paper": {"bounds": "paper", "strategy": "potential"},
    "own bounds": {"bounds": cauchy_schwarz, "strategy": "margin"},
    "by class": {"by": "class"},
    "by class, in turn": {"by": "class", "strategy": "round-robin"},
}


def says(text, pattern, *values):
    """Check that a text has a pattern, whose numbers are these values to their last digit."""
    found = re.search(pattern.replace("N", N), text)
    assert found, f"{pattern!r} is not in {text!r}"
    for written, value in zip(found.groups(), values, strict=True):
        digits = written.replace("−", "-").replace(",", "")
        step = 10.0 ** -len(digits.partition(".")[2].partition("e")[0])
        assert abs(float(digits) - value) <= 0.501 * step, f"{text!r} should have {value}"


class Oracle:
    """The exact evidence of each hypothesis and row, and the bounds after each cycle."""

    def __init__(self, seed, settings):
        random = np.random.default_rng(seed)
        priors = {label: 0.05 + 0.9 * (random.random((6, 6)) > 0.5) for label in "abc"}
        field = np.clip(np.pad(priors["b"], (1, 2)) + random.normal(0, 0.2, (9, 9)), 0, 1)
        self.problem = problem = pose_problem(field, priors, sizes=[0.85, 1], angles=[0, 10])
        search = Search(problem, **settings)
        self.row_of = np.array(search.rows.row_of(np.arange(len(problem))))
        self.evidence, self.exact = problem.evidence(), np.full(len(search.rows), -np.inf)
        np.maximum.at(self.exact, self.row_of, self.evidence)
        bounds, self.refined = [np.array([search.state().lower, search.state().upper])], [None]
        while step := search.step():
            bounds.append(bounds[-1].copy())
            bounds[-1][:, step.hypothesis] = step.lower, step.upper
            self.refined.append(step.hypothesis)
        self.lower, self.upper = np.array(bounds).transpose(1, 0, 2)
        assert (self.lower <= self.exact).all() and (self.exact <= self.upper).all()
        self.gamma = self.lower.max(axis=1)
        self.active = self.upper >= self.gamma[:, None]
        whole = Search(problem, **settings)
        whole.run()
        self.run, self._random = adopt(whole, ""), random

    def moments(self, count):
        """Yield the first and the last moment and some between, each with two rows picked."""
        last = self.run.cycle
        for cycle in sorted({0, 1, last, *self._random.integers(last, size=count).tolist()}):
            selected, versus = self._random.choice(len(self.exact), 2, replace=False).tolist()
            yield Moment(self.run, cycle, picks=Picks(selected, versus=versus))


@pytest.fixture(scope="module", params=[(s, name) for name in SETTINGS for s in (1, 2)], ids=str)
def oracle(request):
    seed, name = request.param
    return Oracle(seed, SETTINGS[name])


def test_the_narration(oracle):
    for moment in oracle.moments(25):
        c, text, row = moment.cycle, narrate(moment), oracle.refined[moment.cycle]
        says(
            " ".join(counters(moment)),
            "cycle N · N of N active γ N",
            c,
            oracle.active[c].sum(),
            len(oracle.exact),
            oracle.gamma[c],
        )
        if moment.decided:
            best = int(oracle.evidence.argmax())
            if oracle.active[c].sum() > 1:
                says(text, "N of N hypotheses", oracle.active[c].sum(), len(oracle.problem))
                continue
            assert oracle.problem.name(best) in text and oracle.problem.caveat(best) in text
            assert ("Proved" in text) == (
                not oracle.problem.caveat(best) and oracle.active[c].sum() == 1
            )
        elif c:
            assert text.startswith(f"Cycle {c:,}: {moment.quoted(row)} ")
            lower, upper = oracle.lower[c - 1 : c + 1, row], oracle.upper[c - 1 : c + 1, row]
            before, after = upper if moment.run.by_class else upper - lower
            if np.isclose(before, after, rtol=1e-12, atol=0):
                says(text, "(?:margin|bound) stays N", after)
            else:
                says(text, "(?:shrinks|falls) from N to N", before, after)
            if "better member" in text or (moment.run.by_class and lower[1] > lower[0]):
                says(text, "found, with N", oracle.evidence[moment.state.best(row)])
            assert ("γ stays" in text) == (oracle.gamma[c] == oracle.gamma[c - 1])
            if "γ stays" not in text:
                says(text, "γ rises to N", oracle.gamma[c])
            lost = np.flatnonzero(oracle.active[c - 1] & ~oracle.active[c])
            if len(lost) > 1:
                says(text, r"N \w+ are discarded", len(lost))
            elif len(lost):
                assert text.endswith(f"{moment.quoted(int(lost[0]))} is discarded.")
            else:
                assert text.endswith(("none is discarded.", "still open."))


def test_the_choice_and_its_keys(oracle):
    for moment in (m for m in oracle.moments(25) if m.cycle):
        c, why = moment.cycle, oracle.run.search.explain(moment.cycle)
        text, (header, lines) = (
            reasons.describe_choice(moment, why),
            reasons.candidate_rows(moment, why),
        )
        margins = oracle.upper - oracle.lower
        gain = margins[c - 1, oracle.refined[c]] - margins[c, oracle.refined[c]]
        says(text, "actual N" if why.chosen.then else "gain: N", gain)
        if "Tie:" in text:
            assert why.chosen.hypothesis < why.others[0].hypothesis
        strategy = oracle.run.search.settings.strategy
        for entry, line in zip((why.chosen, *why.others), lines, strict=True):
            row = entry.hypothesis
            assert line[0].split() == moment.name(row).split() and oracle.active[c - 1, row]
            if strategy in ("upper", "margin"):
                keys = (oracle.upper if strategy == "upper" else margins)[c - 1]
                says(line[1], "N", keys[row])
                assert keys[row] <= keys[oracle.refined[c]] + 1e-9
            elif strategy == "potential":
                assert header[-1].endswith("active")
                says(line[-1].split()[-1], "N", oracle.active[entry.queued_at].sum())


def test_fate_and_versus(oracle):
    for moment in oracle.moments(12):
        c, (row, other) = moment.cycle, (moment.focus, moment.picks.versus)
        fate, versus = reasons.describe_fate(moment), reasons.describe_versus(moment)
        if oracle.active[-1, row]:
            assert "stays active to the end" in fate
        else:
            end = int(oracle.active[:, row].argmin())
            says(
                fate,
                "in cycle N: .*?N,? is below γ = N",
                end,
                oracle.upper[end, row],
                oracle.gamma[end],
            )
            holders = np.flatnonzero(oracle.lower[end] == oracle.gamma[end]).tolist()
            assert any(moment.quoted(h) in fate.partition(":")[2] for h in holders)
            assert (" was " in fate) == (end <= c)
        if not moment.run.by_class:
            says(versus, "exact evidence is N, against N", *oracle.exact[[row, other]])
        for part, k in zip(versus.split(", and that of"), (row, other), strict=False):
            if moment.run.by_class and "exactly" in part:
                says(part, "exactly N", oracle.exact[k])
            elif moment.run.by_class:
                says(part, "at least N and at most N", oracle.lower[c, k], oracle.upper[c, k])
        gain = np.nansum(pictures_of(moment, ["difference"])[0].data, dtype=float)
        ours, theirs = oracle.evidence[[moment.member(row), moment.member(other)]]
        assert gain == pytest.approx(ours - theirs, abs=1e-3)


def test_the_table_and_the_cell(oracle):
    for moment in oracle.moments(8):
        c, row = moment.cycle, moment.focus
        lower, upper = oracle.lower[c, row], oracle.upper[c, row]
        texts = {column.name: column.text(moment.state, row) for column in COLUMNS}
        expected = {"lower": lower, "upper": upper, "margin": upper - lower}
        expected |= {
            "upper − γ": upper - oracle.gamma[c],
            "cycles": oracle.refined[: c + 1].count(row),
        }
        for name, value in expected.items():
            says(texts[name], "^N$", value)
        assert texts["name"].endswith("discarded") != oracle.active[c, row]
        member = int(texts["number"].removeprefix("#"))
        assert oracle.row_of[member] == row and lower <= oracle.evidence[member] <= upper
        if not moment.run.by_class:
            h, box = moment.cell
            total = np.add(*oracle.problem.patches(h), dtype=int)[tuple(map(slice, *box))]
            heading = reasons.describe_cell(moment, cell_report(moment))[0]
            says(heading, "≤ exact N ≤", np.maximum(total, 0).sum() * oracle.problem.unit)


def assert_bar(corners, lower, upper, limit):
    """A whole bar has a flat end at its lower bound. One that is cut has a point at the limit."""
    along = corners[:5]
    assert along.max() == pytest.approx(max(upper, limit))
    assert along.min() == pytest.approx(max(lower, limit))
    if upper > limit:
        assert (np.count_nonzero(along == along.min()) == 1) == (lower < limit)


def test_the_intervals(oracle):
    plot = drawn(Intervals, Moment(oracle.run, 0), 380)
    for picked in oracle.moments(5):
        c, gamma = picked.cycle, oracle.gamma[picked.cycle]
        for limits in (None, (gamma - 0.5, gamma + 30)):
            moment = Moment(oracle.run, c, picks=picked.picks, look=Look(evidence_range=limits))
            plot.show(moment)
            left, right = plot.axes.get_xlim()
            assert plot.gamma.get_xdata()[0] == gamma
            for bars, active in ((plot.bars, True), (plot.discarded, False)):
                for path in bars.get_paths():
                    y = round(path.vertices[4, 1])
                    rows = plot.rows[y : y + 1] or np.setdiff1d(
                        np.flatnonzero(oracle.active[c]), plot.rows
                    )
                    assert (oracle.active[c, rows] == active).all()
                    lower, upper = oracle.lower[c, rows].min(), oracle.upper[c, rows].max()
                    assert_bar(path.vertices[:, 0], lower, upper, left)
                    caps = [
                        cap[0, 0]
                        for cap in plot.caps.get_segments()
                        if round(cap[:, 1].mean()) == y
                    ]
                    assert caps == [x for x in (lower, upper) if left <= x <= right]
                    for note in (note for note in plot.notes.labels if note.y == y):
                        says(note.text, "^N$", upper if note.x == upper else lower)
            for note in (note for note in plot.notes.labels if note.text.startswith("◀")):
                assert oracle.upper[c, plot.rows[note.y]] < note.x == left < gamma
                assert note.text == "◀" or left + plot._width(note.text) < gamma


def test_the_race(oracle):
    plot, classes = drawn(Race, Moment(oracle.run, 0)), oracle.run.search.rows.class_of(slice(None))
    for moment in oracle.moments(5):
        plot.show(moment)
        c, floor = moment.cycle, plot.axes.get_ylim()[0]
        for k, path in enumerate(plot.bars.get_paths()):
            lower, upper = (
                b[c, classes == k].max() - oracle.gamma[c] for b in (oracle.lower, oracle.upper)
            )
            assert_bar(path.vertices[:, 1], lower, upper, floor)
            assert plot.names.labels[k].bold == (upper >= 0)


def test_the_effort_by_size_and_angle(oracle):
    moment, poses = Moment(oracle.run, oracle.run.cycle), oracle.problem.poses
    expected = np.zeros(len(poses))
    for cycle, row in enumerate(oracle.refined[1:], 1):
        if moment.run.by_class:
            split = oracle.run.search.groups(row, cycle).split.poses
            expected[split] += 1 / len(split)
        else:
            expected[oracle.problem.placements(row).template % len(poses)] += 1
    assert cycles_by_pose(moment.history, moment.cycle) == pytest.approx(expected)
    small, turned = np.array([(pose.scale[0] < 1, pose.angle > 0) for pose in poses]).T
    for kind, names, first in ((Sizes, ["×0.85", "×1"], small), (Angles, ["0°", "10°"], ~turned)):
        plot = drawn(kind, moment)
        assert [name.text for name in plot.names.labels] == names
        counts = [count.x for count in plot.counts.labels]
        assert counts == pytest.approx([expected[first].sum(), expected[~first].sum()], abs=0.51)


@pytest.mark.parametrize(
    "oracle", [(1, "by class"), (2, "by class, in turn")], indirect=True, ids=str
)
def test_the_tree_of_groups_and_the_fate_of_each_member(oracle):
    search = oracle.run.search
    for moment in oracle.moments(3):
        tree, nodes, leaves = moment.group_tree, moment.group_tree.roots(), []
        while nodes:
            node = nodes.pop()
            nodes += tree.children(node)
            if node.split_at is None:
                leaves.append(node.group.number)
                assert (node.pruned_at is not None) == (
                    node.group.upper < oracle.gamma[moment.cycle]
                )
        groups = search.groups(moment.focus, moment.cycle)
        assert sorted(leaves) == [groups.group(i).number for i in range(len(groups))]

    # The result at each cycle lists the active members by other means.
    listed = [set(search.state(c).result().indices.tolist()) for c in range(search.cycles + 1)]
    for h in range(0, len(oracle.problem), 3):
        moment = Moment(oracle.run, search.cycles, picks=Picks(int(oracle.row_of[h]), asked=h))
        assert h in search.mechanism.members(np.array([moment.group.number]))[0]
        says(reasons.describe_versus(moment), "exact evidence is N", oracle.evidence[h])
        if (end := moment.fate) is None:
            assert h in listed[-1]
            continue
        assert oracle.evidence[h] <= end.upper < end.gamma == oracle.gamma[end.cycle]
        assert h not in listed[end.cycle] and oracle.evidence[moment.opponent] == end.gamma
        was_evaluated = end.cycle and any(
            search.state(c).best(moment.focus) == h for c in (end.cycle - 1,)
        )
        assert not end.cycle or h in listed[end.cycle - 1] or was_evaluated
