"""The archive from which a page reopens whole. It is one file, so one rename replaces it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hnb_core.engine.bounding.fields import EPSILON
from hnb_core.files.archive import DamagedFileError, read_archive, write_archive
from hnb_core.pages.layout.upright import Upright
from hnb_core.pages.left_out import Reason
from hnb_core.pages.reading.ink_reader import InkReader
from hnb_core.pages.results import Ink, TextLine
from hnb_core.pages.state import EditableLetter, PageState, Scribbles, SourceFile
from hnb_core.pages.storage.page_priors import (
    Reference,
    old_priors,
    pack_priors,
    referred_priors,
    unpack_priors,
)
from hnb_core.pages.storage.scans import PageScan
from hnb_core.priors.library import LetterPrior, Library
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import Box, area, grow, size_of

ARCHIVE = "page.hnbpage"
_KIND, _VERSION = "page", 2
# The attributes of a letter that are saved as one value each, with their types.
_LETTER_VALUES: dict[str, type] = {
    **dict.fromkeys(("label", "rival", "typeface", "expected", "read_as"), str),
    **dict.fromkeys(("line", "word"), int),
    **dict.fromkeys(("evidence", "gap", "doubt", "fit"), float),
    **dict.fromkeys(("confirmed", "transcribed", "shaped"), bool),
}


@dataclass(frozen=True)
class FolderNote:
    """What the archive of a folder of results says about the scan and the other files.

    Attributes
    ----------
    image, absolute_image, page, pixels
        The scan's path from the folder and in full, its page, and its `PageScan.digest`.
    corrected
        Whether the state holds work of the user's.
    files
        The hash of each derived file, as it was written for this state.
    replaced
        For each, the hash of the file that it was to replace. Such a file is outdated, not edited.
    """

    image: str
    absolute_image: str
    page: int
    pixels: str
    corrected: bool = False
    files: dict[str, str] = field(default_factory=dict)
    replaced: dict[str, str] = field(default_factory=dict)


def write_state(state: PageState, folder: Path, about: Mapping[str, Any]) -> None:
    """Write a state into a folder. `about` is any JSON, which `read_about` gives back."""
    reader = state.reader
    priors = reader.library.priors if reader else ()
    references, own_priors, own_rates = pack_priors(priors)
    reference_of = dict(zip(priors, references, strict=True))
    header = {
        "about": about,
        "shape": state.shape,
        "letters": [_letter_entry(letter) for letter in state.letters],
        "lines": [_line_entry(line) for line in state.text_lines],
        "rejected": [_json_numbers(ink.box) for ink in state.rejected],
        "scribbles": state.scribbles and _json_numbers(state.scribbles.box),
        "priors": references,
        "own_priors": own_priors,
        "taught": [reference_of[x] for x in state.self_trained_priors if x in reference_of],
        "learned": state.correction_fingerprints,
        "epsilon": reader.epsilon if reader else EPSILON,
        "upright": asdict(reader.upright) if reader else None,
        "reordered": state.reordered,
        "typeface": state.typeface,
        "warnings": state.warnings,
        "source": state.source and state.source.name,
        "source_page": state.source and state.source.page,
    }
    arrays = {
        "own_priors": own_rates,
        "masks": _flattened([letter.mask for letter in state.letters]),
        "coverages": _flattened([letter.coverage for letter in state.letters]),
        "rejected": _flattened([ink.coverage for ink in state.rejected]),
        "scribbles": _flattened([state.scribbles.marks] if state.scribbles else []),
    }
    if state.ink is not None:
        arrays["ink"] = np.packbits(state.ink)
    if state.remainder is not None:
        is_left_out = state.remainder > 0
        arrays |= {"remainder": np.packbits(is_left_out), "reasons": state.remainder[is_left_out]}
    if state.source is not None:
        arrays["source"] = np.frombuffer(state.source.data, np.uint8)
    write_archive(folder / ARCHIVE, _KIND, _VERSION, header, arrays)


def change_about(folder: Path, changes: Mapping[str, Any]) -> None:
    """Change some of what `read_about` gives, and leave the state as it is."""
    header, arrays = read_archive(folder / ARCHIVE, _KIND, _VERSION)
    header["about"] |= changes
    write_archive(folder / ARCHIVE, _KIND, header["version"], header, arrays)


def read_about(folder: Path) -> dict[str, Any]:
    """Return what was written beside a folder's state."""
    about = read_archive(folder / ARCHIVE, _KIND, _VERSION)[0].get("about")
    if not isinstance(about, dict):
        raise DamagedFileError(f"{folder / ARCHIVE} is damaged: it does not name its scan")
    return about


def read_learned(folder: Path) -> set[str]:
    """Return the `correction_fingerprints` of a folder's state, which needs no scan."""
    learned = read_archive(folder / ARCHIVE, _KIND, _VERSION)[0].get("learned")
    return set(map(str, learned)) if isinstance(learned, list) else set()


def read_note(folder: Path) -> FolderNote:
    """Return what `read_about` gives for a folder of results."""
    about = read_about(folder)
    kinds = {"image": str, "absolute_image": str, "page": int, "pixels": str, "files": dict}
    if bad := [name for name, kind in kinds.items() if type(about.get(name)) is not kind]:
        raise DamagedFileError(f"{folder / ARCHIVE} is damaged: it lacks its {bad[0]}")
    return FolderNote(
        **{name: about[name] for name in kinds},
        corrected=bool(about.get("corrected")),
        replaced=about["replaced"] if isinstance(about.get("replaced"), dict) else {},
    )


def read_state(folder: Path, scan: PageScan) -> PageState:
    """Read the state of a scan from a folder.

    Raises
    ------
    InputError
        If a file is missing, damaged, or of a later version.
    """
    header, arrays = read_archive(folder / ARCHIVE, _KIND, _VERSION)
    try:
        if header["version"] == 1:
            own = old_priors(header["priors"], folder)
        else:
            own = unpack_priors(header["own_priors"], arrays["own_priors"])
        return _state(header, arrays, referred_priors(header["priors"], own), scan)
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError) as error:
        raise DamagedFileError(f"{folder / ARCHIVE} is damaged: {error}") from None


def _state(
    header: dict[str, Any],
    arrays: dict[str, Array],
    priors: dict[Reference, LetterPrior],
    scan: PageScan,
) -> PageState:
    rows, columns = map(int, header["shape"])
    shape, reader = (rows, columns), None
    epsilon = float(header["epsilon"])
    upright = _upright(header["upright"] or {"input_shape": shape})
    if priors:
        reader = InkReader(scan.pixels, Library(tuple(priors.values())), upright, epsilon)
    lines = tuple(map(_line, header["lines"]))
    boxes = _boxes_on_page((entry["box"] for entry in header["letters"]), shape)
    masks, coverages = _patches(arrays["masks"], boxes), _patches(arrays["coverages"], boxes)
    letters = tuple(map(_letter, header["letters"], boxes, masks, coverages))
    if not all(0 <= letter.line < len(lines) for letter in letters) or (letters and not reader):
        raise ValueError("a letter has no line, or no priors")
    ink = _unpacked(arrays["ink"], shape).astype(bool) if "ink" in arrays else None
    boxes = _boxes_on_page(header["rejected"], shape)
    rejected = tuple(map(Ink, boxes, _patches(arrays["rejected"], boxes)))
    boxes = _boxes_on_page([header["scribbles"]] if header["scribbles"] else [], shape)
    scribbles = next(map(Scribbles, boxes, _patches(arrays["scribbles"], boxes)), None)
    source = None
    if "source" in arrays:
        number = int(header.get("source_page", 0))
        source = SourceFile(str(header["source"]), arrays["source"].tobytes(), number)
    return PageState(
        shape,
        letters,
        lines,
        ink,
        rejected=rejected,
        scribbles=scribbles,
        reader=reader,
        self_trained_priors=tuple(priors[x] for x in header["taught"] if x in priors),
        correction_fingerprints=tuple(map(str, header["learned"])),
        typeface=str(header["typeface"]),
        warnings=tuple(map(str, header["warnings"])),
        source=source,
        reordered=bool(header.get("reordered")),
        remainder=_remainder(arrays, shape) if "remainder" in arrays else None,
    )


def _unpacked(bits: Array, shape: tuple[int, int]) -> Array:
    return np.unpackbits(bits)[: shape[0] * shape[1]].reshape(shape)


def _remainder(arrays: dict[str, Array], shape: tuple[int, int]) -> Array:
    remainder, reasons = _unpacked(arrays["remainder"], shape), arrays["reasons"]
    if reasons.shape != (remainder.sum(),) or not np.isin(reasons, [*Reason]).all():
        raise ValueError("some ink is left out for no known reason")
    remainder[remainder > 0] = reasons
    return remainder


def _letter_entry(letter: EditableLetter) -> dict[str, Any]:
    values = {name: _as_json(kind(getattr(letter, name))) for name, kind in _LETTER_VALUES.items()}
    runners_up = [(label, _as_json(float(value))) for label, value in letter.runners_up]
    return {"box": _json_numbers(letter.box), "runners_up": runners_up, **values}


def _letter(entry: dict[str, Any], box: Box, mask: Array, coverage: Array) -> EditableLetter:
    entry = {"read_as": ""} | entry  # Pages that were saved before there were sorts lack it.
    values = {name: kind(entry[name]) for name, kind in _LETTER_VALUES.items()}
    others = tuple((str(label), float(value)) for label, value in entry["runners_up"])
    return EditableLetter(box=box, mask=mask > 0, coverage=coverage, runners_up=others, **values)


def _line_entry(line: TextLine) -> dict[str, Any]:
    return asdict(line) | {
        "box": _json_numbers(line.box),
        "baseline": _json_numbers(line.baseline),
        "x_height": float(line.x_height),
        "block": int(line.block),
    }


def _line(entry: dict[str, Any]) -> TextLine:
    baseline = tuple((float(row), float(column)) for row, column in entry["baseline"])
    if not baseline:
        raise ValueError("a line has no baseline")
    box, x_height, block = _box(entry["box"]), float(entry["x_height"]), int(entry["block"])
    name, aligned, typed = (str(entry.get(key, "")) for key in ("id", "aligned", "typed"))
    arranged, joined = bool(entry.get("arranged")), tuple(map(str, entry.get("joined", ())))
    return TextLine(box, baseline, x_height, block, name, aligned, typed, arranged, joined)


def _upright(entry: dict[str, Any]) -> Upright:
    values: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in entry.items()}
    return Upright(**values)


def _as_json(value: Any) -> Any:
    """JSON has no infinity, so it is written as the text that `float` reads."""
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _json_numbers(numbers: Sequence[Any]) -> list[Any]:
    return np.asarray(numbers).tolist()


def _flattened(patches: Sequence[Array]) -> Array:
    return np.concatenate([np.zeros(0, np.uint8), *(patch.ravel() for patch in patches)])


def _patches(values: Array, boxes: Sequence[Box]) -> Iterator[Array]:
    """Undo `_flattened`, given the box that each patch fills."""
    start = 0
    for box in boxes:
        yield values[start : start + area(box)].reshape(size_of(box)).astype(np.uint8)
        start += area(box)


def _box(sides: Sequence[int]) -> Box:
    top, left, bottom, right = map(int, sides)
    return top, left, bottom, right


def _boxes_on_page(entries: Iterable[Sequence[int]], shape: tuple[int, int]) -> list[Box]:
    boxes = list(map(_box, entries))
    for box in boxes:
        if not area(box) or grow(box, 0, shape) != box:
            raise ValueError(f"the box {box} does not lie on the page")
    return boxes
