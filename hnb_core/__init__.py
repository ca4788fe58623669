"""Hypothesize and Bound (Rother, Schütz and Vidal), without any GUI.

The names in ``__all__`` are the stable interface. They load on first use, so that importing the
package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hnb_core.errors import InputError
    from hnb_core.letters import letter_problem
    from hnb_core.loading import load
    from hnb_core.pages.opening import open_page
    from hnb_core.problems.custom import custom_problem
    from hnb_core.problems.locate import pose_problem
    from hnb_core.search import Search
    from hnb_core.trace.choice import Choice

__version__ = "0.2.0"
__all__ = [
    "Choice",
    "InputError",
    "Search",
    "custom_problem",
    "letter_problem",
    "load",
    "open_page",
    "pose_problem",
]

_MODULE_OF = {
    "Choice": "trace.choice",
    "InputError": "errors",
    "Search": "search",
    "custom_problem": "problems.custom",
    "letter_problem": "letters",
    "load": "loading",
    "open_page": "pages.opening",
    "pose_problem": "problems.locate",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
