"""A run, a lesson or the whole course as one web page, which needs nothing but a browser.

A small search is run by the page itself (`live_scenes`), and a large one is drawn here (`panels`).
"""

import html
import json
from collections.abc import Callable, Mapping
from importlib.resources import as_file, files
from pathlib import Path
from string import Template
from typing import Any

from hnb_core import InputError, Search
from hnb_core.comparison.schedules import fewest_cycles
from hnb_core.files.atomic import atomic_path
from hnb_viewer.common.jobs import Job
from hnb_viewer.explorer.model.moment import Look, Moment
from hnb_viewer.explorer.model.run import adopt
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.render.exports import bundle
from hnb_viewer.explorer.render.exports.live_scenes import LiveScenes, can_be_live, is_small
from hnb_viewer.explorer.render.exports.movies import movie_cycles
from hnb_viewer.explorer.render.exports.panels import Panels
from hnb_viewer.explorer.teaching.lessons import Lesson, LessonStep, read_lesson, shipped_lessons
from hnb_viewer.explorer.teaching.questions import Question
from hnb_viewer.explorer.teaching.steps import PreparedStep, prepare_step

MAX_BYTES = 9_500_000  # so that the page can be sent by mail
_NOTEBOOK_HEIGHT = 700  # pixels, which hold the pictures, eight bars and the controls
Progress = Callable[[float], None]


def write_page(path: Path, page: str) -> None:
    """Write what `run_page`, `lesson_page` or `course_page` gives, whole or not at all."""
    with atomic_path(path) as temporary:
        temporary.write_text(page, "utf-8")


def run_page(moment: Moment, frames: int, progress: Progress) -> str:
    """Return a page of a run.

    A large run is shown so far, by at most `frames` of its cycles, or by fewer if the page would
    be too large.
    """
    title = moment.run.source.title or "A search"
    start = Moment(moment.run, 0, picks=moment.picks, compared_run=moment.compared_run)
    if can_be_live(moment.at(0)):
        return _live_run_page(title, start)
    while True:
        cycles, content = movie_cycles(moment.history.curves(), frames), _Content()
        slides: list[dict[str, Any]] = []
        for cycle in cycles:
            progress(len(slides) / len(cycles))
            slides.append(content.panels.slide(moment.at(cycle)))
        note = ""
        if len(cycles) <= cycles[-1]:
            note = f"This page holds {len(cycles)} moments of a run of {cycles[-1]:,} cycles."
        page = content.page_of_run(title, {"slides": slides}, note)
        size = len(page.encode())
        if size <= MAX_BYTES or len(cycles) <= 2:
            return _checked(page)
        frames = max(2, int(0.9 * len(cycles) * MAX_BYTES / size))


def notebook_frame(search: Search) -> str:
    """Return the page of a small search as HTML for a notebook's output, or else ""."""
    if not is_small(search):
        return ""
    moment = Moment(adopt(search, ""), search.cycles, look=Look(plots=("intervals",)))
    page = html.escape(_live_run_page("", moment))
    return (
        f'<iframe title="The search, live" sandbox="allow-scripts" width="100%" '
        f'height="{_NOTEBOOK_HEIGHT}" style="border: 0" srcdoc="{page}"></iframe>'
    )


def lesson_page(lesson: Lesson, progress: Progress) -> str:
    """Return a page of the steps of a lesson."""
    return _lessons_page(lesson.title, {"1": lesson}, progress)


def course_page(progress: Progress) -> str:
    """Return a page of all the shipped lessons, and the playground."""
    lessons = {str(count): read_lesson(path) for count, path in enumerate(shipped_lessons(), 1)}
    with as_file(files(__package__).joinpath("web", "playground.toml")) as path:
        lessons["playground"] = read_lesson(path)
    return _lessons_page("Hypothesize and Bound", lessons, progress)


class _Content:
    """Collects what the steps of a page refer to, and writes the page."""

    def __init__(self) -> None:
        self.live, self.panels = LiveScenes(), Panels()

    def step(self, step: LessonStep, prepared: PreparedStep, number: int) -> dict[str, Any]:
        moment, text, task, question = prepared
        written = {
            "title": step.title or f"Step {number}",
            "text": text.paragraphs,
            "question": question and _question(question),
        }
        tab = step.tab or "Lesson"
        if not can_be_live(moment):
            return written | {"task": [], "slides": [self.panels.slide(moment, tab)]}
        levels = _levels(step, moment)
        scene = self.live.scene(moment, (question and question.tab) or tab, levels)
        scene["fewestCycles"] = [fewest_cycles(level) for level in levels]
        return written | {"task": task.paragraphs, "exercise": step.exercise, "scene": scene}

    def page_of_run(self, title: str, stage: dict[str, Any], note: str = "") -> str:
        step = {"title": title, "text": [], "task": [], **stage}
        return self.page(title, [{"id": "1", "heading": title, "steps": [step]}], note)

    def page(self, title: str, lessons: list[dict[str, Any]], note: str = "") -> str:
        content = {"title": title, "lessons": lessons, "problems": self.live.problems}
        content |= {"panels": self.panels.panels, "images": self.panels.images}
        return Template(bundle.web_file("page.html")).substitute(
            title=html.escape(title.encode(errors="replace").decode()),
            note=html.escape(note),
            # Without any "<", no label can end the script element that holds the content.
            content=json.dumps(content, separators=(",", ":")).replace("<", "\\u003c"),
            style=bundle.style(),
            script=bundle.script("main.js"),
        )


def _live_run_page(title: str, moment: Moment) -> str:
    content = _Content()
    return content.page_of_run(title, {"scene": content.live.scene(moment, "Lesson")})


def _lessons_page(title: str, lessons: Mapping[str, Lesson], progress: Progress) -> str:
    """The key of each lesson names it in the page's addresses."""
    content, written = _Content(), []
    run, job = None, Job("Preparing the lesson")
    done, total = 0, sum(len(lesson.steps) for lesson in lessons.values())
    for key, lesson in lessons.items():
        steps = []
        for number, step in enumerate(lesson.steps, 1):
            progress(done / total)
            prepared = prepare_step(step, run, job)
            run, done = prepared.moment.run, done + 1
            steps.append(content.step(step, prepared, number))
        heading = f"{key}. {lesson.title}" if len(lessons) > 1 and key.isdigit() else lesson.title
        written.append({"id": key, "heading": heading, "steps": steps})
    return _checked(content.page(title, written))


def _levels(step: LessonStep, moment: Moment) -> list[Search]:
    """Return a search for each level of a step's game, or none if it is no game."""
    if not step.game:
        return []
    later = (step.at_level(n).settings for n in range(1, step.levels))
    return [moment.run.search, *(s.search(SCENES[str(step.scene)].build(s)) for s in later)]


def _question(question: Question) -> dict[str, Any]:
    return question._asdict() | {"ask": question.ask.paragraphs, "why": question.why.paragraphs}


def _checked(page: str) -> str:
    if (size := len(page.encode())) > MAX_BYTES:
        raise InputError(f"the page would take {size / 1e6:.0f} MB: use fewer steps or pictures")
    return page
