"""Decide whether a web page can run a search itself, and write down what it needs for that."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from hnb_core import Search
from hnb_core.engine.bounding.kinds import BOUNDS
from hnb_core.problems.shapes import ShapeProblem
from hnb_core.support.arrays import Array
from hnb_viewer.explorer.model.moment import WHOLE, Moment
from hnb_viewer.explorer.model.views import optional_maps

# The page searches again at every stroke of the brush. These keep that to a fraction of a second.
_MAX_HYPOTHESES, _MAX_FIELD_PIXELS, _MAX_SUPPORT_PIXELS, _MAX_CYCLES = 2000, 256**2, 500_000, 10_000
# What web/live/pictures.js and plots.js can draw.
_PICTURES = (
    *("rates", "field", "prior", "versus prior", "sum", "pairs", "discrete", "semidiscrete"),
    *("partition", "partitions"),
)
_PLOTS = ("intervals", "tracks", "workload")
_USUAL_PICTURES, _USUAL_PLOTS = ("field", "prior", "sum", "partition"), ("intervals", "tracks")
_PANEL_OF_TAB = {"Cell": "cell", "Why": "choice"}


def is_small(search: Search) -> bool:
    """Return whether the page's own search, by pose on a 2-D image, can quickly repeat this one."""
    problem, settings = search.problem, search.settings
    return (
        isinstance(problem, ShapeProblem)
        and problem.field.ndim == 2
        and settings.by == "pose"
        and settings.bounds in BOUNDS
        and len(problem) <= _MAX_HYPOTHESES
        and problem.field.size <= _MAX_FIELD_PIXELS
        and problem.shapes.prod(axis=1)[problem.hypotheses.template].sum() <= _MAX_SUPPORT_PIXELS
        and search.cycles <= _MAX_CYCLES
    )


def can_be_live(moment: Moment) -> bool:
    """Return whether the moment's searches are small, and the page can draw all that it shows."""
    look, runs = moment.look, (moment.run, moment.compared_run)
    return (
        all(is_small(run.search) for run in runs if run is not None)
        and moment.phase == WHOLE
        and set(look.pictures or ()) <= set(_PICTURES)
        and set(look.plots or ()) - {"scores"} <= set(_PLOTS)
        and not (look.overlay or optional_maps(moment))
    )


class LiveScenes:
    """Writes the scenes of a page. Each problem goes into `problems` once."""

    def __init__(self) -> None:
        self.problems: list[dict[str, Any]] = []

    def scene(self, moment: Moment, tab: str, levels: Sequence[Search] = ()) -> dict[str, Any]:
        """Return what web/live/model.js starts from. `levels` are the searches of a game."""
        search, look, picks = moment.run.search, moment.look, moment.picks
        settings, compare = _settings(search), None
        if moment.compared_run is not None:
            other = _settings(moment.compared_run.search)
            compare = {name: value for name, value in other.items() if value != settings[name]}
        plots = _USUAL_PLOTS if look.plots is None else look.plots
        if levels:
            plots = ("intervals",)  # They are what the student clicks.
        return {
            "problems": [self._number_of(level) for level in levels or [search]],
            "settings": settings,
            "choices": _choices(search),
            "compare": compare or None,
            "cycle": moment.cycle,
            "selected": picks.selected,
            "versus": picks.versus,
            "point": picks.point,
            "panel": None if levels else _PANEL_OF_TAB.get(tab),
            "pictures": _USUAL_PICTURES if look.pictures is None else look.pictures,
            "plots": [name for name in plots if name in _PLOTS],
            "spotlight": look.spotlight,
            "evidenceRange": look.evidence_range,
            "quiet": moment.quiet,
            "audit": moment.run.audit is not None,
            "game": bool(levels),
        }

    def _number_of(self, search: Search) -> int:
        assert isinstance(search.problem, ShapeProblem)
        if (written := _problem(search.problem)) not in self.problems:
            self.problems.append(written)
        return self.problems.index(written)


def _problem(problem: ShapeProblem) -> dict[str, Any]:
    templates, offsets = problem.hypotheses
    _, examples, numbers = np.unique(templates, return_index=True, return_inverse=True)
    log_priors = problem.fixed_log_prior(slice(None))
    return {
        "epsilon": problem.scale.epsilon,
        "field": _grid(problem.field),
        "priors": [_grid(problem.patches(h)[1]) | {"label": problem.label(h)} for h in examples],
        "placements": [
            [problem.name(h), int(numbers[h]), *offsets[h].tolist(), int(log_priors[h])]
            for h in range(len(problem))
        ],
    }


def _grid(logits: Array) -> dict[str, Any]:
    encoded = base64.b64encode(logits.astype("<i2").tobytes()).decode()
    return {"height": logits.shape[0], "width": logits.shape[1], "base64": encoded}


def _settings(search: Search) -> dict[str, Any]:
    """A user's strategy cannot run in the page, so after its recorded choices `upper` goes on."""
    settings = search.settings
    strategy = settings.strategy if isinstance(settings.strategy, str) else "upper"
    numbers = {"m": settings.m, "alpha": settings.alpha, "beta": settings.beta}
    return {"bounds": settings.bounds, "strategy": strategy, **numbers}


def _choices(search: Search) -> list[int | None]:
    """List the cycles up to the last that the page could not choose, with None for the others."""
    log = search.trace.rows()
    recorded = log.forced.astype(bool) | callable(search.settings.strategy)
    count = int(np.flatnonzero(recorded).max(initial=-1)) + 1
    return [int(log.hypothesis[i]) if recorded[i] else None for i in range(count)]
