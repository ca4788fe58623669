"""Let a function take the keywords of `read_page`, which alone lists them."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import ParamSpec, TypeVar

from hnb_core.pages.page import read_page

P = ParamSpec("P")
R = TypeVar("R")


def takes_reading_keywords(*without: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Put those keywords in place of a function's ``**options``, for `help` and at each call.

    The image and its page are not among them, nor are those that it is to be `without`.
    """

    def decorated(function: Callable[P, R]) -> Callable[P, R]:
        declared = signature(function)
        *own, _ = declared.parameters.values()
        keywords = [
            parameter.replace(kind=Parameter.KEYWORD_ONLY)
            for name, parameter in signature(read_page).parameters.items()
            if name not in ("image", "page", *without, *declared.parameters)
        ]
        full = declared.replace(parameters=[*own, *keywords])

        @wraps(function)
        def checked(*args: P.args, **kwargs: P.kwargs) -> R:
            full.bind(*args, **kwargs)  # It raises TypeError for a misspelt keyword.
            return function(*args, **kwargs)

        checked.__signature__ = full  # type: ignore[attr-defined]
        return checked

    return decorated
