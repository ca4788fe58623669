"""Watch a search of the user's image, in the Explorer."""

from collections.abc import Callable

from hnb_core.finding.rounds import Hit
from hnb_core.problems.base import Problem
from hnb_core.support.wording import counted
from hnb_viewer.explorer.model.scenes import Source
from hnb_viewer.explorer.model.settings import RunSettings
from hnb_viewer.explorer.widgets.explorer import session_of, watch_search
from hnb_viewer.finder.plan import make_plan
from hnb_viewer.finder.session import FinderSession

_ERASED = " What earlier rounds found or passed over is erased from its input BF."


def watch_result(session: FinderSession, hit: Hit) -> None:
    """Open the search that a result won, or a place that was passed over, at cycle 0."""
    if (found := session.found) is None:
        return
    is_result, ties = hit in found.solutions, found.ties[hit.round]
    name = f"result {found.solutions.index(hit) + 1}" if is_result else "a place passed over"
    about = f"The search that found {name}: {found.problem.describe(hit.index)}."
    about += _ERASED * bool(hit.round)
    # Of exact ties, a result is the one of lowest number. Unless it is asked about that one, the
    # Explorer shows the one that its search meets first.
    about += f" It ties with {counted(ties, 'other')}, so it is selected for you." * bool(ties)
    asked = hit.index if ties else None
    _watch(session, f", {name}", about, lambda: found.search(hit.round).problem, asked)


def watch_choices(session: FinderSession) -> None:
    """Open the search for the best place, at cycle 0."""
    choices, about = session.choices, "The search for the best place in your image."
    _watch(session, "", about, lambda: make_plan(choices).problem())


def _watch(
    session: FinderSession,
    suffix: str,
    about: str,
    pose: Callable[[], Problem],
    asked: int | None = None,
) -> None:
    if (image := session.image) is None:
        return
    settings = RunSettings(by="class")
    source = Source(image.name + suffix, lambda _: pose(), (), about, settings, image.unique_id)
    explorer = watch_search(session.viewer, source, about, asked)
    session_of(explorer).controller.set_look(overlay=True)
    session_of(explorer).link.tab_wanted.emit("Why")
