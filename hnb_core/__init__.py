"""Hypothesize and Bound (Rother, Schütz and Vidal), without any GUI.

The names in ``__all__`` are the stable interface. They load on first use, so that importing the
package costs nothing.
"""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from hnb_core.letters import letter_problem
    from hnb_core.loading import load
    from hnb_core.pages.books.opening import open_page
    from hnb_core.problems.custom import custom_problem
    from hnb_core.problems.locate import pose_problem
    from hnb_core.search import Search
    from hnb_core.support.errors import InputError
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

__getattr__, __dir__, _ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "support.errors": ["InputError"],
        "letters": ["letter_problem"],
        "loading": ["load"],
        "pages.books.opening": ["open_page"],
        "problems.custom": ["custom_problem"],
        "problems.locate": ["pose_problem"],
        "search": ["Search"],
        "trace.choice": ["Choice"],
    },
)
