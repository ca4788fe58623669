"""Read a lesson: a TOML file of steps. docs/teaching.md gives the format."""

import codecs
import os
import tomllib
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from string import Template
from typing import Any

from hnb_core import InputError
from hnb_core.analysis.attention import POSE_MAPS
from hnb_core.data import data_path
from hnb_viewer.model.moment import PHASES, WHOLE, Look, Picks
from hnb_viewer.model.scenes import SCENES
from hnb_viewer.model.settings import SEARCH_SETTINGS, SETTINGS, Settings
from hnb_viewer.teaching.facts import FACTS

VERSION = 1
TABS = ("Problem", "Hypotheses", "Cell", "Why", "Letters", "Lesson")
_LARGEST = 1 << 20  # bytes
_SWITCHES = ("overlay", "splits_map", "log_time", "audit", "game")
_FIELDS = (
    *("text", "scene", "settings", "cycle", "phase", "tab", "select", "versus", "point"),
    *("pose_map", "compare", "expect", *_SWITCHES),
)


@dataclass(frozen=True)
class LessonStep:
    where: str  # names the step in messages
    text: Template
    scene: str
    settings: Settings
    cycle: float  # infinity for the end
    phase: int
    tab: str
    picks: Picks
    look: Look
    compare: dict[str, Any] | None
    audit: bool
    game: bool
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
    content = _parse(Path(path))
    if _Table(content, name, tuple(content)).get("version", int, VERSION) > VERSION:
        raise InputError(f"{name} is a lesson from a newer hnb-viewer: upgrade to open it")
    top = _Table(content, name, ("version", "title", "step"))
    steps: list[LessonStep] = []
    for count, entry in enumerate(top.get("step", list, []), 1):
        steps.append(_step(_Table(entry, f"{name}, step {count}", _FIELDS), steps[-1:]))
    if not steps:
        raise InputError(f"{name} has no step: begin each with a line [[step]]")
    return Lesson(Path(path), top.get("title", str, Path(path).stem), tuple(steps))


def _parse(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
        if len(data) > _LARGEST:
            raise InputError(f"{path.name} is too large to be a lesson")
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeError as error:
        raise InputError(f"{path.name} is not Unicode text: save it as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from error


class _Table:
    """A TOML table whose values are checked as they are taken."""

    def __init__(self, values: Any, where: str, known: tuple[str, ...]) -> None:
        if not isinstance(values, dict):
            raise InputError(f"{where}: expected a table of fields, not {values!r}")
        self.values, self.where = values, where
        for key in values:
            if key not in known:
                raise self.error(key, f"there is no such field. {_suggest(key, known)}")

    def error(self, key: str, fault: str) -> InputError:
        return InputError(f"{self.where}, field {key!r}: {fault}")

    def get(self, key: str, kind: type, default: Any = None, choices: Any = None) -> Any:
        if key not in self.values:
            return default
        value = self.values[key]
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self.error(key, f"expected {_KINDS[kind]}, not {value!r}")
        if choices is not None and value not in choices:
            raise self.error(key, f"{value!r} is not possible. {_suggest(value, choices)}")
        if kind is int and value < 0:
            raise self.error(key, f"{value} is negative")
        return value

    def table(self, key: str, known: tuple[str, ...]) -> "_Table":
        return _Table(self.get(key, dict, {}), f"{self.where}, {key}", known)


_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list in [ ]",
    dict: "a table in { }",
}


def _step(entry: _Table, before: list[LessonStep]) -> LessonStep:
    scene = entry.get("scene", str, before[0].scene if before else None, SCENES)
    if scene is None:
        raise entry.error("scene", "the first step must name a scene")
    settings = SCENES[scene].defaults if "scene" in entry.values else before[0].settings
    changes = _settings(entry.table("settings", (*SEARCH_SETTINGS, *SCENES[scene].controls)))
    compare = _settings(entry.table("compare", SEARCH_SETTINGS))
    to_end = entry.values.get("cycle") == "end"
    cycle = float("inf") if to_end else entry.get("cycle", int, 0)
    phase = PHASES.index(entry.get("phase", str, PHASES[WHOLE], PHASES))
    if phase != WHOLE and not cycle:
        raise entry.error("phase", "cycle 0 has no phases")
    point = entry.get("point", list)
    if point is not None and not all(type(x) is int for x in point):
        raise entry.error("point", f"expected whole numbers, as [row, column], not {point!r}")
    overlay, splits_map, log_time, audit, game = (entry.get(k, bool, False) for k in _SWITCHES)
    if game and cycle:
        raise entry.error("game", "a game starts at cycle 0")
    return LessonStep(
        entry.where,
        _text(entry),
        scene,
        replace(settings, **changes),
        cycle,
        phase,
        entry.get("tab", str, "Lesson", TABS),
        Picks(entry.get("select", int), (), point and tuple(point), entry.get("versus", int)),
        Look(overlay, splits_map, entry.get("pose_map", str, None, POSE_MAPS), log_time),
        compare or None,
        audit,
        game,
        _claims(entry.table("expect", tuple(FACTS))),
    )


def _settings(table: _Table) -> dict[str, Any]:
    changes = {k: table.get(k, SETTINGS[k].kind, None, SETTINGS[k].choices) for k in table.values}
    for key, value in changes.items():
        if (limits := SETTINGS[key].limits) and not limits[0] <= value <= limits[1]:
            raise table.error(key, f"{value} is not between {limits[0]} and {limits[1]}")
    return {"m": None, **changes} if "bounds" in changes else changes


def _text(entry: _Table) -> Template:
    text = Template(" ".join(entry.get("text", str, "").split()))
    if not text.template:
        raise entry.error("text", "every step must say what to look for")
    if not text.is_valid():
        raise entry.error("text", "a $ must begin the name of a fact. Write $$ for the sign")
    for name in text.get_identifiers():
        if name not in FACTS:
            raise entry.error("text", f"there is no fact ${name}. {_suggest(name, FACTS)}")
    return text


def _claims(table: _Table) -> dict[str, Any]:
    for key, claim in table.values.items():
        is_range = (
            isinstance(claim, list) and [type(x) in (int, float) for x in claim] == [True] * 2
        )
        if not (is_range or type(claim) in (int, float, str)):
            raise table.error(key, f"expected a value, or a range as [least, most], not {claim!r}")
    return table.values


def _suggest(word: Any, choices: Any) -> str:
    names = [str(choice) for choice in choices]
    close = get_close_matches(str(word), names, 1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(names)}."
