"""What a saved run keeps of the window: the cycle, the picks, the breakpoints and a note.

docs/formats.md describes the JSON. It comes from a file or a script, so every value is checked.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from hnb_core import Search
from hnb_core.analysis.breakpoints import Breakpoint, Event
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.errors import note
from hnb_viewer.explorer.model.picks import MAX_PINS, Picks

_MAX_INTEGER = 2**31 - 1  # of a count, a cycle or a coordinate
_UNSAVED = ("group", "versus_member")  # picks for which the format has no key


@dataclass(frozen=True)
class Finding:
    """Where the user was in a run when it was saved, and what they had to say about it."""

    cycle: int | None = None
    picks: Picks = field(default_factory=Picks)
    breakpoints: tuple[Breakpoint, ...] = ()
    note: str = ""
    others: dict[str, Any] = field(default_factory=dict)  # a script's own keys, which are kept

    def as_json(self) -> dict[str, Any]:
        """Return what `read_finding` reads."""
        picks = {key: value for key, value in asdict(self.picks).items() if key not in _UNSAVED}
        stops = [{"event": event.name.lower(), "value": value} for event, value in self.breakpoints]
        return self.others | {"cycle": self.cycle, **picks, "breakpoints": stops, "note": self.note}


def read_finding(search: Search) -> Finding:
    """Read `search.finding`. A value that does not fit the search is left out, with a note."""
    given = search.finding
    if not isinstance(given, dict):
        given = {"note" if isinstance(given, str | None) else "value": given}
    readers, values, unfit = _readers(search), {}, []
    for key in (key for key in readers if given.get(key) is not None):
        try:
            values[key] = readers[key](given[key])
        except (KeyError, TypeError, ValueError):
            unfit.append(key)
    if "asked" in values and search.rows.row_of(values["asked"]) != values.get("selected"):
        del values["asked"]
        unfit.append("asked")
    if unfit:
        note(f"Left out of the saved finding, as not fitting this run: {', '.join(unfit)}.")
    own = {key: values.pop(key) for key in ("cycle", "breakpoints", "note") if key in values}
    others = {key: value for key, value in given.items() if key not in readers}
    return Finding(picks=Picks(**values), others=others, **own)


def _readers(search: Search) -> dict[str, Callable[[Any], Any]]:
    """Return for each key a function that gives its checked value, or raises."""
    problem = search.problem

    def row(value: Any) -> int:
        return _integer(value, 0, len(search.rows) - 1)

    def count(value: Any) -> int:
        return _integer(value, 0, _MAX_INTEGER)

    def point(value: Any) -> tuple[int, ...]:
        if not isinstance(problem, ShapeProblem) or len(_of(list, value)) != problem.field.ndim:
            raise ValueError
        return tuple(_integer(x, -_MAX_INTEGER, _MAX_INTEGER) for x in value)

    def stop(entry: Any) -> Breakpoint:
        event = Event[_of(str, entry["event"]).upper()]
        read: dict[Event, Callable[[Any], Any]] = {
            **dict.fromkeys((Event.REFINED, Event.DISCARDED), row),
            **dict.fromkeys((Event.ACTIVE_BELOW, Event.CYCLE), count),
            Event.SPLIT_AT: point,
        }
        return Breakpoint(event, read[event](entry["value"]) if event in read else None)

    return {
        "cycle": lambda value: _integer(value, 0, search.cycles),
        "selected": row,
        "pinned": lambda value: tuple(dict.fromkeys(map(row, _of(list, value))))[:MAX_PINS],
        "point": point,
        "versus": row,
        "asked": lambda value: _integer(value, 0, len(problem) - 1),
        "question": lambda value: _of(str, value),
        "breakpoints": lambda value: tuple(dict.fromkeys(map(stop, _of(list, value)))),
        "note": lambda value: _of(str, value),
    }


def _of(kind: type, value: Any) -> Any:
    if type(value) is not kind:  # `isinstance` would take True for a number
        raise TypeError
    return value


def _integer(value: Any, least: int, most: int) -> int:
    if not least <= _of(int, value) <= most:
        raise ValueError
    return int(value)
