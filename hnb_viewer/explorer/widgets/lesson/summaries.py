"""The summaries of a cell as tables, for a field that is small enough to work through by hand."""

from collections.abc import Collection, Iterable

from hnb_core.analysis.cell import CellReport
from hnb_viewer.common.style import SELECTED
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles.fields import is_numbered, written
from hnb_viewer.explorer.teaching.workings import integral_image, look_up_corners, m_summaries

_MAX_THRESHOLDS = 7  # that fit side by side
_MARKED = f' bgcolor="{SELECTED}" style="color: white; font-weight: bold"'


def summaries_html(moment: Moment, cell: CellReport) -> str:
    """Return the tables for Qt's labels, or "" if they would be too large."""
    problem = moment.run.shapes
    if problem is None or not is_numbered(problem) or len(cell.thresholds) > _MAX_THRESHOLDS:
        return ""
    names, corners = ("input", "prior"), look_up_corners(moment)
    totals = (_row(name, [patch.sum()]) for name, patch in zip(names, cell.patches, strict=True))
    counts = map(_row, names, m_summaries(cell))
    entries = (
        _row("", line, [x for at, x in corners if at == y])
        for y, line in enumerate(integral_image(problem))
    )
    return (
        _table("Mean-summaries: the totals", totals)
        + _table("m-summaries: the counts", [_row("at most", cell.thresholds), *counts])
        + _table("The input's integral image", entries)
    )


def _row(name: str, values: Iterable[float], marked: Collection[int] = ()) -> str:
    cells = (
        f'<td align="right"{_MARKED * (x in marked)}>{written(value)}</td>'
        for x, value in enumerate(values)
    )
    return f"<tr>{f'<td>{name}</td>' * bool(name)}{''.join(cells)}</tr>"


def _table(title: str, rows: Iterable[str]) -> str:
    style = "border-collapse: collapse; border-color: gray; margin-bottom: 10px"
    start = f'<table width="100%" border="1" cellpadding="3" style="{style}">'
    return f"<div><b>{title}</b></div>{start}{''.join(rows)}</table>"
