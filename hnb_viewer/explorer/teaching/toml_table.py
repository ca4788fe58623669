"""Read a TOML file, and check its values as they are taken, with messages that name the field."""

import codecs
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hnb_core import InputError

_MAX_BYTES = 1 << 20  # hundreds of times the longest shipped lesson
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list in [ ]",
    dict: "a table in { }",
}


def read_toml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise InputError(f"{path.name} is too large to be a lesson")
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeError as error:
        raise InputError(f"{path.name} is not Unicode text: save it as UTF-8") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from error


class TomlTable:
    """A TOML table whose values are checked as they are taken."""

    def __init__(self, values: Any, where: str, known: tuple[str, ...]) -> None:
        if not isinstance(values, dict):
            raise InputError(f"{where}: expected a table of fields, not {values!r}")
        self.values, self.where = values, where
        for key in values:
            if key not in known:
                raise self.error(key, f"there is no such field. {suggest(key, known)}")

    def error(self, key: str, fault: str) -> InputError:
        return InputError(f"{self.where}, field {key!r}: {fault}")

    def get(self, key: str, kind: type, default: Any = None, choices: Any = None) -> Any:
        if key not in self.values:
            return default
        value = self.values[key]
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self.error(key, f"expected {_KINDS[kind]}, not {value!r}")
        if choices is not None and value not in choices:
            raise self.error(key, f"{value!r} is not possible. {suggest(value, choices)}")
        if kind is int and value < 0:
            raise self.error(key, f"{value} is negative")
        return value

    def names(self, key: str, choices: tuple[str, ...]) -> tuple[str, ...] | None:
        """Return a list of some of the choices, without repeats, or None if the key is absent."""
        if (listed := self.get(key, list)) is None:
            return None
        for name in listed:
            if name not in choices:
                raise self.error(key, f"{name!r} is not possible. {suggest(name, choices)}")
        return tuple(dict.fromkeys(listed))

    def table(self, key: str, known: tuple[str, ...]) -> "TomlTable":
        return TomlTable(self.get(key, dict, {}), f"{self.where}, {key}", known)


def suggest(word: Any, choices: Iterable[Any]) -> str:
    """Offer the choice that is most like a word, or else all of them."""
    names = [str(choice) for choice in choices]
    close = get_close_matches(str(word), names, 1)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(names)}."
