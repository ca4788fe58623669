"""Saved runs."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from hnb_core import InputError, Search, audit, custom_problem, load, pose_problem
from hnb_core.files import archive
from tests.core.cases import noisy_search, random_search
from tests.core.own_bounds import cauchy_schwarz

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def saved(tmp_path):
    search = noisy_search(bounds="paper", strategy="potential")
    search.run(40)
    search.save(tmp_path / "rün.hnb")
    return tmp_path / "rün.hnb"


def rewrite(path, change):
    with zipfile.ZipFile(path) as file:
        members = {name: file.read(name) for name in file.namelist()}
    change(members)
    with zipfile.ZipFile(path, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)


def edit_header(edit):
    def change(members):
        header = json.loads(members["header.json"])
        edit(header)
        members["header.json"] = json.dumps(header)

    return change


def replace_array(name, edit):
    def change(members):
        buffer = io.BytesIO()
        np.save(buffer, edit(np.load(io.BytesIO(members[f"{name}.npy"]))))
        members[f"{name}.npy"] = buffer.getvalue()

    return change


@pytest.mark.parametrize("seed", range(12))
def test_a_run_saved_half_way_continues_to_the_same_end(seed, tmp_path):
    whole, half = random_search(seed), random_search(seed)
    half.run(whole.run().cycles // 2)
    half.save(tmp_path / "run.hnb")
    loaded = load(tmp_path / "run.hnb")
    assert (loaded.cycles, loaded.settings) == (half.cycles, half.settings)
    assert loaded.run().as_dict() == whole.run().as_dict()
    assert np.array_equal(loaded.trace.rows().hypothesis, whole.trace.rows().hypothesis)


def test_poses_probabilities_and_forced_cycles_survive(tmp_path):
    random = np.random.default_rng(0)
    options = {"scales": [1, 1.3], "angles": [0, 15], "shears": [0.2], "probability": {"ß": 0.3}}
    search = Search(pose_problem(random.random((15, 15)), {"ß": random.random((6, 7))}, **options))
    search.step(hypothesis=11)
    result = search.run()
    search.save(tmp_path / "run.hnb")
    loaded = load(tmp_path / "run.hnb")
    assert loaded.run().as_dict() == result.as_dict() and np.array_equal(
        loaded.run().mask, result.mask
    )
    assert np.flatnonzero(loaded.trace.rows().forced).tolist() == [0]


def test_a_finding_comes_back_as_it_was_saved(saved):
    search = load(saved)
    assert search.finding is None
    search.finding = {"cycle": 7, "note": "γ rises <here>", "breakpoints": [{"at": [1, 2.5]}]}
    search.save(saved)
    assert load(saved).finding == search.finding and search.branch(3).finding is None
    for unsound in (float("nan"), {"cycle": object()}):
        search.finding = unsound
        with pytest.raises(InputError, match="finding must be plain JSON"):
            search.save(saved)
    assert load(saved).finding["cycle"] == 7


def test_code_is_not_saved_but_what_it_did_is(tmp_path):
    def last(choice):
        return choice.candidates[-1]

    path, sequences = tmp_path / "run.hnb", [[(0, 9), (3, 8), (6, 7)], [(1, 5), (2, 4)]]
    search = Search(custom_problem("ab", sequences.__getitem__), strategy=last)
    result = search.run(3)
    search.save(path)
    assert load(path).run(3).as_dict() == result.as_dict()
    with pytest.raises(InputError, match="Python strategy"):
        load(path).run()
    with pytest.raises(InputError, match="Python mechanism"):
        load(path, strategy=last).run()


@pytest.mark.parametrize(
    "name",
    ["shapes-v1", "letter-v1", "recorded-v1", "grid-v2", "listed-v2", "letter-v2", "finding-v3"],
)
def test_files_of_every_released_version_open_and_finish(name):
    expected = json.loads((FIXTURES / f"{name}.json").read_text())
    search = load(FIXTURES / f"{name}.hnb")
    assert search.cycles == expected["saved_at"]
    result = search.run()
    assert (result.cycles, result.indices.tolist()) == (expected["cycles"], expected["indices"])
    assert result.solutions[0].label == expected["label"]
    assert (result.mask is None) == (name == "recorded-v1")


def test_files_of_version_3_keep_their_finding_and_their_cells():
    assert load(FIXTURES / "finding-v3.hnb").finding == {"cycle": 7, "note": "γ rises here"}
    search = load(FIXTURES / "function-v3.hnb")
    assert search.cycles == 20 and audit(search).sound
    result = load(FIXTURES / "function-v3.hnb", bounds=cauchy_schwarz).run()
    assert result.indices.tolist() == [search.problem.evidence().argmax()]


@pytest.mark.parametrize("name", ["shapes-v1", "letter-v1"])
def test_the_problem_of_an_old_file_can_be_searched_by_class(name):
    problem = load(FIXTURES / f"{name}.hnb").problem
    evidence = problem.evidence()
    best = np.flatnonzero(evidence == evidence.max())
    assert np.array_equal(Search(problem, by="class").run().indices, best)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (edit_header(lambda h: h.update(version=99)), "version 99.*upgrade"),
        (edit_header(lambda h: h.update(format="other")), "not an hnb run"),
        (edit_header(lambda h: h.pop("settings")), "lacks 'settings'"),
        (edit_header(lambda h: h["problem"]["priors"][0].update(size=[10**9] * 2)), "GB of memory"),
        (edit_header(lambda h: h["problem"]["frame"].update(shape=[10**9] * 2)), "GB of memory"),
        (replace_array("grid/first", lambda a: a + np.array([[0], [10**8]])), "GB of memory"),
        (replace_array("grid/first", lambda a: a + 10**18), "too far"),
        (replace_array("grid/first", lambda a: a[:1]), "wrong type or size"),
        (replace_array("grid/counts", lambda a: a * 10**5), "GB of memory"),
        (replace_array("grid/counts", lambda a: a * 0), "no hypotheses"),
        (replace_array("grid/counts", lambda a: -a), "unsound"),
        (replace_array("template_log_prior", lambda a: np.ones(9, np.int32)), "needs 2 values"),
        (edit_header(lambda h: h["problem"].update(grid_step=0)), "unsound"),
        (edit_header(lambda h: h["settings"].update(by="letter")), "by must be"),
        (replace_array("trace/hypothesis", lambda a: a - 999), "do not exist"),
        (replace_array("trace/upper", lambda a: a + 1), "do not follow"),
        (replace_array("field", lambda a: a * 3), "out of range"),
        (replace_array("field", lambda a: np.array([{}], object)), "not a plain array"),
        (
            lambda m: m.update(
                {"field.npy": m["field.npy"].replace(b"(21, 22), }      ", b"(21000000, 22), }")}
            ),
            "does not hold",
        ),
    ],
)
def test_unsound_files_get_a_clear_error(saved, change, message):
    rewrite(saved, change)
    with pytest.raises(InputError, match=message):
        load(saved)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (replace_array("offsets", lambda a: a * 10**7), "GB of memory"),
        (replace_array("template", lambda a: a + 500), "do not exist"),
    ],
)
def test_an_unsound_list_of_hypotheses_gets_a_clear_error(change, message, tmp_path):
    path = tmp_path / "run.hnb"
    path.write_bytes((FIXTURES / "shapes-v1.hnb").read_bytes())
    rewrite(path, change)
    with pytest.raises(InputError, match=message):
        load(path)


def test_missing_foreign_and_truncated_files(saved):
    with pytest.raises(InputError, match="No such file"):
        load(saved.with_name("none.hnb"))
    for content in (saved.read_bytes()[:-200], b"", b"hello"):
        saved.write_bytes(content)
        with pytest.raises(InputError, match="truncated, damaged or not an hnb run"):
            load(saved)


def scramble(value, random):
    """Replace one leaf of a JSON value."""
    if isinstance(value, dict | list) and value and random.random() < 0.9:
        keys = list(value) if isinstance(value, dict) else range(len(value))
        key = keys[random.integers(len(keys))]
        value[key] = scramble(value[key], random)
        return value
    oddities = [None, -1, 0, 3, 1e308, 10**30, float("nan"), "x", [], {}, [[1]], True, 0.5]
    return oddities[random.integers(len(oddities))]


@pytest.mark.parametrize(
    "name", ["shapes-v1", "letter-v1", "recorded-v1", "grid-v2", "function-v3"]
)
def test_mutated_files_open_or_get_a_clear_error(name, tmp_path, monkeypatch):
    # A flipped offset asks for gigabytes, which a large machine would spend many seconds filling.
    monkeypatch.setattr("hnb_core.support.memory.free_memory", lambda: 200e6)
    original, path = (FIXTURES / f"{name}.hnb").read_bytes(), tmp_path / "run.hnb"
    random, refused = np.random.default_rng(0), 0

    def flip(content):
        content = bytearray(content)
        for at in random.integers(len(content), size=3):
            content[at] = random.integers(256)
        return bytes(content)

    def flip_member(members):
        name = list(members)[random.integers(len(members))]
        members[name] = flip(members[name])

    for turn in range(150):
        path.write_bytes(original if turn % 3 else flip(original))
        if turn % 3:
            rewrite(
                path, flip_member if turn % 3 == 1 else edit_header(lambda h: scramble(h, random))
            )
        try:
            search = load(path)
            str(result := search.run(search.cycles + 5)), result.mask
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 75


def test_a_failed_save_leaves_the_old_file_whole(saved, monkeypatch):
    def full(*args, **kwargs):
        raise OSError(28, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(archive.np.lib.format, "write_array", full)
    with pytest.raises(InputError, match="No space left"):
        noisy_search().save(saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]
