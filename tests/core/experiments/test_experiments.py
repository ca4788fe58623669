"""The synthetic experiments."""

import numpy as np
import pytest

from hnb_core import Search, pose_problem
from hnb_core.experiments.figures import FIGURES, draw
from hnb_core.experiments.synthetic import add_noise, planted_problem, volume_problem
from hnb_core.experiments.table import EXPERIMENTS, SPREADS, measure, run_experiment


@pytest.mark.parametrize("strategy", ["potential", "upper"])
@pytest.mark.parametrize("bounds", ["paper", "tight"])
def test_the_work_does_not_depend_on_the_resolution(bounds, strategy):
    prior = draw("A", 32) if bounds == "paper" else draw("A", 32).round()
    field, offsets = np.pad(prior, 12), np.indices((25, 25)).reshape(2, -1).T
    pairs = []
    for factor in (1, 2, 4):
        block = np.ones((factor, factor))
        problem = pose_problem(
            np.kron(field, block), {"A": np.kron(prior, block)}, offsets=offsets * factor
        )
        pairs.append(Search(problem, bounds, strategy).run().bound_pairs)
    assert pairs[0] == pairs[1] == pairs[2] > len(offsets)


def test_the_experiments_have_the_papers_sizes():
    sizes = [len(planted_problem(poses)) for poses in ("four", "translations", "scalings")]
    assert sizes == [4, 148_225, 148_225 * 25]


@pytest.mark.parametrize("shape", FIGURES)
def test_every_shape_is_found_where_it_was_planted(shape):
    best = Search(planted_problem("translations", shape, resolution=0.25)).run().solutions
    assert [solution.offset for solution in best] == [[48, 48]]


def test_noise_flips_what_the_paper_says():
    clean = np.zeros((400, 400))
    assert add_noise(clean, "salt and pepper", 0.25, 1).mean() == pytest.approx(0.25, abs=0.005)
    assert add_noise(clean + 0.5, "gaussian", 0.1, 1).std() == pytest.approx(0.1, abs=0.002)
    lines = add_noise(clean, "structured", 2 / 8, 1)
    assert lines[::8].all() and lines[:, ::8].all() and lines.sum() == 400**2 - 350**2


def test_thin_strokes_make_heavy_noise_as_costly_as_in_the_paper():
    rows = {row.name: row for row in EXPERIMENTS[4]}
    bold, thin = rows["salt and pepper 0.25"], rows["salt and pepper 0.25 on a thin A"]
    searches = (Search(planted_problem(**r.options), "paper", "potential") for r in (bold, thin))
    assert [round(search.run().tau, 2) for search in searches] == [6.16, 52.84]
    assert thin.paper["tau"] == 42.77


def test_spreads_are_those_of_the_active_set():
    problem = planted_problem("four")
    figures = measure(Search(problem, "paper"), problem, 0)
    shifts = np.array([(0, 0), (8, 8), (-24, 24), (56, -56)])
    assert figures["solutions"] == 4
    assert figures["translation_bias"] == pytest.approx(np.hypot(*shifts.mean(axis=0)))
    assert figures["translation_std"] == pytest.approx(np.sqrt((shifts**2).sum() / 4))


def test_the_ring_is_found_in_the_noisy_volume():
    problem = volume_problem()
    best = Search(problem).run().solutions[0]
    assert (best.label, best.offset, best.index) == ("ring", [4, 5, 2], problem.evidence().argmax())


def test_the_search_by_class_stands_beside_the_others():
    ((row, _),) = run_experiment(1, 0.01, None, bounds="paper", strategy="potential")
    by_class, by_pose = row["by_class"], row["tight_upper"]
    assert all(by_class[key] == by_pose[key] for key in ("status", "solutions", *SPREADS))
    assert 0 < by_class["cycles"] < by_pose["cycles"]
