import pytest

from hnb_core import InputError
from hnb_core.files.atomic import atomic_folder


@pytest.mark.parametrize("name", ["", "new/page"])
def test_a_folder_is_filled_whole_or_not_at_all(tmp_path, name):
    folder = tmp_path / name
    with pytest.raises(InputError, match="disk is full"), atomic_folder(folder) as staging:
        (staging / "a").write_text("half")
        raise OSError(28, "the disk is full")
    assert not list(folder.glob("*")) and not list(tmp_path.rglob("*.part"))
    with atomic_folder(folder) as staging:
        (staging / "inner").mkdir()
        (staging / "inner" / "a").write_text("whole")
    assert [path.name for path in folder.rglob("*")] == ["inner", "a"]
