"""The notebooks run from top to bottom in a real kernel, and their searches show themselves."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.ipynb")))
def test_notebook(name, tmp_path, monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "MPLBACKEND"):
        monkeypatch.delenv(variable, raising=False)
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    for cell in notebook.cells:  # A few problems take the same way through the code as many.
        cell.source = cell.source.replace("random_problems(50,", "random_problems(3,")
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    values = [output.data for output in outputs if output.output_type == "execute_result"]
    assert any("image/png" in value for value in values)  # hnb_viewer.plot
    assert any("Proved" in value.get("text/html", "") for value in values)
    assert not [value for value in values if " object at 0x" in value["text/plain"]]


def test_the_homework_tells_a_student_why_a_bound_scores_nothing(capsys):
    cells = nbformat.read(EXAMPLES / "homework.ipynb", as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    code = code.replace("random_problems(12,", "random_problems(1,")
    exec(code.replace("field.max() + prior.max()", "field.max() + prior.mean()"), {})
    marks = capsys.readouterr().out.partition("Bounds: ")[2]
    assert marks.startswith("0. Unsound") and "the upper bound" in marks and "Strategy: " in marks

    peeking = "np.maximum(0, field + prior).sum() if field.size <= 4 else field.size * max("
    exec(code.replace("field.size * max(", peeking), {})
    assert "Bounds: 0. They depend on which logit lies on which" in capsys.readouterr().out
