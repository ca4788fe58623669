"""Hypothesize and Bound (Rother, Schütz and Vidal), without any GUI.

The names in ``__all__`` are the stable interface. They load on first use, so that importing the
package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hnb_core.errors import InputError
    from hnb_core.letters import letter_problem
    from hnb_core.problems.custom import custom_problem
    from hnb_core.problems.locate import pose_problem
    from hnb_core.search import Search
    from hnb_core.search.run_files import load

__all__ = ["InputError", "Search", "custom_problem", "letter_problem", "load", "pose_problem"]

_HOMES = {
    "InputError": "errors",
    "Search": "search",
    "custom_problem": "problems.custom",
    "letter_problem": "letters",
    "load": "search.run_files",
    "pose_problem": "problems.locate",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
