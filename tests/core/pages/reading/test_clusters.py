"""The clustering of letters by their shape."""

import numpy as np
import pytest

from hnb_core.pages.reading.clusters import cluster_many, groups_of


@pytest.mark.parametrize("sample", [3000, 150])
def test_common_and_rare_forms_are_found_from_any_sample(sample, monkeypatch):
    monkeypatch.setattr("hnb_core.pages.reading.clusters.MAX_SAMPLE", sample)
    random = np.random.default_rng(0)
    forms = random.permutation(np.repeat(np.arange(7), [700, 300, 90, 20, 3, 2, 1]))
    points = random.normal(0, 0.05, (7, 60))[forms] + random.normal(0, 0.008, (len(forms), 60))
    numbers, _ = cluster_many(points.__getitem__, np.arange(len(points)))
    found, true = ([x.tolist() for x in groups_of(y).values()] for y in (numbers, forms))
    assert sorted(found) == sorted(true)
