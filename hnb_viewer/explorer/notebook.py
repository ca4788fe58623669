"""What a script or a notebook can use without a window."""

from numbers import Integral
from typing import TYPE_CHECKING

from hnb_core.support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hnb_core import Search
    from hnb_core.comparison.table import Comparison
    from hnb_core.problems.base import Problem


def scene(name: str) -> "Problem":
    """Build the problem of one of the explorer's scenes, with the scene's default settings.

    Parameters
    ----------
    name : str
        The scene's name, such as "four-hypotheses" or "scanned-letter".

    Returns
    -------
    Problem
        A problem to pass to `hnb_core.Search`.
    """
    from hnb_viewer.explorer.model import scenes

    source = scenes.scene(name)
    return source.build(source.defaults)


def plot(search: "Search | Comparison", cycle: int | None = None) -> "Figure":
    """Draw a search as the explorer shows it, or draw the table that `hnb_core.compare` gave.

    Parameters
    ----------
    search : Search or Comparison
        A search is read, and not advanced.
    cycle : int, optional
        A cycle that the search has reached. The default is the latest.

    Returns
    -------
    matplotlib.figure.Figure
        It needs no display and no pyplot. It shows itself in Jupyter, and `savefig` writes it.
    """
    from hnb_core import Search
    from hnb_core.comparison.table import Comparison
    from hnb_viewer.explorer.model.moment import Moment
    from hnb_viewer.explorer.model.run import adopt
    from hnb_viewer.explorer.render.exports.comparison import comparison_figure
    from hnb_viewer.explorer.render.exports.slide import Slide

    if isinstance(search, Comparison):
        if cycle is not None:
            raise InputError("a comparison has no cycle: plot table.search(row) for that")
        return comparison_figure(search)
    if not isinstance(search, Search):
        raise InputError(f"plot needs a Search or a comparison, not a {type(search).__name__}")
    if not (cycle is None or isinstance(cycle, Integral)):
        raise InputError(f"the cycle must be a whole number, not {cycle!r}")
    run = adopt(search, "")
    return Slide(Moment(run, run.cycle if cycle is None else int(cycle))).figure
