"""The compiled search by class against the plain one."""

import itertools

import numpy as np
import pytest

from hnb_core import Search, pose_problem, reference
from hnb_core.engine.groups import families
from hnb_core.problems.shapes import cut
from hnb_core.reference.fields import Scale
from hnb_core.reference.group_bounds import envelope, evidence
from hnb_core.reference.groups import Class, offset_bound, search_by_class
from tests.core.cases import STRATEGIES, random_case
from tests.core.engine.groups.cases import alphabet_case, planted_case


def assert_same_cycles(field, priors, epsilon, strategy):
    search = Search(pose_problem(field, priors, epsilon), strategy=strategy, by="class")
    for step in reference.cycles(field, priors, strategy=strategy, epsilon=epsilon, by="class"):
        assert step == search.step()
    assert search.done
    return search


def test_the_engine_makes_the_cycles_of_the_reference():
    searches = [assert_same_cycles(*random_case(seed), STRATEGIES[seed % 4]) for seed in range(60)]
    assert sum(search.cycles for search in searches) > 200


@pytest.mark.parametrize(("shape", "spare"), [((131,), 70), ((67, 71), 13), ((3, 66, 69), 3)])
def test_so_it_does_with_widened_windows(shape, spare):
    search = assert_same_cycles(*planted_case(0, shape, spare), 0.01, "potential")
    assert search.mechanism.kind == "windows" and search.cycles > 2


def test_the_reference_ends_on_the_best_of_several_poses():
    scale, random = Scale(0.01), np.random.default_rng(0)
    for _ in range(10):
        image = scale.logits(random.choice([0, 0.4, 1], (7, 8)))
        templates = [scale.logits(random.choice([0, 0.6, 1], (3, 3))) for _ in range(5)]
        only = Class(image, templates, scale, offset_bound(image, [(3, 3)], scale))
        list(search_by_class([only], "upper", 0.9, 0.25))
        exhaustive = {
            (k, *offset): evidence(image, envelope([template], scale), offset)
            for k, template in enumerate(templates)
            for offset in np.ndindex(5, 6)
        }
        assert only.lower == only.upper == max(exhaustive.values())
        found = [g for value, g in only.exact if value == only.lower]
        members = {member for g in found for member in itertools.product(g.poses, *g.offsets)}
        assert members == {member for member, value in exhaustive.items() if value == only.lower}


@pytest.mark.parametrize("angles", [(0,), (-8, 0, 8, 70)])
def test_envelopes_are_those_of_the_reference_however_they_are_built(angles):
    problem = alphabet_case(angles=angles)
    search = Search(problem, by="class")
    search.run()
    mechanism, poses = search.mechanism, len(problem.poses)
    assert list(families._families(mechanism.space, mechanism.priors))
    for prior, node in np.argwhere(mechanism.tables.envelopes["runs"]).tolist():
        logits, corner, z = mechanism.envelope(prior, node)
        templates, drawn = prior * poses + mechanism.space.tree.poses(node), []
        for template in templates:
            start = corner - mechanism.space.corners[template]
            posed = problem.patches(int(problem.placed.numbers[template]))[1]
            drawn.append(cut(posed, start, start + logits.shape, -problem.scale.top).astype(int))
        expected = envelope(drawn, Scale(0.01))
        assert np.array_equal(logits, expected.logits)
        assert z == expected.z + problem.template_log_prior[templates].max()
