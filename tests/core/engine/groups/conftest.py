import numpy as np
import pytest

from hnb_core.engine.groups import mechanism


@pytest.fixture(params=["dilation", "windows"])
def kind(request, monkeypatch):
    """Use one of the two upper bounds, whatever the size of the supports."""
    monkeypatch.setattr(mechanism, "LARGEST_DILATED", np.inf if request.param == "dilation" else 0)
    return request.param
