from pathlib import Path

import pytest

from hnb_core import InputError
from hnb_core.files.atomic import atomic_folder


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def save(folder, text):
    with atomic_folder(folder) as staging:
        (staging / "a").write_text(text)
        (staging / "b").write_text(text)


def test_a_save_keeps_the_other_files(tmp_path):
    save(tmp_path / "new" / "page", "old")
    (tmp_path / "new" / "page" / "mine").write_text("mine")
    save(tmp_path / "new" / "page", "new")
    assert contents(tmp_path / "new" / "page") == {"a": "new", "b": "new", "mine": "mine"}


@pytest.mark.parametrize("failing_move", range(4))
def test_a_save_that_fails_changes_nothing(tmp_path, monkeypatch, failing_move):
    save(tmp_path, "old")
    replace, moves = Path.replace, iter(range(100))

    def locked_once(source, target):
        if next(moves) == failing_move:
            raise PermissionError(13, "the file is open in another program")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked_once)
    with pytest.raises(InputError, match="another program"):
        save(tmp_path, "new")
    assert contents(tmp_path) == {"a": "old", "b": "old"}
