"""The table of export formats, and the command that follows it."""

from pathlib import Path

import numpy as np
from PIL import Image

from hnb_viewer.cli import export, main
from hnb_viewer.explorer.render.exports import formats
from hnb_viewer.explorer.render.exports.formats import FORMATS, Format, format_of


def test_no_format_hides_another():
    assert tuple(format_of(Path(entry.file_name), entry.flag) for entry in FORMATS) == FORMATS


def test_one_entry_gives_the_command_a_format_and_its_option(monkeypatch, tmp_path):
    written = []
    more = (*FORMATS, Format("The verdict", "verdict.txt", written.append, flag="verdict"))
    for module in (formats, export):
        monkeypatch.setattr(module, "FORMATS", more)
    assert main(["export", "by-hand", str(tmp_path / "a.TXT"), "--verdict", "--cycle", "1"]) == 0
    assert [(w.path.name, w.moment.cycle) for w in written] == [("a.TXT", 1)]


def test_a_flag_chooses_among_the_formats_of_one_suffix(tmp_path, capsys):
    assert main(["export", "by-hand", str(tmp_path / "mask.png"), "--mask"]) == 0
    assert np.array(Image.open(tmp_path / "mask.png")).shape == (4, 4)
    assert main(["export", "by-hand", str(tmp_path / "table.png"), "--table"]) == 2
    assert "must end in .csv" in capsys.readouterr().err
