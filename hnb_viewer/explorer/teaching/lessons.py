"""Read a lesson: a TOML file of steps. docs/teaching.md gives the format."""

import os
from dataclasses import dataclass
from pathlib import Path
from string import Template
from typing import Any

from hnb_core import InputError
from hnb_core.analysis.attention import POSE_MAPS
from hnb_core.support.data import data_path
from hnb_viewer.explorer.model.moment import PHASES, WHOLE, Look, Picks
from hnb_viewer.explorer.model.scenes import SCENES
from hnb_viewer.explorer.model.settings import SEARCH_SETTINGS, SETTINGS, RunSettings
from hnb_viewer.explorer.model.views import PICTURES, PLOTS
from hnb_viewer.explorer.teaching.facts import FACTS, FORMER_NAMES
from hnb_viewer.explorer.teaching.toml_table import TomlTable, read_toml, suggest

VERSION = 2
TABS = ("Problem", "Hypotheses", "Cell", "Why", "Lesson")
_SWITCHES = ("overlay", "splits_map", "log_time", "audit", "game", "quiet")
_SINCE_VERSION_2 = ("pictures", "plots", "spotlight", "evidence_range")
_FIELDS = (
    *("text", "scene", "settings", "cycle", "phase", "tab", "select", "versus", "point"),
    *("pose_map", "compare", "expect", *_SWITCHES, *_SINCE_VERSION_2),
)
_MAX_EVIDENCE = 1e15
_FACT_NAMES = (*FACTS, *FORMER_NAMES)


@dataclass(frozen=True)
class LessonStep:
    where: str  # names the step in messages
    text: Template
    scene: str
    settings: RunSettings
    cycle: float  # infinity for the end
    phase: int
    tab: str
    picks: Picks
    look: Look
    compare: dict[str, Any] | None
    audit: bool
    game: bool
    quiet: bool
    expect: dict[str, Any]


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
        if version < 2:
            _upgrade_from_version_1(entry)
        steps.append(_step(entry, steps[-1] if steps else None))
    if not steps:
        raise InputError(f"{name} has no step: begin each with a line [[step]]")
    return Lesson(Path(path), top.get("title", str, Path(path).stem), tuple(steps))


def _upgrade_from_version_1(entry: TomlTable) -> None:
    """In version 1 every search is by pose, and the explorer has a tab named Letters."""
    for key in _SINCE_VERSION_2:
        if key in entry.values:
            raise entry.error(key, "this needs the line `version = 2` at the top of the file")
    if "scene" in entry.values:
        entry.values["settings"] = {"by": "pose"} | entry.get("settings", dict, {})
    if entry.values.get("tab") == "Letters":
        entry.values["tab"] = "Problem"


def _step(entry: TomlTable, before: LessonStep | None) -> LessonStep:
    scene = entry.get("scene", str, before and before.scene, SCENES)
    if scene is None:
        raise entry.error("scene", "the first step must name a scene")
    settings = before.settings if before and "scene" not in entry.values else SCENES[scene].defaults
    changes = _settings(entry.table("settings", (*SEARCH_SETTINGS, *SCENES[scene].controls)))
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
    return LessonStep(
        entry.where,
        _text(entry),
        scene,
        settings.changed(**changes),
        cycle,
        phase,
        entry.get("tab", str, "Lesson", TABS),
        Picks(entry.get("select", int), (), point and tuple(point), entry.get("versus", int)),
        _look(entry),
        _settings(entry.table("compare", SEARCH_SETTINGS)) or None,
        entry.get("audit", bool, False),
        game,
        entry.get("quiet", bool, False),
        _claims(entry.table("expect", _FACT_NAMES)),
    )


def _look(entry: TomlTable) -> Look:
    return Look(
        overlay=entry.get("overlay", bool, False),
        splits_map=entry.get("splits_map", bool, False),
        pose_map=entry.get("pose_map", str, None, POSE_MAPS),
        log_time=entry.get("log_time", bool, False),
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


def _text(entry: TomlTable) -> Template:
    text = Template(" ".join(entry.get("text", str, "").split()))
    if not text.template:
        raise entry.error("text", "every step must say what to look for")
    if not text.is_valid():
        raise entry.error("text", "a $ must begin the name of a fact. Write $$ for the sign")
    for name in text.get_identifiers():
        if name not in _FACT_NAMES:
            raise entry.error("text", f"there is no fact ${name}. {suggest(name, FACTS)}")
    return text


def _claims(table: TomlTable) -> dict[str, Any]:
    for key, claim in table.values.items():
        if not (_is_range(claim) or type(claim) in (int, float, str)):
            raise table.error(key, f"expected a value, or a range as [least, most], not {claim!r}")
    return table.values
