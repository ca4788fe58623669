"""How hypotheses are named in the window, and how a user's words for one are read."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from hnb_core import InputError
from hnb_core.analysis.where import Where
from hnb_core.problems.base import Problem
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.trace.rows import Rows

_MAX_LABEL_LENGTH = 12  # characters of a class that fit in a picture's caption, beside a number

_NUMBER = r"[-+]?(?:[0-9]{1,9}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})"
_PLACE = rf"\(?\s*({_NUMBER}(?:\s*,\s*{_NUMBER})*)\s*\)?"
# The parts of a pose, as names and verdicts write them. The first that matches is taken.
_PARTS = {
    "scale": rf"(?:(?:scale|size)\s*[×x]?|[×x])\s*({_NUMBER}(?:\s*[×x]\s*{_NUMBER})*)",
    "angles": rf"(?:angle\s*|(?={_NUMBER}\s*°))({_NUMBER}(?:\s*°?/{_NUMBER})*)\s*°?",
    "shear": rf"shear\s*({_NUMBER})",
    "prior": r"prior\s*([0-9]{1,9})",
    "near": rf"near\s*{_PLACE}",
    "at": rf"(?:at\s*)?{_PLACE}",
}
# What follows the class in a name such as "A #12" or "A (12, 40) ×1.04 10° prior 2".
_AFTER_CLASS = re.compile(
    rf" (?:#[0-9]+|\({_NUMBER}(?:, {_NUMBER})*\)(?: (?:×\S+|\S+°|(?:shear|prior) {_NUMBER}))*)"
)


def unbroken(text: str) -> str:
    """Return a text in which no line can break within the name of a hypothesis."""
    return _AFTER_CLASS.sub(lambda name: name[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def row_name(rows: Rows, row: int, short: bool = False) -> tuple[str, str]:
    """Return a row's name in two parts, such as "A (12, 40)" and "×1.04 10°".

    These are the problem's own names. If `short`, a long label is shortened.
    """
    if named_by_pose(rows):
        return hypothesis_name(rows.problem, row, short)
    label = _labels(rows.problem, short)[int(rows.class_of(row))]
    return (f"{label} #{row}" if named_by_number(rows) else label), ""


def narrow_name(rows: Rows, row: int) -> str:
    """Return a row's name for a narrow column: in two lines, if any name has a second part."""
    place, rest = row_name(rows, row, short=True)
    problem = rows.problem
    if isinstance(problem, ShapeProblem) and named_by_pose(rows):
        has_second_part = len(problem.shapes) > len(problem.classes)
        return f"{place}\n{rest}" if has_second_part or rest else place
    return place


def named_by_pose(rows: Rows) -> bool:
    """Return whether the names of the rows give their poses."""
    problem = rows.problem
    return rows.by == "pose" and isinstance(problem, ShapeProblem) and not problem.named_by_class


def named_by_number(rows: Rows) -> bool:
    """Return whether the rows have no poses, and so have numbers in their names."""
    return not isinstance(rows.problem, ShapeProblem)


def hypothesis_name(problem: Problem, hypothesis: int, short: bool = False) -> tuple[str, str]:
    """Return a hypothesis's class and place, and what else of its pose is not as in the prior."""
    assert isinstance(problem, ShapeProblem)
    place, rest = problem.pose_name(hypothesis)
    return f"{_labels(problem, short)[int(problem.class_of(hypothesis))]} {place}", rest


def shortened(names: Sequence[str], most: int) -> list[str]:
    """Cut names to `most` characters, in such a way that different names stay different."""
    head = (most - 1) // 2
    cut = {n: n if len(n) <= most else f"{n[:head]}…{n[head + 1 - most :]}" for n in names}
    for text, count in Counter(cut.values()).items():
        if count > 1:
            alike = [name for name in cut if cut[name] == text and len(name) > most]
            start = max(_shared_length(alike), 2)
            end = _shared_length([name[start:][::-1] for name in alike])
            for name in alike:  # keep its first letters, and the part in which they differ
                cut[name] = f"{name[:2]}…{name[start : len(name) - end][: most - 4]}…"
    repeats = Counter(cut.values())
    for place, (name, text) in enumerate(list(cut.items()), 1):
        if repeats[text] > 1:
            cut[name] = f"{text[: most - len(str(place)) - 3]}…[{place}]"
    return [cut[name] for name in names]


@lru_cache(maxsize=2)
def short_labels(classes: tuple[str, ...]) -> list[str]:
    """Return the labels of classes as captions, plots and tables have them."""
    return shortened(classes, _MAX_LABEL_LENGTH)


def find_hypothesis(problem: Problem, text: str) -> int | None:
    """Return the hypothesis that "#12", "12" or "A #12" names, or None if the text is no number.

    Commas separate thousands only after a "#": otherwise they separate the coordinates of a place.
    """
    text = text.strip()
    found = re.fullmatch(r"(?:.*#)?([0-9]{1,12})|.*#([0-9]{1,3}(?:,[0-9]{3}){1,3})", text)
    if found is None:
        return None
    number = int((found[1] or found[2]).replace(",", ""))
    if number >= len(problem):
        raise InputError(f"there is no {text!r}: the numbers go up to {len(problem) - 1:,}")
    return number


def read_where(problem: ShapeProblem, text: str) -> Where:
    """Read a class, parts of a pose, or both, such as "A near (40, 12) ×1.04 10°"."""
    text, axes = text.strip(), problem.field.ndim
    labels = [k for k in problem.classes if re.match(rf"{re.escape(k)}(?:$|[\s(])", text)]
    found: dict[str, Any] = {"label": max(labels, key=len)} if labels else {}
    rest = text.removeprefix(found.get("label", "")).replace("−", "-")
    while rest := rest.lstrip(", \t"):
        matches = ((name, re.match(pattern, rest)) for name, pattern in _PARTS.items())
        name, match = next(((name, match) for name, match in matches if match), ("", None))
        if match is None or name in found:
            break
        found[name] = _checked_part(name, [*map(float, re.findall(_NUMBER, match[1]))], axes)
        rest = rest[match.end() :]
    if rest or not found:
        example = f"{problem.classes[0]} near ({', '.join(['20'] * axes)}) ×1.1 10°"
        raise InputError(
            f"{rest!r} is no class and no part of a pose. Write any of the parts of "
            f"“{example}”, or a number up to {len(problem) - 1:,}"
        )
    return Where(**found)


def _checked_part(name: str, values: list[float], axes: int) -> Any:
    if name == "shear":
        return values[0]
    if name == "prior":
        return int(values[0]) - 1
    if name != "angles" and len(values) != axes and (name, len(values)) != ("scale", 1):
        what = "scale" if name == "scale" else "place"
        raise InputError(f"a {what} has {axes} numbers here, one for each axis, not {len(values)}")
    return tuple(values)


def _shared_length(names: Sequence[str]) -> int:
    """Return how many characters the names all begin with, but without cutting a number in two."""
    columns = enumerate(zip(*names, strict=False))
    length = next((i for i, column in columns if len(set(column)) > 1), min(map(len, names)))
    return len(names[0][:length].rstrip("0123456789"))


def _labels(problem: Problem, short: bool) -> Sequence[str]:
    return short_labels(problem.classes) if short else problem.classes
