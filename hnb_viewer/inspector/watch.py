"""Watch a letter's search. This is the inspector's only use of the Explorer."""

from hnb_core import letter_problem
from hnb_core.problems.base import Problem
from hnb_core.support.boxes import grow
from hnb_viewer.explorer.model.scenes import LETTER_SETTINGS, Source
from hnb_viewer.explorer.model.settings import RunSettings
from hnb_viewer.explorer.widgets.explorer import watch_search
from hnb_viewer.inspector.session import InspectorSession

_WEIGHTED = (
    "Each hypothesis is weighted by the page reader's outline term, as its log P(H). "
    "The search finds the best score, which may still be the wrong letter."
)


def watch(session: InspectorSession) -> None:
    """Open the selected letter's search in the Explorer, at cycle 0."""
    snapshot, scan, priors = session.snapshot, session.scans.layer, session.options["priors"]
    if snapshot is None or scan is None or snapshot.selected is None:
        session.say_error("Click a letter first.")
        return
    state, pixels, index = snapshot.state, snapshot.scan.pixels, snapshot.selected
    letter = state.letters[index]
    defaults = RunSettings(by="class", alphabet="all", epsilon=state.require_reader().epsilon)

    def build(settings: RunSettings) -> Problem:
        """Return the problem of the letter's cards, or with other settings a wider one."""
        if settings.letter_options() == defaults.letter_options():
            return state.problem(index)
        box = grow(letter.box, 2, state.shape)
        return letter_problem(pixels, box, priors=priors, **settings.letter_options())

    title = f"“{letter.label}” of {scan.name} at ({letter.box[0]}, {letter.box[1]})"
    about = f"The {title}, weighted by the outline term unless you change its settings."
    source = Source(title, build, LETTER_SETTINGS, about, defaults, layer=scan.unique_id)
    watch_search(session.viewer, source, _WEIGHTED)
