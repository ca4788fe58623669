"""The settings that a user may change, each declared once.

The window's forms, the options of the commands and the checks on lesson files are all built from
these declarations. `hnb --help` imports this module, so it must not load numba or napari.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from hnb_core.engine.bounding.kinds import BOUNDS, DEFAULT_BOUNDS, LARGEST_M
from hnb_core.engine.foam.strategies import ALPHA, BETA, STRATEGIES

if TYPE_CHECKING:
    from hnb_core import Search
    from hnb_core.problems.base import Problem
    from hnb_core.trace.settings import Bounds, SearchSettings, Strategy

SEARCH_SETTINGS = ("by", "bounds", "strategy", "m", "alpha", "beta")
_TILTS = (-20, -10, 0, 10, 20)  # degrees


class Setting(NamedTuple):
    """What a form or a command must know of a setting."""

    label: str
    about: str
    kind: type
    choices: tuple[Any, ...] | None = None
    limits: tuple[float, float] | None = None
    step: float = 1


def _declare(default: Any, label: str, about: str, kind: Any = None, **more: Any) -> Any:
    setting = Setting(label, about, kind or type(default), **more)
    return field(default=default, metadata={"setting": setting})


def _describe(table: dict[str, Any]) -> str:
    return ". ".join(f"{name}: {kind.about}" for name, kind in table.items())


@dataclass(frozen=True)
class RunSettings:
    """The settings of a search, and those of its problem, of which each source uses some.

    None stands for a default that depends on other settings.
    """

    by: str = _declare(
        "pose",
        "search by",
        "class: the classes compete, and a cycle splits a group of poses. "
        "pose: every hypothesis competes, and a cycle splits a cell, as in the paper",
        choices=("class", "pose"),
    )
    bounds: Bounds = _declare(  # noqa: RUF009 (it returns a dataclass field)
        DEFAULT_BOUNDS, "bounds", _describe(BOUNDS), choices=tuple(BOUNDS)
    )
    strategy: Strategy | None = _declare(  # noqa: RUF009 (it returns a dataclass field)
        None,
        "strategy",
        f"What gets the next cycle. {_describe(STRATEGIES)}",
        kind=str,
        choices=tuple(STRATEGIES),
    )
    m: int | None = _declare(
        None,
        "m, thresholds",
        "A cell is summarised by its counts at 2m + 1 thresholds",
        kind=int,
        limits=(1, LARGEST_M),
    )
    alpha: float = _declare(
        ALPHA,
        "α, memory",
        "How much of its old prediction the potential heuristic keeps",
        limits=(0, 1),
        step=0.05,
    )
    beta: float = _declare(
        BETA,
        "β, first guess",
        "The share of its margin that a first cycle is predicted to remove",
        limits=(0.01, 1),
        step=0.05,
    )
    epsilon: float = _declare(
        0.01,
        "ε, least rate",
        "Success rates are kept at least this far from 0 and 1, so that no pixel is certain",
        limits=(0.0001, 0.49),
        step=0.01,
    )
    shape: str = _declare(
        "A",
        "shape",
        "The shape that is planted in the input BF, and searched for",
        choices=("A", "thin A", "square", "disc", "triangle", "club", "star"),
    )
    resolution: float = _declare(
        1.0,
        "resolution",
        "Above 1, every pixel is repeated, and the work stays the same",
        choices=(0.25, 0.5, 1.0, 2.0, 4.0),
    )
    noise: str = _declare(
        "none",
        "noise",
        "What corrupts the input BF",
        choices=("none", "gaussian", "salt and pepper", "structured"),
    )
    level: float = _declare(
        0.25,
        "noise level",
        "For Gaussian noise, σ. Otherwise about the share of pixels that are flipped",
        limits=(0, 1),
        step=0.05,
    )
    seed: int = _declare(0, "noise seed", "Another seed draws other noise", limits=(0, 999_999))
    alphabet: str = _declare(
        "all",
        "alphabet",
        "The classes to consider: capitals, small letters, digits or all",
        choices=("upper", "lower", "digits", "all"),
    )
    typeface: str = _declare(
        "auto",
        "typeface",
        "Whose shipped priors to use. auto: the typeface that fits best",
        choices=("auto", "roman", "italic", "blackletter", "typewriter"),
    )
    rotation: bool = _declare(
        False, "try rotations", "Also try each prior turned by up to 20° either way"
    )

    def changed(self, **changes: Any) -> RunSettings:
        """Return these settings with changes, and with fresh defaults for what depends on those."""
        new = replace(self, **changes)
        dependent: dict[str, Any] = {}
        if new.bounds != self.bounds:
            dependent["m"] = None
        if new.by != self.by:
            # A user's function bounds cells, which only a search by pose has.
            built_in = new.bounds if isinstance(new.bounds, str) else DEFAULT_BOUNDS
            dependent |= {"bounds": built_in, "strategy": BOUNDS[built_in].own_strategy}
        return replace(new, **(dependent | changes))

    def value(self, name: str) -> Any:
        """Return a setting's value, with the default that applies in place of None."""
        return getattr(self.of_search() if name in SEARCH_SETTINGS else self, name)

    def unused(self) -> set[str]:
        """Name the settings that have no effect, given the others."""
        return self.of_search().unused | ({"level", "seed"} if self.noise == "none" else set())

    def search(self, problem: Problem) -> Search:
        """Start a search of a problem. The settings that it does not use get no note."""
        from hnb_core import Search

        return Search.from_settings(problem, self.of_search())

    def of_search(self) -> SearchSettings:
        """Return the settings of the search alone, checked and with their defaults."""
        from hnb_core.trace.settings import checked_settings

        return checked_settings(**{name: getattr(self, name) for name in SEARCH_SETTINGS})

    def letter_options(self) -> dict[str, Any]:
        """Return the keywords for `letter_problem`."""
        angles = _TILTS if self.rotation else (0,)
        return {
            "alphabet": self.alphabet,
            "typeface": self.typeface,
            "epsilon": self.epsilon,
            "angles": angles,
        }


SETTINGS: dict[str, Setting] = {f.name: f.metadata["setting"] for f in fields(RunSettings)}
