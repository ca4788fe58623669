"""Read a lesson: a TOML file of steps. docs/lessons.md gives the format."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from hnb_core import InputError
from hnb_core.analysis.attention import POSE_MAPS
from hnb_core.support.data import data_path
from hnb_viewer.explorer.model.moment import PHASES, WHOLE, Look
from hnb_viewer.explorer.model.picks import Picks
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.model.settings import SEARCH_SETTINGS, SETTINGS, RunSettings
from hnb_viewer.explorer.model.views import PICTURES, PLOTS
from hnb_viewer.explorer.teaching.facts import FACTS, FORMER_NAMES
from hnb_viewer.explorer.teaching.prose import Prose
from hnb_viewer.explorer.teaching.questions import PREDICTIONS
from hnb_viewer.explorer.teaching.toml_table import TomlTable, read_toml, suggest

VERSION = 3
TABS = ("Problem", "Hypotheses", "Cell", "Why", "Lesson")
EXERCISES = ("paint", "drag", "pairing", "practice")
_SWITCHES = ("overlay", "splits_map", "log_time", "audit", "game", "quiet")
_SINCE_VERSION = {
    **dict.fromkeys(("pictures", "plots", "spotlight", "evidence_range"), 2),
    **dict.fromkeys(("title", "task", "question", "exercise", "levels", "run"), 3),
}
_FIELDS = (
    *("text", "scene", "settings", "cycle", "phase", "tab", "select", "versus", "point"),
    *("pose_map", "compare", "expect", *_SWITCHES, *_SINCE_VERSION),
)
_MAX_EVIDENCE = 1e15
_MAX_LEVELS = 20  # A web page holds the problem of each.
_FACT_NAMES = (*FACTS, *FORMER_NAMES)


class WrittenQuestion(NamedTuple):
    """A question as its author wrote it. `prepare_step` gets the answer from the search."""

    ask: Prose
    answer: str  # the name of a fact, or of a prediction
    why: Prose


@dataclass(frozen=True)
class LessonStep:
    where: str  # names the step in messages
    title: str
    text: Prose
    task: Prose  # what to try, which is left out where the step is only a picture
    question: WrittenQuestion | None
    exercise: str | None
    scene: str | Path  # the name of a scene, or the file of a saved run
    settings: RunSettings
    cycle: float  # infinity for the end
    phase: int
    tab: str | None  # None: the window's tabs make way
    picks: Picks
    look: Look
    compare: dict[str, Any] | None
    audit: bool
    game: bool
    levels: int  # of the game: its scene with this many seeds, from that of `settings` on
    quiet: bool
    expect: dict[str, Any]

    def at_level(self, level: int) -> "LessonStep":
        """Return the step with a level of its game, from 0. Its claims are about the first."""
        if not level:
            return self
        settings = self.settings.changed(seed=self.settings.seed + level)
        return replace(self, settings=settings, expect={})


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    steps: tuple[LessonStep, ...]


def shipped_lessons() -> list[Path]:
    return sorted(data_path("lessons").glob("*.toml"))


def read_lesson(path: str | os.PathLike[str]) -> Lesson:
    """Read and check a lesson. A mistake raises an InputError that names its step and field."""
    name = Path(path).name
    content = read_toml(Path(path))
    version = TomlTable(content, name, tuple(content)).get("version", int, 1)
    if version > VERSION:
        raise InputError(f"{name} is a lesson from a newer hnb-viewer: upgrade to open it")
    top = TomlTable(content, name, ("version", "title", "step"))
    steps: list[LessonStep] = []
    for count, values in enumerate(top.get("step", list, []), 1):
        entry = TomlTable(values, f"{name}, step {count}", _FIELDS)
        for key in entry.values:
            if (since := _SINCE_VERSION.get(key, 0)) > version:
                raise entry.error(key, f"this needs the line `version = {since}` at the top")
        if version < 2:
            _upgrade_from_version_1(entry)
        steps.append(_step(entry, steps[-1] if steps else None, version, Path(path).parent))
    if not steps:
        raise InputError(f"{name} has no step: begin each with a line [[step]]")
    return Lesson(Path(path), top.get("title", str, Path(path).stem), tuple(steps))


def _upgrade_from_version_1(entry: TomlTable) -> None:
    """In version 1 every search is by pose, and the explorer has a tab named Letters."""
    if "scene" in entry.values:
        entry.values["settings"] = {"by": "pose"} | entry.get("settings", dict, {})
    if entry.values.get("tab") == "Letters":
        entry.values["tab"] = "Problem"


def _step(entry: TomlTable, before: LessonStep | None, version: int, folder: Path) -> LessonStep:
    scene, settings = _scene(entry, before, folder)
    to_end = entry.values.get("cycle") == "end"
    cycle = float("inf") if to_end else entry.get("cycle", int, 0)
    phase = PHASES.index(entry.get("phase", str, PHASES[WHOLE], PHASES))
    if phase != WHOLE and not cycle:
        raise entry.error("phase", "cycle 0 has no phases")
    point = entry.get("point", list)
    if point is not None and not all(type(x) is int for x in point):
        raise entry.error("point", f"expected whole numbers, as [row, column], not {point!r}")
    if (game := entry.get("game", bool, False)) and cycle:
        raise entry.error("game", "a game starts at cycle 0")
    if not (text := _prose(entry, "text", version)):
        raise entry.error("text", "every step must say what to look for")
    quiet = entry.get("quiet", bool, False)
    # A phase is a line of the pseudocode, and earlier versions could count on its being in sight.
    needs_pseudocode = not quiet and (phase != WHOLE or version < 3)
    return LessonStep(
        entry.where,
        entry.get("title", str, ""),
        text,
        _prose(entry, "task", version),
        _question(entry, version),
        entry.get("exercise", str, None, EXERCISES),
        scene,
        settings,
        cycle,
        phase,
        entry.get("tab", str, "Lesson" if needs_pseudocode else None, TABS),
        Picks(entry.get("select", int), (), point and tuple(point), entry.get("versus", int)),
        _look(entry),
        _settings(entry.table("compare", SEARCH_SETTINGS)) or None,
        entry.get("audit", bool, False),
        game,
        _levels(entry, scene),
        quiet,
        _claims(entry.table("expect", _FACT_NAMES)),
    )


def _scene(
    entry: TomlTable, before: LessonStep | None, folder: Path
) -> tuple[str | Path, RunSettings]:
    """Return a step's scene and settings. Unless it names one, they are the last step's."""
    scene: str | Path
    if "run" in entry.values:
        if "scene" in entry.values:
            raise entry.error("run", "a step has either a scene or a saved run")
        scene, settings = folder / entry.get("run", str), RunSettings()
    elif "scene" in entry.values:
        scene = name = entry.get("scene", str, None, SCENES)
        settings = SCENES[name].defaults
    elif before is not None:
        scene, settings = before.scene, before.settings
    else:
        raise entry.error("scene", "the first step must name a scene, or a saved `run`")
    if isinstance(scene, Path):
        if "settings" in entry.values:
            raise entry.error("settings", "a saved run keeps its own. Use `compare` for others")
        return scene, settings
    changes = _settings(entry.table("settings", (*SEARCH_SETTINGS, *SCENES[scene].controls)))
    return scene, settings.changed(**changes)


def _levels(entry: TomlTable, scene: str | Path) -> int:
    levels = entry.get("levels", int, 1)
    if not 1 <= levels <= _MAX_LEVELS:
        raise entry.error("levels", f"{levels} is not between 1 and {_MAX_LEVELS}")
    is_seeded = isinstance(scene, str) and "seed" in SCENES[scene].controls
    if levels > 1 and not (entry.values.get("game") and is_seeded):
        raise entry.error("levels", "they need `game = true`, and a scene that has a seed")
    return levels


def _question(entry: TomlTable, version: int) -> WrittenQuestion | None:
    if "question" not in entry.values:
        return None
    for key in ("game", "exercise"):
        if entry.values.get(key):
            raise entry.error("question", f"a step has either a question or the field {key!r}")
    for key in entry.get("question", dict):
        if key in _FIELDS:  # TOML gives a table all the lines below its heading.
            raise entry.error(key, "write it above the line [step.question]")
    table = entry.table("question", WrittenQuestion._fields)
    ask, answer = _prose(table, "ask", version), str(table.values.get("answer", ""))
    if not (ask and answer):
        raise entry.error("question", "it needs both `ask` and `answer`")
    if answer not in (names := (*PREDICTIONS, *FACTS)):
        rule = "the search works the answer out, so give the name of a prediction or a fact"
        raise table.error("answer", f"{rule}, not {answer!r}. {suggest(answer, names)}")
    return WrittenQuestion(ask, answer, _prose(table, "why", version))


def _look(entry: TomlTable) -> Look:
    return Look(
        overlay=entry.get("overlay", bool, False),
        splits_map=entry.get("splits_map", bool, False),
        pose_map=entry.get("pose_map", str, None, POSE_MAPS),
        log_time=entry.get("log_time", bool, False),
        of_lesson=True,
        pictures=entry.names("pictures", PICTURES),
        plots=entry.names("plots", PLOTS),
        spotlight=entry.get("spotlight", str, None, (*PICTURES, *PLOTS)),
        evidence_range=_evidence_range(entry),
    )


def _evidence_range(entry: TomlTable) -> tuple[float, float] | None:
    if (ends := entry.get("evidence_range", list)) is None:
        return None
    if not (_is_range(ends) and -_MAX_EVIDENCE < ends[0] < ends[1] < _MAX_EVIDENCE):
        raise entry.error("evidence_range", f"expected a range as [least, most], not {ends!r}")
    return float(ends[0]), float(ends[1])


def _is_range(value: Any) -> bool:
    return isinstance(value, list) and [type(x) in (int, float) for x in value] == [True] * 2


def _settings(table: TomlTable) -> dict[str, Any]:
    changes = {}
    for key in table.values:
        setting = SETTINGS[key]
        changes[key] = value = table.get(key, setting.kind, None, setting.choices)
        if setting.limits and not setting.limits[0] <= value <= setting.limits[1]:
            raise table.error(key, "{} is not between {} and {}".format(value, *setting.limits))
    return {"m": None, **changes} if "bounds" in changes else changes


def _prose(table: TomlTable, key: str, version: int) -> Prose:
    """Read a text. Before version 3 it is one paragraph, in which * and _ are ordinary signs."""
    text = table.get(key, str, "")
    try:
        prose = Prose.parse(text) if version >= 3 else Prose.plain(text)
        names = prose.fact_names()
    except InputError as error:
        raise table.error(key, str(error)) from error
    for name in names:
        if name not in _FACT_NAMES:
            raise table.error(key, f"there is no fact ${name}. {suggest(name, FACTS)}")
    return prose


def _claims(table: TomlTable) -> dict[str, Any]:
    for key, claim in table.values.items():
        if not (_is_range(claim) or type(claim) in (int, float, str)):
            raise table.error(key, f"expected a value, or a range as [least, most], not {claim!r}")
    return table.values
