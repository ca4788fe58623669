import pytest

from hnb_core import InputError
from hnb_core.files.index import COLUMNS, IndexRow, read_index
from hnb_core.files.tables import write_csv

PLAIN = "file,label,top,left,bottom,right\nbook/é.png,Ж,1,2,30,40\n"


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace(",", ";").replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\r").encode(),
        PLAIN.replace("/", "\\").replace("30", "30.0").encode(),
        PLAIN.replace("30", "3.000000000000000000e+01").encode(),
        f"My letters, 1690\n\n{PLAIN},,,,,\n\n".encode(),
        ' Label;Note;FILE;Top;Left;Bottom;Right \nЖ;"a;b";book/é.png; 1;2,0;30;40'.encode(),
    ],
)
def test_as_spreadsheets_save_it(tmp_path, data):
    (tmp_path / "index.csv").write_bytes(data)
    row = IndexRow(tmp_path / "book" / "é.png", "Ж", (1, 2, 30, 40))
    assert read_index(tmp_path / "index.csv") == [row]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no header"),
        (PLAIN.splitlines()[0].encode(), "no letters"),
        (PLAIN.replace("right", "right,top").encode(), "two columns named top"),
        (PLAIN.replace(",40", "").encode(), "line 2 has no right"),
        (PLAIN.replace("30", "1.000").encode(), "line 2: bottom is '1.000'"),
        (PLAIN.replace("30", "3.05E+01").encode(), "not a plain whole number"),
        (PLAIN.encode("cp1252", "replace"), "line 2 is not UTF-8"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, data, message):
    (tmp_path / "index.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_index(tmp_path / "index.csv")


def test_labels_and_pages_survive_the_formula_guard(tmp_path):
    labels = ["-", "=", "+", "@", "'", "'-", "''=", '"', ",", "a"]
    rows = [("-a.png", label, 1, 2, 3, 4, page) for page, label in enumerate(labels)]
    write_csv(tmp_path / "index.csv", (*COLUMNS, "page"), rows)
    assert "\n'-a.png,'=," in (tmp_path / "index.csv").read_text()
    assert read_index(tmp_path / "index.csv") == [
        IndexRow(tmp_path / "-a.png", label, (1, 2, 3, 4), page)
        for page, label in enumerate(labels)
    ]


def test_a_long_table_is_written_as_its_rows_come(tmp_path):
    def rows():
        yield from [["x" * 100]] * 1000
        assert sum(file.stat().st_size for file in tmp_path.iterdir()) > 50_000

    write_csv(tmp_path / "table.csv", ["a"], rows())
