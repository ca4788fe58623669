"""A run or a lesson as one web page, which works offline and needs nothing but a browser."""

import html
import json
from collections.abc import Callable, Iterable
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from hnb_core import InputError
from hnb_core.analysis.explain import explain
from hnb_core.files.atomic import atomic_path
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.exports.movies import movie_cycles, reading_time
from hnb_viewer.explorer.render.exports.panels import Panels
from hnb_viewer.explorer.teaching import narration, reasons
from hnb_viewer.explorer.teaching.audits import describe_audit
from hnb_viewer.explorer.teaching.facts import cell_report
from hnb_viewer.explorer.teaching.lessons import Lesson
from hnb_viewer.explorer.teaching.steps import prepare_step

MAX_BYTES = 9_500_000  # bytes, so that the page can be sent by mail
Progress = Callable[[float], None]


def write_page(path: Path, page: str) -> None:
    """Write what `run_page` or `lesson_page` gives, whole or not at all."""
    with atomic_path(path) as temporary:
        temporary.write_text(page, "utf-8")


def run_page(moment: Moment, frames: int, progress: Progress) -> str:
    """Return a page of the run so far, with at most `frames` of its cycles.

    Where that would make the page too large, it gets fewer.
    """
    title = moment.run.source.title or "A search"
    while True:
        cycles, panels = movie_cycles(moment.history.curves(), frames), Panels()
        slides: list[dict[str, Any]] = []
        for cycle in cycles:
            progress(len(slides) / len(cycles))
            slides.append(_slide(moment.at(cycle), panels, f"Cycle {cycle:,}"))
        note = ""
        if len(cycles) <= cycles[-1]:
            note = f"This page holds {len(cycles)} moments of a run of {cycles[-1]:,} cycles."
        page = _page(title, note, slides, panels)
        size = len(page.encode())
        if size <= MAX_BYTES or len(cycles) <= 2:
            return _checked(page)
        frames = max(2, int(0.9 * len(cycles) * MAX_BYTES / size))


def lesson_page(lesson: Lesson, progress: Progress) -> str:
    """Return a page with one slide for each step of a lesson."""
    panels, count = Panels(), len(lesson.steps)
    slides: list[dict[str, Any]] = []
    run, job = None, Job("Preparing the lesson")
    for step in lesson.steps:
        progress(len(slides) / count)
        moment, prose, *_ = prepare_step(step, run, job)
        text = str(prose)
        run = moment.run
        slide = _slide(moment, panels, f"Step {len(slides) + 1} of {count}", step.tab)
        slides.append(slide | {"lesson": text, "milliseconds": 2 * reading_time(text)})
    note = "Where a step asks you to click, paint or play the game, it means in hnb-viewer itself."
    return _checked(_page(lesson.title, note, slides, panels))


def _slide(moment: Moment, panels: Panels, position: str, tab: str = "Lesson") -> dict[str, Any]:
    """Return what the page's script shows of a moment. `tab` is the explorer's tab to imitate."""
    tiles, keys = panels.tiles(moment)
    plots, remarks, code = panels.plots(moment), list(_remarks(moment, tab)), []
    line, values = narration.pseudocode(moment)
    if tab == "Lesson" and not moment.quiet:
        code = list(zip(moment.kind.pseudocode, values, strict=True))
    return {
        "position": position,
        "counters": "" if moment.quiet else " · ".join(narration.counters(moment)),
        "narration": narration.narrate(moment, interactive=False),
        "tiles": tiles,
        "cell": [panels.cell(moment)] if tab == "Cell" else [],
        "keys": keys,
        "plots": plots,
        "remarks": remarks,
        "table": _candidates(moment) if tab == "Why" else [],
        "code": code,
        "line": line,
    }


def _remarks(moment: Moment, tab: str) -> Iterable[str]:
    """Yield what a tab of the explorer says about a moment."""
    if tab == "Cell" and moment.run.by_class:
        yield from reasons.describe_group(moment)
    elif tab == "Cell":
        yield from reasons.describe_cell(moment, cell_report(moment))
    elif tab == "Why":
        if moment.cycle:
            yield reasons.describe_choice(moment, explain(moment.history, moment.cycle))
        yield reasons.describe_fate(moment)
        if moment.run.audit is not None:
            yield describe_audit(moment, moment.run.audit)


def _candidates(moment: Moment) -> list[list[str]]:
    """Return the Why tab's table of keys with its header, unless the tab shows something else."""
    if not moment.cycle or moment.compared_run is not None or moment.run.audit is not None:
        return []
    header, rows = reasons.candidate_rows(moment, explain(moment.history, moment.cycle))
    return [header, *rows]


def _page(title: str, note: str, slides: list[dict[str, Any]], panels: Panels) -> str:
    def source(name: str) -> str:
        return files(__package__).joinpath("web", name).read_text("utf-8")

    content = {"slides": slides, "panels": panels.panels, "images": panels.images}
    # Without any "<", no label can end the script element that holds the data.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    return Template(source("page.html")).substitute(
        title=html.escape(title.encode(errors="replace").decode()),
        note=html.escape(note),
        data=data,
        style=source("page.css"),
        script=source("page.js"),
    )


def _checked(page: str) -> str:
    if (size := len(page.encode())) > MAX_BYTES:
        raise InputError(f"the page would take {size / 1e6:.0f} MB: use fewer steps or pictures")
    return page
