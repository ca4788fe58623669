"""The finding of a saved run is a user's input."""

import json

import numpy as np
import pytest

from hnb_core import Search
from hnb_core.analysis.breakpoints import Breakpoint, Event
from hnb_core.support.errors import catch_notes
from hnb_viewer import scene
from hnb_viewer.cli import main
from hnb_viewer.explorer.model.finding import Finding, read_finding
from hnb_viewer.explorer.model.picks import Picks

# As it was first released. Later releases must read it.
SAVED = {
    "cycle": 1,
    "selected": 1,
    "pinned": [0],
    "point": [2, 3],
    "versus": 0,
    "asked": 1,
    "question": "boot",
    "breakpoints": [{"event": "refined", "value": 1}, {"event": "split_at", "value": [0, 1]}],
    "note": "<b>Here</b>",
    "mark": 7,
}


@pytest.fixture
def search():
    search = Search(scene("by-hand"), "paper")
    search.run()
    return search


def read(search, finding):
    search.finding = finding
    with catch_notes() as notes:
        return read_finding(search), notes


def test_a_finding_is_read_and_written_whole(search):
    stops = Breakpoint(Event.REFINED, 1), Breakpoint(Event.SPLIT_AT, (0, 1))
    expected = Finding(1, Picks(1, (0,), (2, 3), 0, 1, "boot"), stops, "<b>Here</b>", {"mark": 7})
    assert read(search, SAVED) == (expected, [])
    assert json.loads(json.dumps(expected.as_json())) == SAVED
    assert read(search, None) == (Finding(), [])
    assert read(search, "Look")[0].note == "Look"
    assert read(search, [1, 2])[0].as_json()["value"] == [1, 2]


def test_a_value_that_does_not_fit_is_left_out_with_a_note(search):
    unfit = [
        -1,
        10**30,
        0.5,
        True,
        {"a": 1},
        [[]],
        [{"event": "cycle"}],
        [{"event": "no"}],
        [1.5, 2],
    ]
    for key in SAVED.keys() - {"mark"}:
        for value in [*unfit, 3 if key in ("note", "question") else "1"]:
            finding, notes = read(search, SAVED | {key: value})
            assert len(notes) == 1 and key in notes[0]
            assert not finding.as_json()[key] and finding.others == {"mark": 7}
    assert "asked" in read(search, SAVED | {"asked": 0})[1][0]


def test_an_export_starts_from_the_finding(search, tmp_path):
    search.finding = SAVED
    search.save(tmp_path / "run.hnb")
    for flags, cycle in (([], 1), (["--cycle", "0"], 0)):
        main(["export", str(tmp_path / "run.hnb"), str(tmp_path / "t.csv"), "--table", *flags])
        table = np.genfromtxt(tmp_path / "t.csv", delimiter=",", names=True, encoding="utf-8-sig")
        assert table["cycles"].sum() == cycle < search.cycles
    main(["export", str(tmp_path / "run.hnb"), str(tmp_path / "cycle.svg")])
    assert "Cycle 1" in (tmp_path / "cycle.svg").read_text("utf-8")
